import { and, count, eq, inArray, isNotNull, lt, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { requireAdmission } from "@/lib/access/admission";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { lockUser } from "@/lib/access/rate-limits/concurrency";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { cancelJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps, updateInSteps } from "@/lib/platform/storage/in-steps";
import { dispatchTasks, endTask } from "./task-queue";
import type { TaskRow } from "./task-row";
import { cancelChannel, stopRunsOfTask } from "./task-runs";
import { readTask, requireTask, RESULT_MS, type Task } from "./task-status";
import type { Accepted } from "./task-type";

const MAX_QUEUED = 10_000;

type TaskRequest = Pick<TaskRow, "type" | "input">;
type Fields = Accepted & { id: string; requestId: string; scheduleId?: string };

export function newTask(actor: Owner, task: TaskRequest, fields: Fields): Tables["tasks"]["$inferInsert"] {
  const start = { status: "queued" as const, progress: 0, submittedAt: new Date() };
  return { ...fields, ...ownerOf(actor), ...task, ...start, keyId: actor.via?.keyId };
}

/** Checks a validated task against the user's limits, counts it as a call, and queues it. */
export async function insertTask(
  transaction: Transaction,
  actor: Owner,
  task: TaskRequest,
  fields: Fields,
): Promise<void> {
  const { tasks } = database().tables;
  await requireAdmission(transaction, actor);
  await countCall(transaction, actor, { endUser: (task.input as { user?: string }).user });
  await lockUser(transaction, actor);
  const [{ queued = 0 } = {}] = await transaction
    .select({ queued: count() })
    .from(tasks)
    .where(and(eq(tasks.userId, actor.userId), eq(tasks.status, "queued")));
  if (queued >= MAX_QUEUED)
    throw new ParlorError(
      "CONCURRENT_LIMIT_EXCEEDED",
      `At most ${formatCount(MAX_QUEUED)} tasks can wait for each user. Submit this one when some have ended.`,
      { limit: MAX_QUEUED, retryAfterMs: 30_000 },
    );
  await transaction.insert(tasks).values(newTask(actor, task, fields));
  await dispatchTasks(transaction, actor.userId);
}

/** Calls `insert` unless a task with this `id` exists, so that a repeated request creates no second task. */
export async function submitOnce(actor: Owner, id = createId(), insert: (id: string) => Promise<void>): Promise<Task> {
  const { query, tables } = database();
  const [existing] = await query.select({ id: tables.tasks.id }).from(tables.tasks).where(eq(tables.tasks.id, id));
  if (!existing) await insert(id);
  return readTask(actor, id);
}

export async function readResult(actor: Owner, id: string): Promise<{ taskId: string; type: string; result: unknown }> {
  const { query, tables } = database();
  const { type, status, failureReason, error, expiresAt, retryAfter } = await readTask(actor, id);
  if (expiresAt && new Date(expiresAt) <= new Date())
    throw new ParlorError(
      "TASK_EXPIRED",
      "A result is kept for 72 hours, and this one is older. Submit the task again.",
    );
  if (status !== "completed") {
    const reason = { failed: `failed: ${failureReason}`, cancelled: "was cancelled." }[status as string];
    throw new ParlorError(
      "TASK_NOT_COMPLETED",
      `This task ${reason ?? `is still ${status}. Ask again after Retry-After.`}`,
      { status, ...(error && { error }), ...(retryAfter && { retryAfterMs: retryAfter * 1000 }) },
    );
  }
  const [row] = await query.select({ result: tables.tasks.result }).from(tables.tasks).where(eq(tables.tasks.id, id));
  return { taskId: id, type, result: row?.result };
}

export async function cancelTask(actor: Owner, id: string): Promise<Task> {
  const task = await requireTask(actor, id);
  const wasOpen = await database().transaction((transaction) => endTask(transaction, task, { status: "cancelled" }));
  if (!wasOpen) {
    const { status } = await requireTask(actor, id);
    throw status === "cancelled"
      ? new ParlorError("TASK_ALREADY_CANCELLED", "This task has been cancelled already.")
      : new ParlorError("CONFLICT", `This task has ${status}, so there is nothing to cancel.`, { status });
  }
  bus().publish(cancelChannel(id), null);
  await stopRunsOfTask(id);
  if (task.jobId) await cancelJob(task.jobId);
  return readTask(actor, id);
}

/**
 * Deletes the tasks that ended before `before`. Other tasks older than RESULT_MS lose their input and result, and their
 * state unless they are plans, but keep their row, so that the API can answer TASK_EXPIRED.
 */
export async function purgeTasks(before: Date): Promise<void> {
  const { query, tables } = database();
  const { tasks, blobLinks } = tables;
  const hasExpired = lt(tasks.completedAt, new Date(Date.now() - RESULT_MS));
  const state = sql`case when ${tasks.type} = 'plan' then ${tasks.state} end`;
  await deleteInSteps(tasks, lt(tasks.completedAt, before));
  await updateInSteps(tasks, { input: null, state, result: null }, and(hasExpired, isNotNull(tasks.input)));
  await deleteInSteps(
    blobLinks,
    inArray(blobLinks.taskId, query.select({ id: tasks.id }).from(tasks).where(hasExpired)),
  );
}
