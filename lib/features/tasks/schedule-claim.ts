import { and, eq, isNull, type SQL } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { database } from "@/lib/platform/storage/database";

/** Makes a task the current one of its schedule. False if the schedule is taken. */
export type Claim = (transaction: Transaction, taskId: string) => Promise<boolean>;

type ScheduleRow = Tables["schedules"]["$inferSelect"];

/** Of all who try, on any instance, one gets true; and nobody while the schedule's last task has not ended. */
export function claimOf({ id }: Pick<ScheduleRow, "id">, condition?: SQL, fields?: Partial<ScheduleRow>): Claim {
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

export const stillRunning = (): ParlorError =>
  new ParlorError("CONFLICT", "This schedule's last run has not ended. Wait for it, or cancel it.");

/** A retry is a run of its schedule like any other, unless that has been deleted. */
export async function claimForRetry(transaction: Transaction, id: string, taskId: string): Promise<void> {
  const { schedules } = database().tables;
  if (await claimOf({ id })(transaction, taskId)) return;
  if ((await transaction.select({ id: schedules.id }).from(schedules).where(eq(schedules.id, id))).length > 0)
    throw stillRunning();
}
