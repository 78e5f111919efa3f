import { and, asc, eq, isNull, lte, type SQL } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { type TaskInput, typeOf } from "@/lib/features/task-types/task-types";
import { isPassing } from "@/lib/features/tasks/attempt-task";
import { endTask } from "@/lib/features/tasks/task-queue";
import type { Task } from "@/lib/features/tasks/task-status";
import { insertTask, newTask, submitOnce } from "@/lib/features/tasks/tasks";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { nextTimes } from "./cron";
import { requireSchedule, type ScheduleRow } from "./schedules";

const AT_ONCE = 100;

type Claim = (transaction: Transaction, taskId: string) => Promise<boolean>;

/** Of all who try, on any instance, one gets true; and nobody while the schedule's last task has not ended. */
function claimOf({ id }: Pick<ScheduleRow, "id">, condition?: SQL, fields?: Partial<ScheduleRow>): Claim {
  const { schedules } = database().tables;
  const free = and(eq(schedules.id, id), isNull(schedules.taskId), condition);
  return async (transaction, taskId) =>
    (
      await transaction
        .update(schedules)
        .set({ ...fields, taskId })
        .where(free)
        .returning({ id: schedules.id })
    ).length > 0;
}

async function submit(
  actor: Owner,
  schedule: ScheduleRow,
  requestId: string,
  claim: Claim,
  id = createId(),
): Promise<boolean> {
  const task = schedule.task as TaskInput;
  const accepted = await typeOf(task).check(actor, task.input, requestId);
  return database().transaction(async (transaction) => {
    if (!(await claim(transaction, id))) return false;
    await insertTask(transaction, actor, task, { id, requestId, ...accepted, scheduleId: schedule.id });
    return true;
  });
}

/** A time at which the task could not even be submitted is a failure in the history like any other. */
function recordRefusal(schedule: ScheduleRow, error: ParlorError, claim: Claim): Promise<void> {
  const fields = {
    id: createId(),
    requestId: `schedule ${schedule.id}`,
    title: schedule.name,
    scheduleId: schedule.id,
  };
  const task = newTask(ownerOf(schedule), schedule.task as TaskInput, fields);
  return database().transaction(async (transaction) => {
    if (!(await claim(transaction, task.id))) return;
    await transaction.insert(database().tables.tasks).values(task);
    await endTask(transaction, task, { status: "failed", failure: toFailure(error) });
  });
}

/**
 * Fires each schedule that is due at `now`, once, however many of its times have passed. One whose last task has not
 * ended stays due until it has.
 */
export async function fireDue(now = new Date()): Promise<void> {
  const {
    query,
    tables: { schedules },
  } = database();
  const due = await query
    .select()
    .from(schedules)
    .where(and(lte(schedules.nextRunAt, now), isNull(schedules.taskId)))
    .orderBy(asc(schedules.nextRunAt))
    .limit(AT_ONCE);
  const firings = due.map(async (schedule) => {
    const [nextRunAt] = nextTimes(schedule.cron, schedule.timeZone, now);
    const claim = claimOf(schedule, eq(schedules.nextRunAt, schedule.nextRunAt as Date), { nextRunAt });
    const [owner, requestId] = [{ ...ownerOf(schedule), via: { meter: {} } }, `schedule ${schedule.id}`];
    await submit(owner, schedule, requestId, claim).catch((thrown: unknown) => {
      const error = publicError(thrown, requestId);
      // The minute's limit passes by itself, so the schedule only stays due.
      if (error.details?.window === "minute") return;
      return isPassing(error) ? Promise.reject(error) : recordRefusal(schedule, error, claim);
    });
  });
  for (const firing of await Promise.allSettled(firings)) if (firing.status === "rejected") throw firing.reason;
}

const stillRunning = (): ParlorError =>
  new ParlorError("CONFLICT", "This schedule's last run has not ended. Wait for it, or cancel it.");

/** Its next time stays as it is. A paused one can be run too. */
export function runNow(actor: Owner, id: string, requestId: string, givenId?: string): Promise<Task> {
  return submitOnce(actor, givenId, async (taskId) => {
    const schedule = await requireSchedule(actor, id);
    if (!(await submit(actor, schedule, requestId, claimOf(schedule), taskId))) throw stillRunning();
  });
}

/** A retry is a run of its schedule like any other, unless that has been deleted. */
export async function claimForRetry(transaction: Transaction, id: string, taskId: string): Promise<void> {
  const { schedules } = database().tables;
  if (await claimOf({ id })(transaction, taskId)) return;
  if ((await transaction.select({ id: schedules.id }).from(schedules).where(eq(schedules.id, id))).length > 0)
    throw stillRunning();
}
