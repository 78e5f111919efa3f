import { and, count, desc, eq } from "drizzle-orm";
import { z } from "zod";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { timeZoneSchema } from "@/lib/base/text/locale";
import { documentName } from "@/lib/content/library/documents";
import { type TaskInput, taskInput, typeOf } from "@/lib/features/task-types/task-types";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { nextTimes } from "./cron";

const MAX_SCHEDULES = 200;

export const timing = {
  cron: z.string().trim().min(1).max(200).describe("Minute, hour, day, month and weekday. Seconds may come first."),
  timeZone: timeZoneSchema,
};

export const scheduleInput = z.strictObject({
  name: documentName,
  ...timing,
  task: taskInput,
  paused: z.boolean().optional(),
});

export const scheduleSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    cron: z.string(),
    timeZone: z.string(),
    task: z.object({ type: z.string(), input: z.record(z.string(), z.unknown()) }),
    paused: z.boolean(),
    nextRunAt: z.iso.datetime().nullable().describe("Null while it is paused."),
    taskId: z.string().nullable().describe("Its task that has not ended."),
    failures: z.number().describe("In a row. Five pause it."),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "Schedule" });

export type Schedule = z.infer<typeof scheduleSchema>;
export type ScheduleRow = Tables["schedules"]["$inferSelect"];
type Input = z.infer<typeof scheduleInput>;

export function toSchedule({
  id,
  name,
  cron,
  timeZone,
  task,
  nextRunAt,
  taskId,
  failures,
  createdAt,
}: ScheduleRow): Schedule {
  return {
    id,
    name,
    cron,
    timeZone,
    task: task as Schedule["task"],
    taskId,
    failures,
    paused: nextRunAt === null,
    nextRunAt: nextRunAt?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  };
}

export async function requireSchedule(actor: Owner, id: string): Promise<ScheduleRow> {
  const {
    query,
    tables: { schedules },
  } = database();
  const [row] = await query
    .select()
    .from(schedules)
    .where(and(eq(schedules.id, id), ownedBy(actor, schedules)));
  return row ?? Promise.reject(notFound("schedule"));
}

export async function listSchedules(actor: Owner, { limit, cursor }: PageRequest): Promise<Page<Schedule>> {
  const {
    query,
    tables: { schedules },
  } = database();
  const rows = await query
    .select()
    .from(schedules)
    .where(and(ownedBy(actor, schedules), olderThan(cursor, schedules.createdAt, schedules.id)))
    .orderBy(desc(schedules.createdAt), desc(schedules.id))
    .limit(limit + 1);
  return pageOf(rows.map(toSchedule), limit, ({ createdAt }) => new Date(createdAt));
}

/** Validates a schedule's task. A plan's name is replaced with its id, so that renaming the plan breaks nothing. */
async function checkTask(actor: Owner, task: TaskInput, requestId: string): Promise<TaskInput> {
  if (task.type === "generate" && (task.input as { conversationId?: string }).conversationId)
    throw new ParlorError(
      "INVALID_PARAMETER",
      "task.input.conversationId: Each result of a schedule is a new conversation.",
    );
  const { planId } = await typeOf(task).check(actor, task.input, requestId);
  return planId ? { ...task, input: { ...(task.input as object), planId } } : task;
}

export async function createSchedule(
  actor: Owner,
  { paused, ...input }: Input,
  requestId: string,
  now = new Date(),
): Promise<Schedule> {
  const {
    query,
    tables: { schedules },
  } = database();
  const [next] = nextTimes(input.cron, input.timeZone, now);
  const task = await checkTask(actor, input.task, requestId);
  const [{ all = 0 } = {}] = await query.select({ all: count() }).from(schedules).where(ownedBy(actor, schedules));
  if (all >= MAX_SCHEDULES)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_SCHEDULES} schedules. Delete one first.`);
  const row = {
    id: createId(),
    ...ownerOf(actor),
    ...input,
    task,
    nextRunAt: paused ? null : next,
    taskId: null,
    failures: 0,
    createdAt: now,
  };
  await query.insert(schedules).values(row);
  return toSchedule(row);
}

/** A resumed schedule next fires at its first time after now. Times missed while it was paused are skipped. */
export async function changeSchedule(
  actor: Owner,
  id: string,
  { paused, ...changes }: Partial<Input>,
  requestId: string,
): Promise<Schedule> {
  const {
    query,
    tables: { schedules },
  } = database();
  const before = await requireSchedule(actor, id);
  const { name = before.name, cron = before.cron, timeZone = before.timeZone } = changes;
  const [next] = nextTimes(cron, timeZone, new Date());
  const wasPaused = before.nextRunAt === null;
  const isRetimed = wasPaused || cron !== before.cron || timeZone !== before.timeZone;
  const isPaused = paused ?? wasPaused;
  const isResumed = wasPaused && paused === false;
  // Undefined leaves a column unchanged.
  const nextRunAt = isRetimed ? next : undefined;
  await query
    .update(schedules)
    .set({
      name,
      cron,
      timeZone,
      task: changes.task && (await checkTask(actor, changes.task, requestId)),
      nextRunAt: isPaused ? null : nextRunAt,
      failures: isResumed ? 0 : undefined,
    })
    .where(eq(schedules.id, id));
  return toSchedule(await requireSchedule(actor, id));
}

/** Deletes a schedule. A task that it has started keeps running, and its past results stay. */
export async function deleteSchedule(actor: Owner, id: string): Promise<void> {
  const { query, tables } = database();
  await query.delete(tables.schedules).where(eq(tables.schedules.id, (await requireSchedule(actor, id)).id));
}
