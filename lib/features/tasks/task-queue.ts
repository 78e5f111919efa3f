import { and, asc, count, eq, inArray, isNotNull, isNull, notExists, notInArray, or, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { lockUser } from "@/lib/access/rate-limits/concurrency";
import { announceEvent } from "@/lib/access/webhooks/webhook-events";
import { settings } from "@/lib/base/config/settings";
import type { Failure } from "@/lib/base/message/outcome";
import { bus } from "@/lib/platform/events/bus";
import { enqueueJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { endScheduled } from "./scheduled-ending";
import { OPEN, type TaskRow } from "./task-row";
import { cancelChannel, stopRunsOfTask } from "./task-runs";

export type Whose = Pick<TaskRow, "id" | "userId">;

export const TASK_JOB = "task";
const MAX_RESULT_IN_EVENT = 65_536;

const GIVEN_UP: Failure = {
  code: "INTERNAL_ERROR",
  message: "This task was interrupted too often, and was given up. Submit it again.",
};

/**
 * Gives jobs to the user's oldest tasks, up to their share. The job queue thus never holds more than a few of anybody's,
 * and nobody waits behind another's backlog. The caller has locked the user.
 */
export async function dispatchTasks(transaction: Transaction, userId: string): Promise<void> {
  const { tasks } = database().tables;
  // Written so, the planner takes the index of the few tasks with a job rather than that of all the user's.
  const [{ busy = 0 } = {}] = await transaction
    .select({ busy: count() })
    .from(tasks)
    .where(and(isNotNull(tasks.jobId), sql`${tasks.userId} || '' = ${userId}`));
  const isNextInConversation = sql`not exists (select 1 from ${tasks} as older where older.conversation_id = ${tasks.conversationId} and older.status in ${OPEN} and older.id < ${tasks.id})`;
  let free = settings().tasksAtOnce - busy;
  for (const status of ["processing", "queued"] as const) {
    if (free <= 0) return;
    const next = await transaction
      .select({ id: tasks.id })
      .from(tasks)
      .where(
        and(
          eq(tasks.userId, userId),
          eq(tasks.status, status),
          ...[tasks.jobId, tasks.waitingRuns, tasks.callRunId].map(isNull),
          or(isNull(tasks.conversationId), isNextInConversation),
        ),
      )
      .orderBy(asc(tasks.id))
      .limit(free);
    for (const { id } of next) {
      const jobId = await enqueueJob(transaction, { name: TASK_JOB }, { id });
      await transaction.update(tasks).set({ jobId }).where(eq(tasks.id, id));
    }
    free -= next.length;
  }
}

/** Changes a task that is still open, and frees its turn. Undefined if it has ended. */
export async function releaseTask(
  transaction: Transaction,
  { id, userId }: Whose,
  fields: Partial<TaskRow>,
  condition?: SQL,
): Promise<TaskRow | undefined> {
  const { tasks } = database().tables;
  await lockUser(transaction, { userId });
  const [task] = await transaction
    .update(tasks)
    .set({ jobId: null, waitingRuns: null, ...fields })
    .where(and(eq(tasks.id, id), inArray(tasks.status, OPEN), condition))
    .returning();
  await dispatchTasks(transaction, userId);
  return task;
}

export type TaskEnding =
  { status: "completed"; result: unknown } | { status: "failed"; failure: Failure } | { status: "cancelled" };

/** Ends a task, with its sub-plans, and stores the event that tells of it. False if it had ended already. */
export async function endTask(transaction: Transaction, whose: Whose, ending: TaskEnding): Promise<boolean> {
  const progress = ending.status === "completed" ? 100 : undefined;
  const task = await releaseTask(transaction, whose, { ...ending, progress, completedAt: new Date() });
  if (!task) return false;
  const { id: taskId, type, status, submittedAt, completedAt, failure, result, scheduleId, rootId, callRunId } = task;
  const { tasks } = database().tables;
  const below = and(eq(tasks.rootId, rootId ?? taskId), eq(tasks.parentId, taskId), inArray(tasks.status, OPEN));
  for (const child of await transaction.select({ id: tasks.id, userId: tasks.userId }).from(tasks).where(below)) {
    await endTask(transaction, child, { status: "cancelled" });
    transaction.afterCommit(() => bus().publish(cancelChannel(child.id), null));
  }
  // A plan that was called as a tool answers to its caller alone.
  if (callRunId) return true;
  if (scheduleId) await endScheduled(transaction, task, scheduleId);
  await announceEvent(transaction, task, `task.${ending.status}`, {
    ...{ taskId, type, status, submittedAt, completedAt },
    ...(scheduleId && { scheduleId, conversationId: status === "completed" ? taskId : undefined }),
    ...(failure && { failureReason: failure.message, error: { code: failure.code, message: failure.message } }),
    ...(status === "completed" && JSON.stringify(result).length <= MAX_RESULT_IN_EVENT && { result }),
  });
  return true;
}

/** Takes up the tasks whose approvals have been decided, and ends those whose job or calling chat has died. */
export async function tendTasks(): Promise<void> {
  const {
    query,
    transaction,
    tables: { tasks, runs, jobs },
  } = database();
  const whose = { id: tasks.id, userId: tasks.userId };
  const family = sql`(select id from ${tasks} as family where family.id = ${tasks.id} or family.root_id = ${tasks.id})`;
  const waiting = query
    .select({ runs: count() })
    .from(runs)
    .where(and(inArray(runs.taskId, family), eq(runs.status, "waiting")));
  const decided = and(isNotNull(tasks.waitingRuns), sql`${tasks.waitingRuns} > ${waiting}`);
  for (const task of await query.select(whose).from(tasks).where(decided))
    await transaction((each) => releaseTask(each, task, {}, isNotNull(tasks.waitingRuns)));

  const orphans = await query
    .select(whose)
    .from(tasks)
    .leftJoin(jobs, eq(jobs.id, tasks.jobId))
    .where(and(isNotNull(tasks.jobId), or(isNull(jobs.id), notInArray(jobs.status, ["queued", "running"]))));
  for (const task of orphans) await transaction((each) => endTask(each, task, { status: "failed", failure: GIVEN_UP }));

  const calledByChat = and(isNull(tasks.completedAt), isNull(tasks.parentId), isNotNull(tasks.callRunId));
  const caller = query
    .select({ id: runs.id })
    .from(runs)
    .where(and(eq(runs.id, tasks.callRunId), eq(runs.status, "streaming")));
  for (const task of await query
    .select(whose)
    .from(tasks)
    .where(and(calledByChat, notExists(caller)))) {
    await transaction((each) => endTask(each, task, { status: "cancelled" }));
    await stopRunsOfTask(task.id);
  }
}
