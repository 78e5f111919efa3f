// Waiting this long after a paint puts the next in every second frame, which looks as smooth for half the work.
const GAP_MS = 20;
/** After this long without input, the user no longer counts as typing. */
const PAUSE_MS = 250;

interface Pacer {
  /** Requests a paint. Does nothing if one is already scheduled. */
  ask(): void;
  stop(): void;
}

/**
 * Throttles the paints of a streaming reply. A keystroke has to wait for a paint in progress, so while the user types,
 * there is one paint per keystroke, just after the frame that shows it, when the next keystroke is least likely.
 * Waiting uses timers, not a requestAnimationFrame loop, because even an empty frame costs time.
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
    timer = setTimeout(() => {
      frame = requestAnimationFrame(show);
    }, waitMs);
  }

  function onInput(): void {
    typedAt = performance.now();
    if (due !== "in time") return;
    due = "after a key";
    cancel();
    frame = requestAnimationFrame(() => {
      timer = setTimeout(show);
    });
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
