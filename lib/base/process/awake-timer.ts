const LATE_MS = 1000;

/** A time-out that can be started over or called off. */
export interface AwakeTimer {
  refresh(): void;
  clear(): void;
}

/**
 * As `setTimeout`, for a time-out that blames somebody else. A timer that fires late shows that this machine slept or
 * stood still, and so could not hear them: the wait then starts over.
 */
export function awakeTimer(ms: number, onTimeout: () => void): AwakeTimer {
  let dueAt = performance.now() + ms;
  let isCleared = false;
  const timer = setTimeout(() => {
    if (performance.now() - dueAt > LATE_MS) return refresh();
    // Timers run before sockets are read, so give what has arrived its turn.
    const firedFor = dueAt;
    setImmediate(() => !isCleared && dueAt === firedFor && onTimeout());
  }, ms);

  function refresh(): void {
    if (isCleared) return;
    dueAt = performance.now() + ms;
    timer.refresh();
  }

  return {
    refresh,
    clear() {
      isCleared = true;
      clearTimeout(timer);
    },
  };
}
