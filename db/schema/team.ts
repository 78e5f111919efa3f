import type { Rating } from "@/lib/base/domain/rating";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function teamTables(
  { table, index, primaryKey, text, integer, bigInteger, boolean, time, label }: ColumnKit,
  owner: OwnerColumns,
) {
  /** An invitation link for a new user or, with `userId`, a password reset link for that user. */
  const invitations = table("invitations", {
    id: text().primaryKey(),
    tokenHash: text().notNull().unique(),
    workspaceId: owner().workspaceId,
    userId: text(),
    email: text(),
    role: text().$type<"admin" | "member">().notNull(),
    createdAt: time().notNull(),
    expiresAt: time().notNull(),
  });

  /** One for each request to a model. No foreign keys: what was spent outlasts runs, keys and users. */
  const usageRecords = table(
    "usage_records",
    {
      id: text().primaryKey(),
      userId: text(),
      workspaceId: text().notNull(),
      keyId: text(),
      endUser: label(),
      /** In UTC, as 2027-01-31. */
      day: text().notNull(),
      model: text().notNull(),
      purpose: text().notNull(),
      inputTokens: integer().notNull(),
      outputTokens: integer().notNull(),
      estimated: boolean().notNull(),
      /** In billionths of a dollar. Null where the price is unknown. */
      cost: bigInteger(),
      firstTokenMs: integer(),
      failed: boolean().notNull(),
      /** The part of `inputTokens` that the provider read from its cache. */
      cachedInputTokens: integer().notNull().default(0),
      conversationId: text(),
      /** The user's rating of the reply, on the record of its first request. */
      rating: text().$type<Rating>(),
    },
    (row) => [
      index("usage_by_conversation").on(row.conversationId),
      index("usage_by_user").on(row.userId, row.day),
      index("usage_by_workspace").on(row.workspaceId, row.day),
      index("usage_by_day").on(row.day),
    ],
  );

  /** The running sums of `usageRecords`, so that checking a budget does not add up the month. */
  const usageTotals = table(
    "usage_totals",
    {
      /** In UTC, as 2027-01. */
      month: text().notNull(),
      /** For a deleted user, an id that is nobody's. */
      userId: text().notNull(),
      workspaceId: text().notNull(),
      tokens: bigInteger().notNull(),
      cost: bigInteger().notNull(),
    },
    (row) => [primaryKey({ columns: [row.month, row.userId, row.workspaceId] })],
  );

  const auditEvents = table(
    "audit_events",
    {
      id: text().primaryKey(),
      createdAt: time().notNull(),
      /** Null for Parlor itself, a CLI command, and a visitor who is not signed in. */
      userId: text(),
      workspaceId: text(),
      keyId: text(),
      action: text().notNull(),
      /** An id, and never a name. */
      target: text(),
      /** Text that Parlor generated, such as the route. Never anything that a user wrote. */
      detail: text(),
    },
    (row) => [index("audit_by_time").on(row.createdAt), index("audit_by_user").on(row.userId, row.createdAt)],
  );

  return { invitations, usageRecords, usageTotals, auditEvents };
}
