import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { Outcome, Part, ReplyStatus } from "./reply-types";

export function conversationTables({ table, index, text, integer, time, content }: ColumnKit, owner: OwnerColumns) {
  const conversations = table(
    "conversations",
    {
      id: text().primaryKey(),
      ...owner(),
      title: content<string>().notNull(),
      /** Only a title that the user did not choose is ever replaced. */
      titleSource: text().$type<"none" | "prompt" | "model" | "user">().notNull(),
      model: text(),
      /** The last message of the current branch. */
      leafId: text(),
      createdAt: time().notNull(),
      /** The last turn: what the history is sorted by. */
      updatedAt: time().notNull(),
      /** The last change of any kind: what other instances poll when live events are away. */
      changedAt: time().notNull(),
      deletedAt: time(),
    },
    (row) => [
      index("conversations_by_recency").on(row.userId, row.workspaceId, row.updatedAt, row.id),
      index("conversations_by_change").on(row.userId, row.changedAt),
      index("conversations_by_deletion").on(row.deletedAt),
    ],
  );

  const messages = table(
    "messages",
    {
      id: text().primaryKey(),
      conversationId: text()
        .notNull()
        .references(() => conversations.id, { onDelete: "cascade" }),
      parentId: text(),
      /** The number of messages above this one. */
      depth: integer().notNull(),
      role: text().$type<"user" | "assistant">().notNull(),
      status: text().$type<ReplyStatus>().notNull(),
      model: text(),
      runId: text(),
      createdAt: time().notNull(),
      outcome: content<Outcome>(),
      parts: content<Part[]>().notNull(),
    },
    (row) => [index("messages_by_depth").on(row.conversationId, row.depth)],
  );

  return { conversations, messages };
}
