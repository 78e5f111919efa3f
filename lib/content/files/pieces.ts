export const sizeOf = (pieces: Uint8Array[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

/** Regroups the bytes into chunks of one length, without copying the whole file into one buffer. */
export function* rechunked(pieces: Uint8Array[], length: number): Generator<Buffer> {
  let held: Uint8Array[] = [];
  let size = 0;
  for (let piece of pieces) {
    while (size + piece.length >= length) {
      yield Buffer.concat([...held, piece], length);
      piece = piece.subarray(length - size);
      held = [];
      size = 0;
    }
    held.push(piece);
    size += piece.length;
  }
  if (size > 0) yield Buffer.concat(held);
}
