import { expect, test } from "vitest";
import { whenToPaint } from "./paint-pace";

/** The first four paints, with frames 16 ms apart. */
function paintsWith(keys: number[]) {
  const paints = [];
  for (let now = 16, paintedAt = 0; now < 1000; now += 16) {
    const when = whenToPaint(now, paintedAt, keys.findLast((at) => at <= now) ?? -Infinity);
    if (!when) continue;
    paintedAt = now;
    paints.push(`${when} ${now}`);
  }
  return paints.slice(0, 4).join(", ");
}
const every = (ms: number) => Array.from({ length: 1000 / ms }, (_, index) => 20 + index * ms);

test.each([
  ["with nobody typing, in every second frame", [], "in 32, in 64, in 96, in 128"],
  ["after the frame of each key", every(200), "after 32, after 224, after 432, after 624"],
  ["at its old pace once the keys pause", [20], "after 32, in 272, in 304, in 336"],
  ["under a key that is held down", every(10), "after 32, after 64, after 96, after 128"],
])("a streaming reply is painted %s", (_, keys, paints) => {
  expect(paintsWith(keys)).toBe(paints);
});
