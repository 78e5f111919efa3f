import { and, eq, isNotNull } from "drizzle-orm";
import { settings } from "@/lib/base/config/settings";
import { attemptTask } from "@/lib/features/tasks/attempt-task";
import { endTask, TASK_JOB } from "@/lib/features/tasks/task-queue";
import type { JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { typeOf } from "./task-types";

// Room for this many users with their full share, before anybody waits for a task of another's to end.
const USERS_AT_ONCE = 3;

export const taskJob: JobType<{ id: string }> = {
  name: TASK_JOB,
  get concurrency() {
    return USERS_AT_ONCE * settings().tasksAtOnce;
  },
  // Every restart costs a job one attempt.
  maxAttempts: 100,
  retryDelayMs: 500,
  maxRetryDelayMs: 10_000,
  async run({ id }, { signal }) {
    const {
      query,
      transaction,
      tables: { tasks, apiKeys },
    } = database();
    const ours = and(eq(tasks.id, id), isNotNull(tasks.jobId));
    const [revoked] = await query
      .select({ id: tasks.id, userId: tasks.userId })
      .from(tasks)
      .innerJoin(apiKeys, eq(apiKeys.id, tasks.keyId))
      .where(and(ours, eq(tasks.status, "queued"), eq(apiKeys.enabled, false)));
    if (revoked) return void (await transaction((each) => endTask(each, revoked, { status: "cancelled" })));
    await query
      .update(tasks)
      .set({ status: "processing", startedAt: new Date() })
      .where(and(ours, eq(tasks.status, "queued")));
    const [task] = await query.select().from(tasks).where(ours);
    if (task) await attemptTask(task, typeOf(task), signal);
  },
};
