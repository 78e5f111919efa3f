import { isDatabaseOutage } from "./database-faults";
import { repeat, type Repeater } from "./repeat";

/**
 * Periodically calls `sweep` to recover work whose lease has expired. After a database outage every lease has expired,
 * even those of live workers. So `lapsedBefore` is 1970, which matches nothing, until the database has been reachable
 * for half a lease and live workers have had time to renew.
 */
export function watchLeases(name: string, leaseMs: number, sweep: (lapsedBefore: Date) => Promise<void>): Repeater {
  let reachableSince = Date.now();
  let lastRound = Date.now();
  const watcher = repeat(name, leaseMs / 6, async () => {
    const now = Date.now();
    // A long gap means that the database hung, that this machine slept, or that its clock was set.
    if (Math.abs(now - lastRound) > leaseMs / 2) reachableSince = now;
    lastRound = now;
    const hadTimeToRenew = now - reachableSince >= leaseMs / 2;
    await sweep(new Date(hadTimeToRenew ? now : 0)).catch((error: unknown) => {
      if (isDatabaseOutage(error)) reachableSince = Date.now();
      throw error;
    });
  });
  watcher.wake();
  return watcher;
}
