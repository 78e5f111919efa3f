import { and, asc, count, eq, inArray, isNotNull, isNull, notExists, notInArray, or, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { lockUser } from "@/lib/access/rate-limits/concurrency";
import { announceEvent } from "@/lib/access/webhooks/webhook-events";
import { settings } from "@/lib/base/config/settings";
import { holdsReferences } from "@/lib/base/message/blob-reference";
import type { Failure } from "@/lib/base/message/outcome";
import { sweep } from "@/lib/base/process/sweep";
import { bus } from "@/lib/platform/events/bus";
import { enqueueJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { inSteps, someRows } from "@/lib/platform/storage/in-steps";
import { endScheduled } from "./scheduled-ending";
import { OPEN, type TaskRow } from "./task-row";
import { cancelChannel, stopRunsOfTask } from "./task-runs";

/** Identifies a task and the user whose queue it is in. */
export type TaskRef = Pick<TaskRow, "id" | "userId">;

export const TASK_JOB = "task";
export const MAX_RESULT_IN_EVENT = 65_536;

const GIVEN_UP: Failure = {
  code: "INTERNAL_ERROR",
  message: "This task was interrupted too often, and was given up. Submit it again.",
};

/**
 * Enqueues jobs for the user's oldest tasks, up to `tasksAtOnce`. The job queue thus holds only a few tasks of each
 * user, and nobody waits behind another's backlog. The caller must hold the user's lock.
 */
export async function dispatchTasks(transaction: Transaction, userId: string): Promise<void> {
  const { tasks } = database().tables;
  // `|| ''` keeps the query planner off the userId index, so that it uses the small index of tasks that have a job.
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

/**
 * Updates an open task and gives its queue slot to the user's next task. Returns undefined if the task has ended or
 * `condition` does not hold.
 */
export async function releaseTask(
  transaction: Transaction,
  { id, userId }: TaskRef,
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

/** A task's final status, with the result or failure to store. */
export type TaskEnding =
  { status: "completed"; result: unknown } | { status: "failed"; failure: Failure } | { status: "cancelled" };

/** Ends a task, cancels its open sub-plans, and stores its webhook event. Returns false if it had already ended. */
export async function endTask(transaction: Transaction, whose: TaskRef, ending: TaskEnding): Promise<boolean> {
  const progress = ending.status === "completed" ? 100 : undefined;
  const task = await releaseTask(transaction, whose, { ...ending, progress, completedAt: new Date() });
  if (!task) return false;
  const { id: taskId, scheduleId, rootId, callRunId } = task;
  const { tasks } = database().tables;
  const openChildren = await transaction
    .select({ id: tasks.id, userId: tasks.userId })
    .from(tasks)
    .where(and(eq(tasks.rootId, rootId ?? taskId), eq(tasks.parentId, taskId), inArray(tasks.status, OPEN)));
  for (const child of openChildren) {
    await endTask(transaction, child, { status: "cancelled" });
    transaction.afterCommit(() => bus().publish(cancelChannel(child.id), null));
  }
  // A plan that was called as a tool reports only to its caller, and sends no event.
  if (callRunId) return true;
  if (scheduleId) await endScheduled(transaction, task, scheduleId);
  await announceEnding(transaction, task, ending.status);
  return true;
}

async function announceEnding(transaction: Transaction, task: TaskRow, status: TaskEnding["status"]): Promise<void> {
  const { id: taskId, type, submittedAt, completedAt, failure, result, scheduleId } = task;
  const json = JSON.stringify(result);
  const includesResult = status === "completed" && json.length <= MAX_RESULT_IN_EVENT && !holdsReferences(json);
  await announceEvent(transaction, task, `task.${status}`, {
    taskId,
    type,
    status,
    submittedAt,
    completedAt,
    ...(scheduleId && { scheduleId, conversationId: status === "completed" ? taskId : undefined }),
    ...(failure && { failureReason: failure.message, error: { code: failure.code, message: failure.message } }),
    ...(includesResult && { result }),
  });
}

/**
 * Cancels those of a user's tasks that only wait for their turn, many in each transaction. They have no job, run or
 * sub-plan to stop. Any other must go through `endTask`.
 */
export async function cancelWaitingTasks(userId: string, condition: SQL | undefined): Promise<void> {
  const { query, transaction, tables } = database();
  const { tasks, webhooks } = tables;
  const isWaiting = and(
    condition,
    eq(tasks.status, "queued"),
    ...[tasks.jobId, tasks.scheduleId, tasks.callRunId].map(isNull),
  );
  const hasWebhooks =
    (await query.select({ id: webhooks.id }).from(webhooks).where(eq(webhooks.userId, userId))).length > 0;
  await inSteps((size) =>
    transaction(async (each) => {
      await lockUser(each, { userId });
      const cancelled = await each
        .update(tasks)
        .set({ status: "cancelled", completedAt: new Date() })
        .where(someRows(tasks, isWaiting, size))
        .returning();
      if (hasWebhooks) for (const task of cancelled) await announceEnding(each, task, "cancelled");
      return cancelled.length;
    }),
  );
}

/**
 * Requeues the tasks for which an approval has been decided, fails those whose job has died, and cancels the plans
 * whose calling chat reply is no longer streaming.
 */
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
  const resumable = await query.select(whose).from(tasks).where(decided);

  const orphans = await query
    .select(whose)
    .from(tasks)
    .leftJoin(jobs, eq(jobs.id, tasks.jobId))
    .where(and(isNotNull(tasks.jobId), or(isNull(jobs.id), notInArray(jobs.status, ["queued", "running"]))));

  const calledByChat = and(isNull(tasks.completedAt), isNull(tasks.parentId), isNotNull(tasks.callRunId));
  const caller = query
    .select({ id: runs.id })
    .from(runs)
    .where(and(eq(runs.id, tasks.callRunId), eq(runs.status, "streaming")));
  const abandoned = await query
    .select(whose)
    .from(tasks)
    .where(and(calledByChat, notExists(caller)));

  const chores = [
    ...resumable.map((task) => () => transaction((each) => releaseTask(each, task, {}, isNotNull(tasks.waitingRuns)))),
    ...orphans.map((task) => () => transaction((each) => endTask(each, task, { status: "failed", failure: GIVEN_UP }))),
    ...abandoned.map((task) => async () => {
      await transaction((each) => endTask(each, task, { status: "cancelled" }));
      await stopRunsOfTask(task.id);
    }),
  ];
  await sweep<() => Promise<unknown>>(chores, (chore) => chore());
}
