import type { SharedMessage } from "@/lib/base/domain/share";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { conversationTables } from "./conversations";

export function historyTables(
  { table, index, text, bigInteger, time, content }: ColumnKit,
  owner: OwnerColumns,
  { conversations }: ReturnType<typeof conversationTables>,
) {
  const conversationId = () =>
    text()
      .notNull()
      .references(() => conversations.id, { onDelete: "cascade" });

  const shares = table(
    "shares",
    {
      id: text().primaryKey(),
      ...owner(),
      conversationId: conversationId(),
      createdAt: time().notNull(),
      title: content<string>().notNull(),
      messages: content<SharedMessage[]>().notNull(),
    },
    (row) => [
      index("shares_by_conversation").on(row.conversationId),
      index("shares_by_recency").on(row.userId, row.createdAt),
    ],
  );

  /** A searchable message, or a title if `messageId` is null. db/token-index.ts maintains its tokens. */
  const searchEntries = table(
    "search_entries",
    { id: bigInteger().primaryKey(), conversationId: conversationId(), messageId: text() },
    (row) => [index("search_entries_by_conversation").on(row.conversationId)],
  );

  return { shares, searchEntries };
}
