import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";

const MARK = "~";
const ID_BYTES = 12;
const SALT_BYTES = 12;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const BLOCK_BYTES = 16;

interface Key {
  /** The first bytes of every value that is encrypted with this key. `prefix` is the same for values stored as text. */
  id: Buffer;
  prefix: string;
  content: Buffer;
  nonces: Buffer;
  tokens: Buffer;
}

function keyOf(hex: string): Key {
  const derive = (purpose: string, length = 32): Buffer =>
    Buffer.from(hkdfSync("sha256", Buffer.from(hex, "hex"), "parlor at rest", purpose, length));
  const id = derive("id", ID_BYTES);
  return {
    id,
    prefix: MARK + id.toString("base64"),
    content: derive("content"),
    nonces: derive("nonces"),
    tokens: derive("tokens"),
  };
}

// Each value gets its own key, because random nonces would repeat under one key within some billions of writes.
const subKey = ({ content }: Key, salt: Buffer): Buffer => createHmac("sha256", content).update(salt).digest();

/**
 * Encrypts stored values with AES-256-GCM. Without a key it passes them through. It encrypts with the first key, and
 * reads plaintext as well as values encrypted with any of the keys.
 */
export class Cipher {
  private readonly keys: Key[];
  readonly isOn: boolean;

  constructor(...hexKeys: (string | undefined)[]) {
    this.keys = hexKeys.flatMap((hex) => (hex ? keyOf(hex) : []));
    this.isOn = this.keys.length > 0;
  }

  /** With `deterministic`, equal values get equal ciphertexts, so that SQL can compare them. */
  seal(plain: Buffer, deterministic = false): Buffer {
    const [key] = this.keys;
    if (!key) return plain;
    const size = SALT_BYTES + NONCE_BYTES;
    const random = deterministic
      ? createHmac("sha256", key.nonces).update(plain).digest().subarray(0, size)
      : randomBytes(size);
    const cipher = createCipheriv(
      "aes-256-gcm",
      subKey(key, random.subarray(0, SALT_BYTES)),
      random.subarray(SALT_BYTES),
    );
    return Buffer.concat([key.id, random, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  }

  open(stored: Buffer): Buffer {
    const key = this.keys[this.keyIndexOf(stored)];
    if (!key) return stored;
    const nonceAt = ID_BYTES + SALT_BYTES;
    const bodyAt = ID_BYTES + SALT_BYTES + NONCE_BYTES;
    const decipher = createDecipheriv(
      "aes-256-gcm",
      subKey(key, stored.subarray(ID_BYTES, nonceAt)),
      stored.subarray(nonceAt, bodyAt),
    );
    decipher.setAuthTag(stored.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(stored.subarray(bodyAt, -TAG_BYTES)), decipher.final()]);
  }

  sealText(plain: string, deterministic = false): string {
    return this.isOn ? MARK + this.seal(Buffer.from(plain), deterministic).toString("base64") : plain;
  }

  openText(stored: string): string {
    return this.keyIndexOf(stored) < 0
      ? stored
      : this.open(Buffer.from(stored.slice(MARK.length), "base64")).toString();
  }

  /** Which of the keys sealed a value: 0 for the one that writes, and -1 for none. */
  keyIndexOf(stored: string | Buffer): number {
    return this.keys.findIndex(({ id, prefix }) =>
      typeof stored === "string" ? stored.startsWith(prefix) : id.equals(stored.subarray(0, ID_BYTES)),
    );
  }

  /** Encrypts a search index's 32-bit tokens as truncated AES blocks, which reveals only whether two are equal. */
  keyed(tokens: number[]): number[] {
    const [key] = this.keys;
    if (!key) return tokens;
    const blocks = Buffer.alloc(tokens.length * BLOCK_BYTES);
    tokens.forEach((token, index) => blocks.writeInt32LE(token | 0, index * BLOCK_BYTES));
    const mixed = createCipheriv("aes-256-ecb", key.tokens, null).update(blocks);
    return tokens.map((_, index) => mixed.readInt32LE(index * BLOCK_BYTES));
  }
}

/** The name of the row in `installation` that is there while "parlor encrypt" has not finished. */
export const UNFINISHED = "encrypting";

/** Throws unless the keys match the raw rows of `installation`. Call it before anything in the database is changed. */
export function requireRightKey(rows: { name: string; value: string }[], cipher: Cipher, isRewriting: boolean): void {
  if (!isRewriting && rows.some(({ name }) => name === UNFINISHED))
    throw new Error('"parlor encrypt" has not finished with it, so run that again with the same keys');
  for (const { value } of rows) {
    const isSealed = value.startsWith(MARK);
    const index = cipher.keyIndexOf(value);
    if (isSealed && !cipher.isOn) throw new Error("it is encrypted, so set PARLOR_ENCRYPTION_KEY to its key");
    if (isSealed && index < 0)
      throw new Error(
        'it is encrypted with another key than PARLOR_ENCRYPTION_KEY. To change the key, put the present one in PARLOR_OLD_ENCRYPTION_KEY and run "parlor encrypt"',
      );
    if (cipher.isOn && index !== 0 && !isRewriting)
      throw new Error(
        'PARLOR_ENCRYPTION_KEY is set, but its data is not encrypted yet. Run "parlor encrypt" once, with Parlor stopped',
      );
  }
}
