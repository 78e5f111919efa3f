import { and, count, eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

/**
 * Locks the user's row, so that counting their runs or tasks is serialized across instances. Take any conversation lock
 * first.
 */
export async function lockUser(transaction: Transaction, { userId }: Pick<Owner, "userId">): Promise<void> {
  const { engine, tables } = database();
  // SQLite has only one writer.
  if (engine !== "sqlite")
    await transaction.update(tables.users).set({ role: tables.users.role }).where(eq(tables.users.id, userId));
}

/**
 * Refuses a run beyond the user's cap. Tasks, batches, titles and summaries have their own queues, and do not count.
 */
export async function requireFreeSlot(transaction: Transaction, actor: Owner): Promise<void> {
  const { runs } = database().tables;
  const { maxConcurrent: limit } = settings();
  await lockUser(transaction, actor);
  const [{ running = 0 } = {}] = await transaction
    .select({ running: count() })
    .from(runs)
    .where(and(eq(runs.userId, actor.userId), eq(runs.status, "streaming"), eq(runs.metered, true)));
  if (running >= limit)
    throw new ParlorError(
      "CONCURRENT_LIMIT_EXCEEDED",
      `At most ${limit} ${limit === 1 ? "reply runs" : "replies run"} at once for each user. Wait for one to end, stop one, or submit a task.`,
      { limit, retryAfterMs: 1000 },
    );
}
