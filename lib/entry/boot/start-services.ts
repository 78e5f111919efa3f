import { purgeInvitations } from "@/lib/access/accounts/invitations";
import { purgeAuditEvents } from "@/lib/access/audit/audit";
import { purgeIdempotencyKeys } from "@/lib/access/idempotency";
import { purgeCallCounts } from "@/lib/access/rate-limits/call-counts";
import { purgeWebhookEvents } from "@/lib/access/webhooks/deliveries";
import { repeat } from "@/lib/base/process/repeat";
import { purgeFiles } from "@/lib/content/files/remove-files";
import { purgeConversations } from "@/lib/conversations/organize";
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
import { purgeRuns } from "@/lib/runs/runs";
import { indexStaleCollections } from "@/lib/steering/collections/index-job";
import { createMetrics } from "./create-metrics";
import { jobTypes } from "./open-queue";
import { startRuns } from "./start-runs";

const HOUR_MS = 3_600_000;
const KEEP_MS = 30 * 24 * HOUR_MS;
const TEND_MS = 1000;
const FIRST_PURGE_MS = 2000;

const purges = [
  purgeConversations,
  purgeRuns,
  purgeJobs,
  purgeScratch,
  purgeFiles,
  purgeTasks,
  purgeWebhookEvents,
  purgeIdempotencyKeys,
  purgeCallCounts,
  purgeInvitations,
  purgeAuditEvents,
  purgeMigrationCopies,
];

interface Services {
  /** Lets replies finish for up to `graceMs`, saves the rest, and stops all background work. */
  stop(graceMs: number): Promise<void>;
}

/** Starts what a server needs on top of `openInstallation`: runs, jobs and housekeeping. */
export async function startServices(times?: RunTimes): Promise<Services> {
  const stopRuns = await startRuns(times);
  metricsSlot.set(createMetrics());
  const worker = await startWorker(jobTypes);
  const housekeeping = repeat("purging old records", HOUR_MS, async () => {
    for (const purge of purges) await purge(new Date(Date.now() - KEEP_MS));
    await applyRetention();
  });
  // Delay the first purge, so that it does not slow down the first page load.
  setTimeout(housekeeping.wake, FIRST_PURGE_MS).unref();
  const indexing = repeat("indexing stale collections", HOUR_MS, indexStaleCollections);
  indexing.wake();
  const downloading = repeat("resuming downloads", HOUR_MS, resumeDownloads);
  downloading.wake();
  const background = [
    worker,
    indexing,
    downloading,
    housekeeping,
    repeat("tending tasks", TEND_MS, tendTasks),
    repeat("firing schedules", TEND_MS, fireDue),
  ];
  return { stop: (graceMs) => stopRuns(graceMs, Promise.all(background.map((each) => each.stop()))) };
}
