import type { PostgresDatabase } from "@/db/postgres";
import { deliveryJob, retryJob } from "@/lib/access/webhooks/deliver";
import { backlogJob } from "@/lib/chat/background/summary-backlog";
import { summaryJob } from "@/lib/chat/background/summary-job";
import { titleJob } from "@/lib/chat/background/titles";
import { recognitionJob } from "@/lib/content/files/recognition";
import { reminderJob } from "@/lib/content/reminders";
import { batchJob, extractionJob } from "@/lib/features/extraction/extraction-job";
import { retentionJob } from "@/lib/features/retention";
import { taskJob } from "@/lib/features/task-types/task-job";
import { type Dispatcher, dispatcherSlot, type JobType } from "@/lib/platform/jobs/jobs";
import { createTableDispatcher } from "@/lib/platform/jobs/table-dispatcher";
import { database } from "@/lib/platform/storage/database";
import { indexJob } from "@/lib/steering/collections/index-job";
import { recallJob } from "@/lib/steering/collections/recall-job";
import { embedFilesJob } from "@/lib/steering/collections/search-project";
import { vectorIndexJob } from "@/lib/steering/collections/vector-index-job";

export const jobTypes: JobType[] = [
  titleJob,
  summaryJob,
  backlogJob,
  reminderJob,
  extractionJob,
  batchJob,
  recognitionJob,
  indexJob,
  embedFilesJob,
  vectorIndexJob,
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
      : await (
          await import("@/lib/platform/jobs/pg-boss-dispatcher")
        ).createPgBossDispatcher(database() as PostgresDatabase);
  await dispatcher.prepare(types);
  dispatcherSlot.set(dispatcher);
  return dispatcher;
}
