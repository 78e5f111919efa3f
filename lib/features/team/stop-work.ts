import { and, type Column, eq, inArray, isNull, type SQL } from "drizzle-orm";
import { accessChannel } from "@/lib/access/accounts/sessions";
import { cancelWaitingTasks, endTask } from "@/lib/features/tasks/task-queue";
import { cancelChannel } from "@/lib/features/tasks/task-runs";
import { bus } from "@/lib/platform/events/bus";
import { cancelJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { lockConversationOf } from "@/lib/runs/run-store";
import { stopRuns } from "@/lib/runs/waiting-runs";

/** Selects a user's data: in one workspace, or without `workspaceId` in all of them. */
export interface UserScope {
  userId: string;
  workspaceId?: string;
}

export const belongsTo = (
  { userId, workspaceId }: UserScope,
  table: { userId: Column; workspaceId: Column },
): SQL | undefined => and(eq(table.userId, userId), workspaceId ? eq(table.workspaceId, workspaceId) : undefined);

/**
 * Stops a user's schedules, runs, tasks and jobs, and unshares what they shared. The caller must first make sure that
 * the user can start nothing new.
 */
export async function stopWork(whose: UserScope): Promise<void> {
  const {
    query,
    transaction,
    tables: { schedules, runs, tasks, extractions, collections, documents, httpTools },
  } = database();
  bus().publish(accessChannel(whose.userId), null);
  await query.update(schedules).set({ nextRunAt: null }).where(belongsTo(whose, schedules));
  for (const table of [documents, collections, httpTools])
    await query
      .update(table)
      .set({ shared: false })
      .where(and(belongsTo(whose, table), eq(table.shared, true)));
  // First, so that no task takes the place of one that is stopped.
  await cancelWaitingTasks(whose.userId, belongsTo(whose, tasks));
  const open = and(belongsTo(whose, runs), inArray(runs.status, ["streaming", "waiting"]));
  for (const run of await query.select({ id: runs.id, conversationId: runs.conversationId }).from(runs).where(open))
    await transaction(async (each) => {
      await lockConversationOf(each, run);
      await stopRuns(each, eq(runs.id, run.id));
    });
  const unfinished = await query
    .select({ id: tasks.id, userId: tasks.userId })
    .from(tasks)
    .where(and(belongsTo(whose, tasks), isNull(tasks.completedAt)));
  // Cancel the newest first. Otherwise each cancellation would dispatch the next queued task.
  for (const task of unfinished.sort((first, second) => second.id.localeCompare(first.id))) {
    await transaction((each) => endTask(each, task, { status: "cancelled" }));
    bus().publish(cancelChannel(task.id), null);
  }
  for (const table of [extractions, collections])
    for (const { jobId } of await query.select({ jobId: table.jobId }).from(table).where(belongsTo(whose, table)))
      if (jobId) await cancelJob(jobId);
}
