import { setTimeout as sleep } from "node:timers/promises";

/** Pauses for a loop that polls. They grow, because a long wait would otherwise cost more CPU than what it waits for. */
export function backOff(): () => Promise<void> {
  let pauseMs = 20;
  return () => {
    pauseMs = Math.min(500, pauseMs * 1.3);
    return sleep(pauseMs);
  };
}
