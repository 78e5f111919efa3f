import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { yielding } from "@/lib/base/process/yielding";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { type ParsedFile, readerSlot } from "./parsers/reading";
import { rechunked, sizeOf } from "./pieces";

const MIN_BYTES = 5_000_000;
const START_BYTES = 64 * 1024;
const PIECE_BYTES = 1024 * 1024;
const SAMPLED_BYTES = 10_000;

/** The length of the bytes without a last character that may be cut off. */
function wholeLength(bytes: Buffer): number {
  let last = bytes.length - 1;
  while (last > bytes.length - 4 && ((bytes[last] ?? 0) & 0xc0) === 0x80) last--;
  return (bytes[last] ?? 0) >= 0xc0 ? last : bytes.length;
}

/** The hash and the estimated tokens of a text. Undefined if it is not UTF-8. */
async function measure(bytes: Buffer[]): Promise<Pick<ParsedFile, "hash" | "tokens"> | undefined> {
  const hash = createHash("sha256");
  let tokens = 0;
  let cutOff: Buffer = Buffer.alloc(0);
  for await (const piece of yielding(rechunked(bytes, PIECE_BYTES))) {
    hash.update(piece);
    const joined = cutOff.length > 0 ? Buffer.concat([cutOff, piece]) : piece;
    const length = wholeLength(joined);
    if (!isUtf8(joined.subarray(0, length))) return undefined;
    cutOff = joined.subarray(length);
    const sample = piece.subarray(0, SAMPLED_BYTES);
    tokens += (estimateTokens(sample.toString()) * piece.length) / sample.length;
  }
  return isUtf8(cutOff) ? { hash: hash.digest("base64url"), tokens: Math.ceil(tokens) } : undefined;
}

/** Reads a large CSV in UTF-8 by its start alone, since its passages are slices. Undefined for any other file. */
export async function readLargeCsv(
  name: string,
  bytes: Buffer[],
  signal?: AbortSignal,
): Promise<ParsedFile | undefined> {
  if (!/\.[ct]sv$/i.test(name) || sizeOf(bytes) < MIN_BYTES) return undefined;
  const measured = await measure(bytes);
  if (!measured) return undefined;
  const start = Buffer.concat(bytes, START_BYTES);
  // If the start is refused, reading the whole file says why.
  const read = await readerSlot
    .get()(name, [start.subarray(0, wholeLength(start))], signal)
    .catch(() => undefined);
  if (read?.kind !== "csv" || read.details.encoding !== "utf-8") return undefined;
  return {
    ...read,
    ...measured,
    passages: [],
    details: { ...read.details, sliced: { columns: read.passages[1]?.columns } },
  };
}
