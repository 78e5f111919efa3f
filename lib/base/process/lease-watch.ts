import { repeat, type Repeater } from "./repeat";

/**
 * Looks again and again for work whose holder has died. After an outage of the database every lease has lapsed, those
 * of the living too, so `sweep` is given a time before which a lease counts as lapsed only once the database has been
 * in reach for long enough that the living have renewed theirs.
 */
export function watchLeases(name: string, leaseMs: number, sweep: (lapsedBefore: Date) => Promise<void>): Repeater {
  let inReachSince = Date.now();
  let lastRound = Date.now();
  const watcher = repeat(name, leaseMs / 6, async () => {
    const now = Date.now();
    // A long gap means that the database hung, or that this machine slept.
    if (now - lastRound > leaseMs / 2) inReachSince = now;
    lastRound = now;
    await sweep(new Date(now - inReachSince >= leaseMs / 2 ? now : 0)).catch((error: unknown) => {
      inReachSince = Date.now();
      throw error;
    });
  });
  watcher.wake();
  return watcher;
}
