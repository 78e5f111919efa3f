import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { ParlorError } from "@/lib/errors/parlor-error";

const SAMPLE_BYTES = 65_536;
const MULTIBYTE = ["GB18030", "Big5", "Shift_JIS", "EUC-JP", "EUC-KR"];
// Some letters of Windows-1252 before an ASCII letter are valid in these too. Real text has runs of high bytes.
const HIGH_RUN = /[\x81-\xff][\x40-\xff][\x81-\xff][\x40-\xff]/g;

function wideEncodingOf(sample: Buffer): string | undefined {
  const mark = sample.length >= 2 ? sample.readUInt16BE() : 0;
  if (mark === 0xfffe || mark === 0xfeff) return mark === 0xfffe ? "utf-16le" : "utf-16be";
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) (zeros[index % 2] as number)++;
  const [even = 0, odd = 0] = zeros;
  // With no mark, UTF-16 shows by the zeros of its spaces, digits and line breaks, nearly all on one side.
  if (Math.max(even, odd) < sample.length / 50 || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function tryDecoding(bytes: Buffer, encoding: string): string | undefined {
  try {
    // Streaming takes ICU's path: Node's own for Windows-1252 reads it as Latin-1 in some versions.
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
  if (inRuns * 2 < high || !/[\x81-\xff]{2}/.test(latin)) return ["windows-1252"];
  const ranked = analyse(sample).map(({ name }) => name as string);
  return [...new Set([...ranked.filter((name) => MULTIBYTE.includes(name)), "GB18030", "windows-1252"])];
}

/** Reads a text file as people save it: UTF-8, UTF-16, Windows-1252, GBK, Big5 or Shift JIS. */
export function decodeText(bytes: Buffer): { text: string; encoding: string } {
  const wide = wideEncodingOf(bytes.subarray(0, SAMPLE_BYTES));
  for (const encoding of wide ? [wide] : isUtf8(bytes) ? ["utf-8"] : legacyEncodingsOf(bytes)) {
    const text = tryDecoding(bytes, encoding);
    if (text !== undefined && !text.slice(0, SAMPLE_BYTES).includes("\0"))
      return { text, encoding: encoding.toLowerCase() };
  }
  throw new ParlorError("INVALID_FILE_FORMAT", "The file is not text, or is damaged. Save it as UTF-8 and try again.");
}
