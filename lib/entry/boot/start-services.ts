import { purgeInvitations } from "@/lib/access/accounts/invitations";
import { purgeAuditEvents } from "@/lib/access/audit/audit";
import { purgeIdempotencyKeys } from "@/lib/access/idempotency";
import { purgeCallCounts } from "@/lib/access/rate-limits/call-counts";
import { purgeWebhookEvents } from "@/lib/access/webhooks/deliveries";
import { log, loggable } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import { startQueueSender } from "@/lib/chat/queue/sender";
import { purgeBlobs } from "@/lib/content/blobs/remove-blobs";
import { purgeFiles } from "@/lib/content/files/remove-files";
import { purgeConversations } from "@/lib/conversations/purge";
import { purgeExtractions } from "@/lib/features/extraction/store-extraction";
import { purgeScratch } from "@/lib/features/imports/scratch";
import { applyRetention } from "@/lib/features/retention";
import { fireDue } from "@/lib/features/schedules/fire";
import { tendTasks } from "@/lib/features/tasks/task-queue";
import { purgeTasks } from "@/lib/features/tasks/tasks";
import { resumeDownloads } from "@/lib/models/local/local-runtime";
import { purgeJobs } from "@/lib/platform/jobs/jobs";
import { startWorker } from "@/lib/platform/jobs/worker";
import { purgeMigrationCopies } from "@/lib/platform/storage/open-database";
import { metricsSlot } from "@/lib/platform/telemetry/metrics";
import type { RunTimes } from "@/lib/runs/create-runner";
import { moveLargeResults } from "@/lib/runs/move-large-results";
import { purgeRuns } from "@/lib/runs/runs";
import { indexStaleCollections } from "@/lib/steering/collections/index-job";
import { createMetrics } from "./create-metrics";
import { jobTypes } from "./open-queue";
import { startRuns } from "./start-runs";
import { watchClock } from "./watch-clock";

const HOUR_MS = 3_600_000;
const KEEP_MS = 30 * 24 * HOUR_MS;
const TEND_MS = 1000;
const FIRST_PURGE_MS = 2000;

/** Each takes the time before which its records are old, unless it has a period of its own. */
const purges: Record<string, (before: Date) => Promise<void>> = {
  trash: purgeConversations,
  runs: purgeRuns,
  jobs: purgeJobs,
  "scratch folders": purgeScratch,
  files: purgeFiles,
  tasks: purgeTasks,
  extractions: purgeExtractions,
  blobs: purgeBlobs,
  "webhook events": purgeWebhookEvents,
  "idempotency keys": purgeIdempotencyKeys,
  "call counts": purgeCallCounts,
  invitations: purgeInvitations,
  "audit events": purgeAuditEvents,
  "migration copies": purgeMigrationCopies,
  retention: applyRetention,
};

async function purgeAll(): Promise<void> {
  for (const [what, purge] of Object.entries(purges))
    await purge(new Date(Date.now() - KEEP_MS)).catch((error: unknown) =>
      log().warn({ what, error: loggable(error) }, "a purge failed, and will be tried again in an hour"),
    );
}

interface Services {
  /** Lets replies finish for up to `graceMs`, saves the rest, and stops all background work. */
  stop(graceMs: number): Promise<void>;
}

/** Starts what a server needs on top of `openInstallation`: runs, jobs and housekeeping. */
export async function startServices(times?: RunTimes): Promise<Services> {
  await moveLargeResults();
  const stopRuns = await startRuns(times);
  metricsSlot.set(createMetrics());
  const worker = await startWorker(jobTypes);
  const housekeeping = repeat("purging old records", HOUR_MS, purgeAll);
  // Delay the first purge, so that it does not slow down the first page load.
  setTimeout(housekeeping.wake, FIRST_PURGE_MS).unref();
  const indexing = repeat("indexing stale collections", HOUR_MS, indexStaleCollections);
  // Until its job is queued, a collection whose index a migration or a new key has emptied would be shown as stopped.
  await indexing.runNow();
  const downloading = repeat("resuming downloads", HOUR_MS, resumeDownloads);
  downloading.wake();
  const background = [
    worker,
    indexing,
    downloading,
    housekeeping,
    watchClock(),
    startQueueSender(),
    repeat("tending tasks", TEND_MS, tendTasks),
    repeat("firing schedules", TEND_MS, fireDue),
  ];
  return { stop: (graceMs) => stopRuns(graceMs, Promise.all(background.map((each) => each.stop()))) };
}
