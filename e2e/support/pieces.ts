/** Cuts text or bytes into pieces of 1 to `longest`, the same way for the same seed. */
export function randomPieces<Whole extends string | Buffer>(whole: Whole, seed: number, longest: number): Whole[] {
  const pieces: Whole[] = [];
  for (let start = 0, state = seed + 1; start < whole.length;) {
    state = (state * 48_271) % 2_147_483_647;
    const end = start + 1 + (state % longest);
    pieces.push((typeof whole === "string" ? whole.slice(start, end) : whole.subarray(start, end)) as Whole);
    start = end;
  }
  return pieces;
}
