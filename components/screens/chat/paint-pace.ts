// A paint is asked for this long after the last, and so comes in every second frame. That reads as smoothly, for half the work.
const GAP_MS = 20;
/** A pause this long ends the typing. */
const PAUSE_MS = 250;

interface Pacer {
  /** Says that there is something new to paint. */
  ask(): void;
  stop(): void;
}

/**
 * Paces the paints of a streaming reply. A key waits for a paint under way, so while somebody types there is one for each
 * key, just after the frame that shows it, when the next is least likely. It waits on timers, for an empty frame costs too.
 */
export function pacePaints(paint: () => void): Pacer {
  let frame = 0;
  let paintedAt = -Infinity;
  let typedAt = -Infinity;
  let due: "in time" | "after a key" | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function cancel(): void {
    clearTimeout(timer);
    cancelAnimationFrame(frame);
  }

  function show(): void {
    due = undefined;
    paintedAt = performance.now();
    paint();
  }

  function ask(): void {
    if (due) return;
    due = "in time";
    const waitMs = Math.max(paintedAt + GAP_MS, typedAt + PAUSE_MS) - performance.now();
    timer = setTimeout(() => (frame = requestAnimationFrame(show)), waitMs);
  }

  function onInput(): void {
    typedAt = performance.now();
    if (due !== "in time") return;
    due = "after a key";
    cancel();
    frame = requestAnimationFrame(() => (timer = setTimeout(show)));
  }

  addEventListener("input", onInput);
  return {
    ask,
    stop() {
      cancel();
      removeEventListener("input", onInput);
    },
  };
}
