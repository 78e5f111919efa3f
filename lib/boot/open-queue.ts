import type { PostgresDatabase } from "@/db/postgres";
import { summaryJob } from "@/lib/chat/summary-job";
import { titleJob } from "@/lib/chat/titles";
import { batchJob, extractionJob } from "@/lib/extraction/extraction-job";
import { type Dispatcher, dispatcherSlot, type JobType } from "@/lib/jobs/jobs";
import { createTableDispatcher } from "@/lib/jobs/table-dispatcher";
import { indexJob } from "@/lib/knowledge/index-job";
import { recallJob } from "@/lib/knowledge/recall-job";
import { reminderJob } from "@/lib/reminders/reminders";
import { retentionJob } from "@/lib/retention/retention";
import { database } from "@/lib/storage/database";
import { taskJob } from "@/lib/tasks/task-job";
import { deliveryJob, retryJob } from "@/lib/webhooks/deliver";

export const jobTypes: JobType[] = [
  titleJob,
  summaryJob,
  reminderJob,
  extractionJob,
  batchJob,
  indexJob,
  recallJob,
  taskJob,
  deliveryJob,
  retryJob,
  retentionJob,
];

/** After this, jobs can be enqueued. Nothing runs them until a worker starts. */
export async function openQueue(types: JobType[] = jobTypes): Promise<Dispatcher> {
  const dispatcher =
    database().engine === "sqlite"
      ? createTableDispatcher()
      : await (await import("@/lib/jobs/pg-boss-dispatcher")).createPgBossDispatcher(database() as PostgresDatabase);
  await dispatcher.prepare(types);
  dispatcherSlot.set(dispatcher);
  return dispatcher;
}
