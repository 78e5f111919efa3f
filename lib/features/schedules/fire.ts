import { setImmediate as nextTurn } from "node:timers/promises";
import { and, asc, eq, gt, isNull, lte } from "drizzle-orm";
import { createId } from "@/lib/base/create-id";
import { ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { sweep } from "@/lib/base/process/sweep";
import { type TaskInput, typeOf } from "@/lib/features/task-types/task-types";
import { isTransient } from "@/lib/features/tasks/attempt-task";
import { type Claim, claimOf, stillRunning } from "@/lib/features/tasks/schedule-claim";
import { endTask } from "@/lib/features/tasks/task-queue";
import type { Task } from "@/lib/features/tasks/task-status";
import { insertTask, newTask, submitOnce } from "@/lib/features/tasks/tasks";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { nextTimes } from "./cron";
import { requireSchedule, type ScheduleRow } from "./schedules";

const AT_ONCE = 100;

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

/** Records a firing whose task was refused at submission as a failed task, so that the schedule's history shows it. */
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
 * Fires each schedule that is due at `now` once, however many times it has missed. A schedule whose previous task is
 * still open stays due until that task ends.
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
    const owner = { ...ownerOf(schedule), via: { meter: {} } };
    const requestId = `schedule ${schedule.id}`;
    await submit(owner, schedule, requestId, claim).catch((thrown: unknown) => {
      const error = publicError(thrown, requestId);
      // The per-minute rate limit clears by itself, so leave the schedule due and record no failure.
      if (error.details?.window === "minute") return;
      return isTransient(error) ? Promise.reject(error) : recordRefusal(schedule, error, claim);
    });
  });
  for (const firing of await Promise.allSettled(firings)) if (firing.status === "rejected") throw firing.reason;
}

/** Makes each schedule that is set for later than its next time, as after a clock was set back, due at that time. */
export async function rewindSchedules(slackMs: number): Promise<void> {
  const { query, tables } = database();
  const { schedules } = tables;
  const { id, cron, timeZone, nextRunAt } = schedules;
  const soon = new Date(Date.now() + slackMs);
  await sweep(
    await query.select({ id, cron, timeZone, nextRunAt }).from(schedules).where(gt(nextRunAt, soon)),
    async (schedule) => {
      const setFor = schedule.nextRunAt as Date;
      await nextTurn();
      if (setFor <= nextTimes(schedule.cron, schedule.timeZone, soon)[0]) return;
      const [next] = nextTimes(schedule.cron, schedule.timeZone, new Date());
      await query
        .update(schedules)
        .set({ nextRunAt: next })
        .where(and(eq(id, schedule.id), eq(nextRunAt, setFor)));
    },
  );
}

/** Runs a schedule at once, even a paused one, without changing its nextRunAt. */
export function runNow(actor: Owner, id: string, requestId: string, givenId?: string): Promise<Task> {
  return submitOnce(actor, givenId, async (taskId) => {
    const schedule = await requireSchedule(actor, id);
    if (!(await submit(actor, schedule, requestId, claimOf(schedule), taskId))) throw stillRunning();
  });
}
