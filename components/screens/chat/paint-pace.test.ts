import { afterEach, expect, test, vi } from "vitest";
import { pacePaints } from "./paint-pace";

afterEach(() => void vi.useRealTimers().unstubAllGlobals());

/** The first four paints of a reply that grows all the time, with frames 16 ms apart, and the frames that it took. */
function paintsWith(keys: number[]) {
  const page = new EventTarget();
  const paints = [];
  const callbacks = new Map();
  let frames = 0;
  let isInFrame = false;
  let lastId = 0;
  vi.useFakeTimers();
  vi.stubGlobal("addEventListener", page.addEventListener.bind(page));
  vi.stubGlobal("requestAnimationFrame", (callback) => (callbacks.set(++lastId, callback), lastId));
  vi.stubGlobal("cancelAnimationFrame", (id) => callbacks.delete(id));
  let now = 0;
  const pacer = pacePaints(() => paints.push(`${isInFrame ? "in" : "after"} ${now}`));
  while (paints.length < 4 && ++now < 1000) {
    if (keys.includes(now)) page.dispatchEvent(new Event("input"));
    pacer.ask();
    if (now % 16 === 0 && callbacks.size > 0) {
      frames = frames + 1;
      isInFrame = true;
      for (const [id, callback] of [...callbacks]) callback(callbacks.delete(id));
      isInFrame = false;
    }
    vi.advanceTimersByTime(1);
  }
  return [paints.join(", "), frames];
}
const every = (ms: number) => Array.from({ length: 1000 / ms }, (_, index) => 20 + index * ms);

test.each([
  ["with nobody typing, in every second frame", [], "in 16, in 48, in 80, in 112"],
  ["after the frame of each key", every(200), "in 16, after 32, after 224, after 432"],
  ["at its old pace once the keys pause", [20], "in 16, after 32, in 272, in 304"],
  ["under a key that is held down", every(1), "in 16, after 32, after 48, after 64"],
])("a streaming reply is painted %s, and asks for no frame besides", (_, keys, paints) => {
  expect(paintsWith(keys)).toEqual([paints, 4]);
});
