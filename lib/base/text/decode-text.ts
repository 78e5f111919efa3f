import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { ParlorError } from "@/lib/base/errors/parlor-error";

const SAMPLE_BYTES = 65_536;
/**
 * For each encoding, a pattern that matches every two-byte character, and captures it if it is in a range that everyday
 * text uses. The likelier encodings come first.
 */
const MULTIBYTE: Record<string, RegExp> = {
  GB18030: /([\xa1-\xa3\xb0-\xd7][\xa1-\xfe])|[\x81-\xfe][^]/g,
  Big5: /([\xa1-\xc6][\x40-\x7e\xa1-\xfe])|[\x81-\xfe][^]/g,
  Shift_JIS: /([\x81-\x83\x88-\x98][\x40-\xfc])|[\xa0-\xdf]|[\x81-\xfe][^]/g,
  "EUC-JP": /([\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe])|[\x81-\xfe][^]/g,
  "EUC-KR": /([\xa1-\xa3\xb0-\xc8][\xa1-\xfe])|[\x81-\xfe][^]/g,
};
const UTF8_RUN = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000}/g;
const MIXED = "utf-8 and windows-1252";
// An accented Windows-1252 letter before an ASCII letter can be a valid `MULTIBYTE` character too. Real multibyte text
// has runs of such characters, so this matches two in a row.
const HIGH_RUN = /[\x81-\xff][\x40-\xff][\x81-\xff][\x40-\xff]/g;

function wideEncodingOf(sample: Buffer): string | undefined {
  const mark = sample.length >= 2 ? sample.readUInt16BE() : 0;
  if (mark === 0xfffe || mark === 0xfeff) return mark === 0xfffe ? "utf-16le" : "utf-16be";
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

/** Decodes UTF-8 that is mixed with Windows-1252, as when an older program has appended to the file. */
function decodeMixed(bytes: Buffer): string {
  const characters = tryDecoding(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252") ?? "";
  const either = new RegExp(`(${UTF8_RUN.source})|[\\x80-\\xff]`, "g");
  return bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(either, (found, run?: string) =>
      run ? Buffer.from(run, "latin1").toString() : characters.charAt(found.charCodeAt(0)),
    );
}

function tryDecoding(bytes: Buffer, encoding: string): string | undefined {
  if (encoding === MIXED) return decodeMixed(bytes);
  try {
    // `stream: true` forces ICU's decoder. In some versions, Node's own fast path reads Windows-1252 as Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function legacyEncodingsOf(bytes: Buffer): string[] {
  const start = Math.max(
    0,
    bytes.findIndex((byte) => byte > 0x7f),
  );
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  const latin = sample.toString("latin1");
  const high = latin.replace(/[^\x80-\xff]/g, "").length;
  const inRuns = (latin.match(HIGH_RUN) ?? []).join("").replace(/[^\x80-\xff]/g, "").length;
  const inUtf8 = (latin.match(UTF8_RUN) ?? []).join("").length;
  if (inUtf8 >= high * 0.85) return [MIXED];
  const isUnlikeMultibyte = inRuns * 2 < high || !/[\x81-\xff]{2}/.test(latin);
  if (isUnlikeMultibyte) return [inUtf8 >= high / 2 ? MIXED : "windows-1252"];
  // chardet relies on the commonest characters, of which a short text has too few. So the score is mainly the share of
  // characters in everyday ranges, and chardet's confidence is only a small bonus.
  const guesses = analyse(sample);
  const ranked = Object.entries(MULTIBYTE).map(([name, pattern]) => {
    const characters = [...latin.matchAll(pattern)];
    const confidence = guesses.find((guess) => guess.name === name)?.confidence ?? 0;
    const everydayShare = characters.filter(([, everyday]) => everyday).length / (characters.length || 1);
    const bonus = confidence > 10 ? confidence / 500 : 0;
    return { name, score: everydayShare + bonus };
  });
  return [...ranked.sort((first, second) => second.score - first.score).map(({ name }) => name), "windows-1252"];
}

function likelyEncodingsOf(bytes: Buffer): string[] {
  const wide = wideEncodingOf(bytes.subarray(0, SAMPLE_BYTES));
  if (wide) return [wide];
  return isUtf8(bytes) ? ["utf-8"] : legacyEncodingsOf(bytes);
}

/** Exports of fixed width leave a stray NUL here and there. */
function isBinary(text: string, encoding: string): boolean {
  const sample = text.slice(0, SAMPLE_BYTES);
  const zeros = sample.split("\0").length - 1;
  return zeros > (encoding === "utf-8" ? sample.length / 200 : 0);
}

/** Reads a text file as people save it: UTF-8, UTF-16, Windows-1252, GBK, Big5 or Shift JIS. */
export function decodeText(bytes: Buffer): { text: string; encoding: string } {
  for (const encoding of likelyEncodingsOf(bytes)) {
    const text = tryDecoding(bytes, encoding);
    if (text !== undefined && !isBinary(text, encoding)) return { text, encoding: encoding.toLowerCase() };
  }
  throw new ParlorError("INVALID_FILE_FORMAT", "The file is not text, or is damaged. Save it as UTF-8 and try again.");
}
