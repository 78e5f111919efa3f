import { and, eq, isNotNull } from "drizzle-orm";
import { settings } from "@/lib/base/config/settings";
import { attemptTask } from "@/lib/features/tasks/attempt-task";
import { endTask, TASK_JOB } from "@/lib/features/tasks/task-queue";
import type { JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { typeOf } from "./task-types";

// This many users can each run `tasksAtOnce` tasks before anybody has to wait for another user's task.
const USERS_AT_ONCE = 3;

export const taskJob: JobType<{ id: string }> = {
  name: TASK_JOB,
  get concurrency() {
    return USERS_AT_ONCE * settings().tasksAtOnce;
  },
  // High because each restart of the server uses up one attempt.
  maxAttempts: 100,
  retryDelayMs: 500,
  maxRetryDelayMs: 10_000,
  async run({ id }, { signal }) {
    const {
      query,
      transaction,
      tables: { tasks, apiKeys },
    } = database();
    const dispatchedTask = and(eq(tasks.id, id), isNotNull(tasks.jobId));
    // A task whose API key was revoked while it was queued is cancelled.
    const [revoked] = await query
      .select({ id: tasks.id, userId: tasks.userId })
      .from(tasks)
      .innerJoin(apiKeys, eq(apiKeys.id, tasks.keyId))
      .where(and(dispatchedTask, eq(tasks.status, "queued"), eq(apiKeys.enabled, false)));
    if (revoked) return void (await transaction((each) => endTask(each, revoked, { status: "cancelled" })));
    await query
      .update(tasks)
      .set({ status: "processing", startedAt: new Date() })
      .where(and(dispatchedTask, eq(tasks.status, "queued")));
    const [task] = await query.select().from(tasks).where(dispatchedTask);
    if (task) await attemptTask(task, typeOf(task), signal);
  },
};
