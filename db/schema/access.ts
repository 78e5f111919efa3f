import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function accessTables({ table, index, primaryKey, text, integer, time, label }: ColumnKit, owner: OwnerColumns) {
  /**
   * Rate-limit counters for a key, a user, or an end user of either. The minute window starts with its first call, and
   * the day window at midnight UTC.
   */
  const callCounts = table("call_counts", {
    subject: text().primaryKey(),
    minute: integer().notNull(),
    minuteEndsAt: time().notNull(),
    day: integer().notNull(),
    dayEndsAt: time().notNull(),
  });

  const idempotencyKeys = table(
    "idempotency_keys",
    {
      ...owner(),
      keyHash: text().notNull(),
      /** The id of the run or task that the request creates, chosen in advance. */
      workId: text().notNull(),
      createdAt: time().notNull(),
      /** Set while a request with this key is being answered. */
      leaseUntil: time(),
      /** A keyed hash of the path and the body. An upload has one only once it has been read. */
      fingerprint: text(),
      /** The stored response. It is encrypted with the idempotency key, which is not stored but may be guessable. */
      answer: label(),
    },
    (row) => [
      primaryKey({ columns: [row.userId, row.workspaceId, row.keyHash] }),
      index("idempotency_keys_by_age").on(row.createdAt),
    ],
  );

  return { callCounts, idempotencyKeys };
}
