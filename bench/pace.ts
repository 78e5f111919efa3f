import { setTimeout as sleep } from "node:timers/promises";

/** Calls `step` `count` times on a steady beat, catching up when one is late. */
export async function pace(count: number, beatMs: number, step: (index: number) => unknown): Promise<void> {
  const start = performance.now();
  for (let index = 0; index < count; index++) {
    const wait = start + index * beatMs - performance.now();
    if (wait > 0) await sleep(wait);
    step(index);
  }
}
