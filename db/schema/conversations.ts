import { sql } from "drizzle-orm";
import type { QueuedState, QueuedTurn } from "@/lib/base/domain/queued-turn";
import type { Rating } from "@/lib/base/domain/rating";
import type { ConversationSettings, Summary } from "@/lib/base/domain/steering";
import type { Failure, Outcome, ReplyStatus } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function conversationTables(
  { table, index, uniqueIndex, text, integer, boolean, time, content, label }: ColumnKit,
  owner: OwnerColumns,
) {
  const folders = table(
    "folders",
    {
      id: text().primaryKey(),
      ...owner(),
      name: content<string>().notNull(),
      createdAt: time().notNull(),
      /** Null for a plain folder. With any, even empty ones, it is a project. */
      settings: content<ConversationSettings>(),
      /** The model that a chat begins with here. */
      model: text(),
    },
    (row) => [index("folders_by_user").on(row.userId)],
  );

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
      /** The leaf and its siblings are replies of several models, of which the user has yet to pick one. */
      comparing: boolean().notNull().default(false),
      pinned: boolean().notNull().default(false),
      archived: boolean().notNull().default(false),
      folderId: text().references(() => folders.id, { onDelete: "set null" }),
      /** Identifies an imported conversation in any export file, so that a second import recognizes it. */
      origin: label(),
      createdAt: time().notNull(),
      /** The time of the last turn. The history is sorted by this. */
      updatedAt: time().notNull(),
      /** The time of the last change of any kind. Other instances poll this when they get no live events. */
      changedAt: time().notNull(),
      deletedAt: time(),
      settings: content<ConversationSettings>(),
      /** The latest job that was queued to summarize the conversation. */
      summaryJobId: text(),
      /** A schedule produced the conversation, and the user has not opened it yet. */
      unread: boolean().notNull().default(false),
      /** Set, with `deletedAt`, while it is written or deleted in many transactions. It is then not even in the trash. */
      busySince: time(),
    },
    (row) => [
      index("conversations_by_recency").on(row.userId, row.workspaceId, row.archived, row.updatedAt, row.id),
      index("conversations_by_pin").on(row.userId, row.workspaceId, row.archived, row.pinned, row.updatedAt, row.id),
      index("conversations_by_folder").on(
        row.folderId,
        row.userId,
        row.workspaceId,
        row.archived,
        row.updatedAt,
        row.id,
      ),
      uniqueIndex("conversations_by_origin").on(row.origin, row.userId, row.workspaceId),
      index("conversations_by_change").on(row.userId, row.changedAt),
      index("conversations_by_deletion")
        .on(row.deletedAt)
        .where(sql`deleted_at is not null`),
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
      /** Identifies an imported message, like `conversations.origin`. */
      origin: label(),
      createdAt: time().notNull(),
      outcome: content<Outcome>(),
      parts: content<Part[]>().notNull(),
      summary: content<Summary>(),
      /** When the user last switched away from the branch that ended here. */
      leftAt: time(),
      rating: text().$type<Rating>(),
      /** The user wrote the text of this version of a reply. */
      edited: boolean().notNull().default(false),
    },
    (row) => [
      index("messages_by_depth").on(row.conversationId, row.depth),
      index("messages_with_summary")
        .on(row.conversationId, row.depth)
        .where(sql`summary is not null`),
    ],
  );

  /** Messages that wait for the reply before them. A row becomes a message with the same id. */
  const queuedMessages = table(
    "queued_messages",
    {
      id: text().primaryKey(),
      conversationId: text()
        .notNull()
        .references(() => conversations.id, { onDelete: "cascade" }),
      state: text().$type<QueuedState>().notNull(),
      /** Rises with each message that joins the conversation's queue. */
      position: integer().notNull(),
      turn: content<QueuedTurn>().notNull(),
      /** Why it could not be sent. */
      error: content<Failure>(),
      createdAt: time().notNull(),
    },
    (row) => [index("queued_by_conversation").on(row.conversationId, row.position)],
  );

  return { folders, conversations, messages, queuedMessages };
}
