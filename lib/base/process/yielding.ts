import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 8;

/** Goes through `items`, and lets the event loop turn whenever the caller's work on them has taken a few milliseconds. */
export async function* yielding<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let turnedAt = performance.now();
  for (const item of items) {
    yield item;
    if (performance.now() - turnedAt < SLICE_MS) continue;
    await nextTurn();
    turnedAt = performance.now();
  }
}

/** As `Array.map`, for a list so long that other requests would wait for it. */
export async function mapYielding<Item, Result>(
  items: readonly Item[],
  change: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  let turnedAt = performance.now();
  for (const item of items) {
    results.push(change(item, results.length));
    if (performance.now() - turnedAt < SLICE_MS) continue;
    await nextTurn();
    turnedAt = performance.now();
  }
  return results;
}

let lastTurn: Promise<unknown> = Promise.resolve();

/** Waits for a turn of the event loop that no other caller gets, so that several heavy steps do not add up to one stall. */
export function ownTurn(): Promise<unknown> {
  lastTurn = lastTurn.then(() => nextTurn());
  return lastTurn;
}
