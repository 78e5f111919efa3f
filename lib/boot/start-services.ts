import { purgeConversations } from "@/lib/conversations/conversations";
import { busSlot } from "@/lib/events/bus";
import { createLocalBus } from "@/lib/events/local-bus";
import { purgeJobs } from "@/lib/jobs/jobs";
import { startWorker } from "@/lib/jobs/worker";
import { repeat } from "@/lib/process/repeat";
import { createRunner, type RunTimes } from "@/lib/runs/create-runner";
import { runnerSlot } from "@/lib/runs/run";
import { purgeRuns } from "@/lib/runs/runs";
import { deriveKey } from "@/lib/secrets/secret";
import { settings } from "@/lib/settings/settings";
import { jobTypes, openQueue } from "./open-queue";

const HOUR_MS = 3_600_000;
const KEEP_MS = 30 * 24 * HOUR_MS;

export interface Services {
  /** Lets replies finish for up to `graceMs`, saves the rest, and stops all background work. */
  stop(graceMs: number): Promise<void>;
}

/** What a serving process adds to an open installation: live events, runs, jobs and housekeeping. */
export async function startServices(times?: RunTimes): Promise<Services> {
  const { redisUrl } = settings();
  const bus = redisUrl
    ? (await import("@/lib/events/redis-bus")).createRedisBus(
        redisUrl,
        `parlor:${deriveKey("redis").toString("hex", 0, 8)}:`,
      )
    : createLocalBus();
  busSlot.set(bus);
  await openQueue();
  const runner = createRunner(times);
  runnerSlot.set(runner);
  const worker = await startWorker(jobTypes);
  const housekeeping = repeat("purging old records", HOUR_MS, async () => {
    for (const purge of [purgeConversations, purgeRuns, purgeJobs]) await purge(new Date(Date.now() - KEEP_MS));
  });
  housekeeping.wake();
  return {
    async stop(graceMs) {
      await Promise.all([runner.close(graceMs), worker.stop(), housekeeping.stop()]);
      bus.close();
    },
  };
}
