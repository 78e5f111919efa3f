import type { SharedMessage } from "@/lib/base/domain/share";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { conversationTables } from "./conversations";

export function historyTables(
  { table, index, primaryKey, text, integer, bigInteger, time, content, binary }: ColumnKit,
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
    {
      id: bigInteger().primaryKey(),
      conversationId: conversationId(),
      messageId: text(),
      /** The pack that holds its tokens. Null if the engine's own index does. */
      packId: text(),
    },
    (row) => [index("search_entries_by_conversation").on(row.conversationId)],
  );

  /** The index of the messages that one batch of an import has added. See db/token-packs.ts. */
  const searchPacks = table(
    "search_packs",
    {
      id: text().primaryKey(),
      ...owner(),
      /** The range of its entries' ids. */
      lowest: bigInteger().notNull(),
      highest: bigInteger().notNull(),
      /** Null unless it holds tokens of entries that are gone. Each deletion gives it a new value. */
      staleMark: text(),
      entryIds: binary().notNull(),
    },
    (row) => [index("search_packs_by_user").on(row.userId, row.highest, row.lowest, row.id)],
  );

  const searchBuckets = table(
    "search_buckets",
    {
      packId: text()
        .notNull()
        .references(() => searchPacks.id, { onDelete: "cascade" }),
      bucket: integer().notNull(),
      /** See db/postings.ts. If the database is encrypted, so is each token. */
      postings: binary().notNull(),
    },
    (row) => [primaryKey({ columns: [row.packId, row.bucket] })],
  );

  return { shares, searchEntries, searchPacks, searchBuckets };
}
