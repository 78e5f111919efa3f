import { and, eq, gt } from "drizzle-orm";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import { log, loggable } from "@/lib/base/process/log";
import { repeat, type Repeater } from "@/lib/base/process/repeat";
import { sweep } from "@/lib/base/process/sweep";
import { rewindSchedules } from "@/lib/features/schedules/fire";
import { rewindJobs } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { jobTypes } from "./open-queue";

const LOOK_MS = 1000;
/** Instances' clocks may differ by this much, and nothing is changed for it. */
const SLACK_MS = 60_000;

/** Leases that a process took before it died would otherwise hold until the clock has caught up. Live holders renew. */
async function shortenLeases(): Promise<void> {
  const { query, tables } = database();
  const leaseUntil = new Date(Date.now() + SLACK_MS / 4);
  const tooLate = new Date(Date.now() + 2 * SLACK_MS);
  const { runs, jobs, idempotencyKeys: keys } = tables;
  await query
    .update(runs)
    .set({ leaseUntil })
    .where(and(eq(runs.status, "streaming"), gt(runs.leaseUntil, tooLate)));
  await query
    .update(jobs)
    .set({ leaseUntil })
    .where(and(eq(jobs.status, "running"), gt(jobs.leaseUntil, tooLate)));
  await query.update(keys).set({ leaseUntil }).where(gt(keys.leaseUntil, tooLate));
}

/**
 * Brings back what was put off while the clock ran fast: at the start, because the clock may have been corrected since
 * the last one, and whenever it is set back.
 */
export function watchClock(): Repeater {
  const offset = (): number => Date.now() - performance.now();
  let knownOffset = offset();
  let hasLooked = false;
  const watcher = repeat("following the clock", LOOK_MS, async () => {
    const setBackMs = knownOffset - offset();
    if (hasLooked && setBackMs < SLACK_MS) {
      knownOffset = Math.max(knownOffset, offset());
      return;
    }
    if (setBackMs >= SLACK_MS) log().warn({ seconds: Math.round(setBackMs / 1000) }, "the clock was set back");
    const relative = jobTypes.filter(({ isForFixedTime }) => !isForFixedTime);
    const corrections = [
      () => rewindSchedules(SLACK_MS),
      () => rewindJobs(relative, setBackMs, SLACK_MS),
      shortenLeases,
    ];
    await sweep(corrections, (correct) => correct()).catch((error: unknown) => {
      if (isDatabaseOutage(error)) throw error;
      log().warn({ error: loggable(error) }, "something that a wrong clock had put off could not be brought back");
    });
    knownOffset = offset();
    hasLooked = true;
  });
  return watcher;
}
