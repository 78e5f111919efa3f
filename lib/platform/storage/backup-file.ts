import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { appendFile, open } from "node:fs/promises";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** A backup is a SQLite file, followed by this as JSON, its length in 8 digits, a SHA-256 of all so far, and the mark. */
export interface Manifest {
  format: 1;
  version: string;
  createdAt: string;
  /** Only one that Parlor generated. */
  secret?: string;
  encrypted: boolean;
}

const MARK = "PARLOR-BACKUP";
const LENGTH_DIGITS = 8;
const HASH_DIGITS = 64;

async function hashOf(path: string, length = Infinity): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { end: length - 1 })) hash.update(chunk as Buffer);
  return hash.digest("hex");
}

export async function appendManifest(path: string, manifest: Manifest): Promise<void> {
  const json = JSON.stringify(manifest);
  await appendFile(path, json + String(Buffer.byteLength(json)).padStart(LENGTH_DIGITS, "0"));
  await appendFile(path, (await hashOf(path)) + MARK, { flush: true });
}

/** Refuses a file that is not a whole backup. The database is its first `databaseBytes`. */
export async function checkBackup(path: string): Promise<Manifest & { databaseBytes: number }> {
  const refuse = (problem: string): ParlorError =>
    new ParlorError("INVALID_FILE_FORMAT", `${path} ${problem}, so nothing was restored.`);
  const file = await open(path).catch(({ code }: NodeJS.ErrnoException) =>
    Promise.reject(refuse(`cannot be read (${code})`)),
  );
  try {
    const stats = await file.stat();
    let end = stats.isFile() ? stats.size : 0;
    async function take(length: number): Promise<string> {
      return (end -= length) < 0 ? "" : (await file.read(Buffer.alloc(length), 0, length, end)).buffer.toString();
    }
    if ((await take(MARK.length)) !== MARK) throw refuse('is not a file of "parlor backup", or is cut short');
    if ((await take(HASH_DIGITS)) !== (await hashOf(path, Math.max(1, end))))
      throw refuse("is damaged: its checksum does not match");
    const manifest = JSON.parse(await take(Number(await take(LENGTH_DIGITS)))) as Manifest;
    if (manifest.format !== 1) throw refuse("is from a newer Parlor");
    return { ...manifest, databaseBytes: end };
  } finally {
    await file.close();
  }
}
