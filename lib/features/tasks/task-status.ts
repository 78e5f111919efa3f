import { and, desc, eq, getTableColumns, gte, inArray, isNull, lt, lte, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { startedBy } from "@/lib/access/accounts/scopes";
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { approvalSchema, failureSchema } from "@/lib/base/message/reply-schemas";
import { pendingApprovals } from "@/lib/base/message/tool-parts";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { readStoredLog } from "@/lib/runs/run-store";
import { OPEN, type TaskRow } from "./task-row";
import { treeOf } from "./task-runs";

export const RESULT_MS = 72 * 3_600_000;
const FIRST_GUESS_MS = 10_000;
const SAMPLE_SIZE = 10;
const MAX_RETRY_SECONDS = 30;

export const taskStatus = z.enum(["queued", "processing", "completed", "failed", "cancelled"]);
const nullableTime = z.iso.datetime().nullable();

export const taskSchema = z
  .object({
    taskId: z.string(),
    type: z.string(),
    title: z.string().describe("The start of its text."),
    status: taskStatus,
    progress: z.number().describe("From 0 to 100. It never falls."),
    queuePosition: z.number().nullable().describe("Among the caller's queued tasks, from 1."),
    submittedAt: z.iso.datetime(),
    startedAt: nullableTime,
    completedAt: nullableTime,
    estimatedCompletedAt: nullableTime.describe("From its progress, and how long the caller's last tasks took."),
    expiresAt: nullableTime.describe("When the result is deleted."),
    retryAfter: z.number().nullable().describe("Seconds until it is worth asking again."),
    failureReason: z.string().nullable(),
    error: failureSchema.nullable(),
    planId: z.string().nullable(),
    scheduleId: z.string().nullable(),
    approvals: z
      .array(z.object({ runId: z.string(), ...approvalSchema.shape }))
      .describe("The tool calls that it waits for. Decide on each at /runs/{id}/approvals."),
  })
  .meta({ id: "Task" });

export type Task = z.infer<typeof taskSchema>;
/** A task's row without its large columns. */
type Head = Omit<TaskRow, "input" | "state" | "result">;

function selectHeads(actor: Owner, condition: SQL | undefined) {
  const { tasks } = database().tables;
  const { input: _input, state: _state, result: _result, ...columns } = getTableColumns(tasks);
  return database()
    .query.select(columns)
    .from(tasks)
    .where(and(ownedBy(actor, tasks), startedBy(actor, tasks), condition));
}

export async function requireTask(actor: Owner, id: string): Promise<Head> {
  const [task] = await selectHeads(actor, eq(database().tables.tasks.id, id));
  if (!task) throw new ParlorError("TASK_NOT_FOUND", "There is no such task. One that has ended is kept for 30 days.");
  return task;
}

async function medianDuration(userId: string, type: string): Promise<number> {
  const { tasks } = database().tables;
  const recent = await database()
    .query.select({ startedAt: tasks.startedAt, completedAt: tasks.completedAt })
    .from(tasks)
    .where(and(eq(tasks.userId, userId), eq(tasks.status, "completed"), eq(tasks.type, type)))
    .orderBy(desc(tasks.id))
    .limit(SAMPLE_SIZE);
  const durations = recent.map((task) => Math.max(1, Number(task.completedAt) - Number(task.startedAt)));
  return durations.sort((first, second) => first - second)[durations.length >> 1] ?? FIRST_GUESS_MS;
}

/** The place of each of these queued tasks in its user's queue, from 1. */
async function positionsOf(userId: string, ids: string[]): Promise<Map<string, number>> {
  const { query, tables } = database();
  const { tasks } = tables;
  if (ids.length === 0) return new Map();
  const last = ids.reduce((highest, id) => (id > highest ? id : highest));
  const queue = query
    .select({ id: tasks.id, position: sql<number>`row_number() over (order by ${tasks.id})`.as("position") })
    .from(tasks)
    .where(and(eq(tasks.userId, userId), eq(tasks.status, "queued"), lte(tasks.id, last)))
    .as("queue");
  const rows = await query.select().from(queue).where(inArray(queue.id, ids));
  return new Map(rows.map(({ id, position }) => [id, Number(position)]));
}

/** Estimates the milliseconds left. As progress grows, the task's own pace outweighs the duration of earlier tasks. */
function timeLeft(usualMs: number, progress: number, elapsedMs: number): number {
  const done = progress / 100;
  const byHistory = usualMs * (1 - done);
  const byPace = done > 0 ? (elapsedMs * (1 - done)) / done : elapsedMs;
  return done > 0 ? byHistory * (1 - done) ** 2 + byPace * (1 - (1 - done) ** 2) : Math.max(byHistory, byPace);
}

async function approvalsOf({ id }: Head): Promise<Task["approvals"]> {
  const { query, tables } = database();
  const waiting = and(inArray(tables.runs.taskId, await treeOf(id)), eq(tables.runs.status, "waiting"));
  const approvals: Task["approvals"] = [];
  for (const run of await query.select().from(tables.runs).where(waiting))
    for (const { type: _type, ...call } of pendingApprovals((await readStoredLog(query, run)).since(0)))
      approvals.push({ runId: run.id, ...call });
  return approvals;
}

/** Asks for what the tasks have in common once, so that a page of 1,000 needs no more queries than one task. */
async function describeAll({ userId }: Owner, heads: Head[]): Promise<Task[]> {
  const open = heads.filter(({ status }) => OPEN.includes(status));
  const queuedIds = open.filter(({ status }) => status === "queued").map(({ id }) => id);
  const positions = await positionsOf(userId, queuedIds);
  const usualMs = new Map<string, number>();
  for (const type of new Set(open.map((task) => task.type))) usualMs.set(type, await medianDuration(userId, type));
  const described: Task[] = [];
  for (const task of heads)
    described.push(await describe(task, positions.get(task.id) ?? 1, usualMs.get(task.type) ?? 0));
  return described;
}

async function describe(task: Head, position: number, usualMs: number): Promise<Task> {
  const { id, type, status, progress, submittedAt, startedAt, completedAt, failure, jobId } = task;
  const isOpen = OPEN.includes(status);
  const now = Date.now();
  const queuePosition = status === "queued" ? position : null;
  const turnsToWait = queuePosition && !jobId ? Math.ceil(queuePosition / settings().tasksAtOnce) : 0;
  const leftMs = queuePosition ? usualMs * (1 + turnsToWait) : timeLeft(usualMs, progress, now - Number(startedAt));
  const approvals = status === "processing" ? await approvalsOf(task) : [];
  return {
    taskId: id,
    type,
    title: task.title,
    status,
    progress,
    queuePosition,
    submittedAt: submittedAt.toISOString(),
    startedAt: startedAt?.toISOString() ?? null,
    completedAt: completedAt?.toISOString() ?? null,
    estimatedCompletedAt: isOpen && approvals.length === 0 ? new Date(now + leftMs).toISOString() : null,
    expiresAt: completedAt ? new Date(completedAt.getTime() + RESULT_MS).toISOString() : null,
    retryAfter: isOpen ? Math.min(MAX_RETRY_SECONDS, Math.max(1, Math.round(leftMs / 3000))) : null,
    failureReason: failure?.message ?? null,
    error: failure,
    planId: task.planId,
    scheduleId: task.scheduleId,
    approvals,
  };
}

export async function readTask(actor: Owner, id: string): Promise<Task> {
  const [task] = await describeAll(actor, [await requireTask(actor, id)]);
  return task as Task;
}

const name = z.string().max(500);
const bound = z.iso.datetime({ offset: true });

export const taskFilter = z
  .object({
    status: taskStatus,
    type: name,
    planId: name,
    scheduleId: name,
    from: bound,
    to: bound,
    runId: name.describe("The plans that this run called as tools."),
    toolCallId: name,
  })
  .partial();

/** Newest first, without sub-plans. */
export async function listTasks(
  actor: Owner,
  { limit, cursor, from, to, runId, toolCallId: callId, ...exactFilters }: PageRequest & z.infer<typeof taskFilter>,
): Promise<Page<Task>> {
  const { tasks } = database().tables;
  const conditions = [
    ...Object.entries({ ...exactFilters, callId }).map(([name, value]) =>
      value ? eq(tasks[name as "type"], value) : undefined,
    ),
    runId ? eq(tasks.callRunId, runId) : isNull(tasks.parentId),
    from ? gte(tasks.submittedAt, new Date(from)) : undefined,
    to ? lt(tasks.submittedAt, new Date(to)) : undefined,
  ];
  const rows = await selectHeads(actor, and(...conditions, olderThan(cursor, tasks.submittedAt, tasks.id)))
    .orderBy(desc(tasks.submittedAt), desc(tasks.id))
    .limit(limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, ({ submittedAt }) => submittedAt);
  return { items: await describeAll(actor, items), nextCursor };
}
