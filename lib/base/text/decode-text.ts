import { isAscii, isUtf8 } from "node:buffer";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type Encoding, encodingNamed } from "./encodings";

export interface DecodedText {
  text: string;
  encoding: string;
  /** Present if the encoding is a guess, and these others are nearly as likely. */
  otherEncodings?: Encoding[];
}

const SAMPLE_BYTES = 65_536;
const MIXED = "utf-8 and windows-1252";
const DECLARATIONS = [
  /^\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)/,
  /<meta\b[^>]{0,200}charset=["']?([\w-]+)/i,
  /^@charset "([\w-]+)"/,
  // The first two lines of a script, as Python, Ruby and Emacs read them.
  /^(?:.*\r?\n)?[ \t]*(?:#|%|\/\/|;).{0,100}coding[:=][ \t]*([\w-]+)/,
  /^(?:BEGIN:VCARD[^]*?;|"Content-Type: text\/plain; )CHARSET=([\w-]+)/im,
];

function wideEncodingOf(sample: Buffer): Encoding | undefined {
  const start = sample.toString("hex", 0, 8);
  if (/^(fffe0000|....0000....0000)/.test(start)) return "utf-32le";
  if (/^(0000feff|0000....0000....)/.test(start)) return "utf-32be";
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) (zeros[index % 2] as number)++;
  const [even = 0, odd = 0] = zeros;
  // Without a byte-order mark, UTF-16 is recognized by the zero bytes of its spaces, digits and line breaks, which are
  // nearly all at even or nearly all at odd offsets.
  const hasFewZeros = Math.max(even, odd) < sample.length / 50;
  const hasZerosOnBothSides = Math.min(even, odd) * 4 >= Math.max(even, odd);
  if (hasFewZeros || hasZerosOnBothSides) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The encoding that the text names, unless that is Unicode, which its bytes would have shown. */
function declaredIn(latin: string): Encoding | undefined {
  const start = latin.slice(0, 4096);
  const label = DECLARATIONS.map((pattern) => pattern.exec(start)?.[1]).find(Boolean);
  const encoding = encodingNamed(label ?? "");
  return encoding?.startsWith("utf-") ? undefined : encoding;
}

async function decodeLegacy(bytes: Buffer): Promise<DecodedText> {
  const { decodeAs, decodeMixed, UTF8_RUN } = await import("./decode-legacy");
  const latin = bytes.toString("latin1");
  const start = latin.search(/[\x80-\xff]/);
  const sample = latin.slice(start, start + SAMPLE_BYTES);
  const high = sample.replace(/[^\x80-\xff]/g, "").length;
  const inUtf8 = (sample.match(UTF8_RUN) ?? []).join("").length;
  const isMostlyUtf8 = inUtf8 >= high * 0.85;
  const restIsLoneBytes = inUtf8 >= high / 2 && !/[\x80-\xff]{2}/.test(sample.replace(UTF8_RUN, "."));
  const declared = declaredIn(latin);
  if (isMostlyUtf8 || (restIsLoneBytes && !declared && /[\xc2\xc3\xe2][\x80-\xbf]/.test(sample)))
    return { text: decodeMixed(bytes), encoding: MIXED };
  const asDeclared = declared && decodeAs(bytes, declared);
  if (declared && asDeclared && !asDeclared.includes("\ufffd")) return { text: asDeclared, encoding: declared };
  const [encoding, ...others] = (await import("./guess-encoding")).guessEncodings(latin);
  return { text: decodeAs(bytes, encoding), encoding, ...(others.length > 0 && { otherEncodings: others }) };
}

function isEscapedJapanese(bytes: Buffer): boolean {
  return bytes.subarray(0, SAMPLE_BYTES).includes("\x1b$B") && isAscii(bytes);
}

async function decode(bytes: Buffer, chosen: Encoding | undefined): Promise<DecodedText> {
  const evident = isEscapedJapanese(bytes) ? "iso-2022-jp" : wideEncodingOf(bytes.subarray(0, SAMPLE_BYTES));
  const encoding = chosen ?? evident ?? (isUtf8(bytes) ? "utf-8" : undefined);
  if (!encoding) return decodeLegacy(bytes);
  if (encoding === "utf-8") return { text: new TextDecoder().decode(bytes), encoding };
  return { text: (await import("./decode-legacy")).decodeAs(bytes, encoding), encoding };
}

/** Exports of fixed width leave a stray NUL here and there. */
function isBinary({ text, encoding }: DecodedText): boolean {
  const sample = text.slice(0, SAMPLE_BYTES);
  const zeros = sample.split("\0").length - 1;
  const isInvalidUtf32 = encoding.startsWith("utf-32") && sample.includes("\ufffd");
  return isInvalidUtf32 || zeros > (encoding === "utf-8" ? sample.length / 200 : 0);
}

/** Reads a text file as people save it. The encoding is the one `chosen`, else evident, else declared, else guessed. */
export async function decodeText(bytes: Buffer, chosen?: Encoding): Promise<DecodedText> {
  const decoded = await decode(bytes, chosen);
  if (!isBinary(decoded)) return decoded;
  const message = chosen
    ? `The file is not text in ${chosen}.`
    : "The file is not text, or is damaged. Save it as UTF-8 and try again.";
  throw new ParlorError("INVALID_FILE_FORMAT", message, { cause: "damaged" });
}
