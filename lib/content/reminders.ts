import { and, asc, count, eq, isNull } from "drizzle-orm";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";

export const MAX_REMINDERS = 500;
export const MAX_REMINDER_LENGTH = 1000;
const MAX_AHEAD_MS = 5 * 366 * 86_400_000;

/** A note that is shown to its user at a set time. Times are in ISO 8601. */
export interface Reminder {
  id: string;
  text: string;
  dueAt: string;
  /** Null until the reminder has fired. */
  firedAt: string | null;
}

function toReminder({ id, text, dueAt, firedAt }: Tables["reminders"]["$inferSelect"]): Reminder {
  return { id, text, dueAt: dueAt.toISOString(), firedAt: firedAt?.toISOString() ?? null };
}

export const reminderJob: JobType<{ id: string }> = {
  name: "reminder",
  concurrency: 4,
  maxAttempts: 10,
  retryDelayMs: 2000,
  isForFixedTime: true,
  async run({ id }) {
    const {
      query,
      tables: { reminders },
    } = database();
    const [fired] = await query
      .update(reminders)
      .set({ firedAt: new Date() })
      .where(and(eq(reminders.id, id), isNull(reminders.firedAt)))
      .returning();
    if (fired) announceChange(fired, null);
  },
};

/** Soonest first. A reminder that has fired stays in the list until it is deleted. */
export async function listReminders(actor: Owner): Promise<Reminder[]> {
  const {
    query,
    tables: { reminders },
  } = database();
  const rows = await query.select().from(reminders).where(ownedBy(actor, reminders)).orderBy(asc(reminders.dueAt));
  return rows.map(toReminder);
}

export async function addReminder(actor: Owner, text: string, dueAt: Date): Promise<Reminder> {
  const { reminders } = database().tables;
  const delayMs = dueAt.getTime() - Date.now();
  if (delayMs < 0)
    throw new ParlorError("INVALID_PARAMETER", `That time has passed: it is ${new Date().toISOString()} now.`);
  // Negated so that an invalid date, which gives NaN, is refused too.
  if (!(delayMs <= MAX_AHEAD_MS)) throw new ParlorError("INVALID_PARAMETER", "A reminder is at most five years ahead.");
  const row = { id: createId(), ...ownerOf(actor), text, dueAt, firedAt: null };
  await database().transaction(async (transaction) => {
    const [all] = await transaction.select({ count: count() }).from(reminders).where(ownedBy(actor, reminders));
    if ((all?.count ?? 0) >= MAX_REMINDERS)
      throw new ParlorError("CONFLICT", `There can be at most ${MAX_REMINDERS} reminders. Delete one first.`);
    await transaction.insert(reminders).values(row);
    await enqueueJob(transaction, reminderJob, { id: row.id }, { delayMs });
  });
  announceChange(actor, null);
  return toReminder(row);
}

export async function deleteReminder(actor: Owner, id: string): Promise<void> {
  const {
    query,
    tables: { reminders },
  } = database();
  const deleted = await query
    .delete(reminders)
    .where(and(eq(reminders.id, id), ownedBy(actor, reminders)))
    .returning({ id: reminders.id });
  if (deleted.length === 0) throw notFound("reminder");
  announceChange(actor, null);
}
