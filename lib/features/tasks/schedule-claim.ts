import { and, eq, isNull, type SQL } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { database } from "@/lib/platform/storage/database";

/** Makes a task its schedule's current one, within the caller's transaction. Resolves to false if the claim is lost. */
export type Claim = (transaction: Transaction, taskId: string) => Promise<boolean>;

type ScheduleRow = Tables["schedules"]["$inferSelect"];

/**
 * Creates an atomic claim: only one caller on any instance wins, and none while the schedule's previous task is open.
 * `condition` must hold too, and `fields` are set along with the claim.
 */
export function claimOf({ id }: Pick<ScheduleRow, "id">, condition?: SQL, fields?: Partial<ScheduleRow>): Claim {
  const { schedules } = database().tables;
  const free = and(eq(schedules.id, id), isNull(schedules.taskId), condition);
  return async (transaction, taskId) => {
    const claimed = await transaction
      .update(schedules)
      .set({ ...fields, taskId })
      .where(free)
      .returning({ id: schedules.id });
    return claimed.length > 0;
  };
}

export const stillRunning = (): ParlorError =>
  new ParlorError("CONFLICT", "This schedule's last run has not ended. Wait for it, or cancel it.");

/** Claims the schedule for a retry of one of its tasks, and throws if it is busy. A deleted schedule needs no claim. */
export async function claimForRetry(transaction: Transaction, id: string, taskId: string): Promise<void> {
  const { schedules } = database().tables;
  if (await claimOf({ id })(transaction, taskId)) return;
  const [schedule] = await transaction.select({ id: schedules.id }).from(schedules).where(eq(schedules.id, id));
  if (schedule) throw stillRunning();
}
