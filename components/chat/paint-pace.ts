// Thirty paints a second read as smoothly as sixty, for half the work.
const MIN_GAP_MS = 30;
/** A pause this long ends the typing. */
const PAUSE_MS = 250;

/**
 * Whether a streaming reply is painted in the frame that starts `now`, just after it, or not yet. A key waits for a
 * paint under way, so while somebody types there is one for each key, when that key is shown and the next least likely.
 */
export function whenToPaint(now: number, paintedAt: number, typedAt: number): "in" | "after" | undefined {
  if (now - paintedAt < MIN_GAP_MS) return undefined;
  if (now - typedAt >= PAUSE_MS) return "in";
  return typedAt > paintedAt ? "after" : undefined;
}
