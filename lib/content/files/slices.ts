// A large CSV is mostly queried and seldom read, so its passages are not stored with it. They are slices of its bytes,
// which can be found by arithmetic. Stored files depend on these rules, so they must not change.

/** Up to half as much again is about the length of any other passage. */
export const SLICE_BYTES = 700;
const NEWLINE = 10;
const SPACE = 32;

/** Where a slice begins: after the last line or word that ends shortly before its place, else between two characters. */
function sliceStart(bytes: Buffer, place: number): number {
  const before = bytes.subarray(place - SLICE_BYTES / 2, place);
  const lastBreak = [NEWLINE, SPACE].map((byte) => before.lastIndexOf(byte)).find((at) => at >= 0);
  if (lastBreak !== undefined) return place - before.length + lastBreak + 1;
  let start = place;
  while (((bytes[start] ?? 0) & 0xc0) === 0x80) start--;
  return start;
}

/** The bytes that the slices from one position up to, but not including, another are cut from. */
export const bytesOfSlices = (from: number, to: number, size: number): [start: number, end: number] => [
  Math.max(0, from - 1) * SLICE_BYTES,
  Math.min(size, to * SLICE_BYTES + 1),
];

/** `bytes` is the stretch that `bytesOfSlices` names, of a text in UTF-8. */
export function cutSlices(bytes: Buffer, from: number, to: number, size: number): string[] {
  const [offset] = bytesOfSlices(from, to, size);
  const startOf = (position: number): number => {
    if (position * SLICE_BYTES >= size) return bytes.length;
    return position === 0 ? 0 : sliceStart(bytes, position * SLICE_BYTES - offset);
  };
  return Array.from({ length: to - from }, (_, index) => {
    const text = bytes.toString("utf8", startOf(from + index), startOf(from + index + 1));
    return from + index === 0 ? text.replace(/^\ufeff/, "") : text;
  });
}
