import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { conversationTables } from "./conversations";
import type { runTables } from "./runs";
import type { taskTables } from "./tasks";

type Holders = ReturnType<typeof conversationTables> & ReturnType<typeof runTables> & ReturnType<typeof taskTables>;

export function blobTables(
  { table, index, uniqueIndex, primaryKey, text, integer, boolean, time, bytes }: ColumnKit,
  owner: OwnerColumns,
  { conversations, runs, tasks }: Holders,
) {
  /** A large JSON value, such as a tool's result, that is stored apart from its message. */
  const blobs = table(
    "blobs",
    {
      id: text().primaryKey(),
      ...owner(),
      /** A blob is written and deleted in many small transactions. Treat it as absent while this is false. */
      whole: boolean().notNull(),
      createdAt: time().notNull(),
    },
    (row) => [index("blobs_by_user").on(row.userId)],
  );
  const blobId = () =>
    text()
      .notNull()
      .references(() => blobs.id, { onDelete: "cascade" });

  /** The value's JSON in UTF-8. `position` counts bytes. */
  const blobChunks = table(
    "blob_chunks",
    { blobId: blobId(), position: integer().notNull(), data: bytes().notNull() },
    (row) => [primaryKey({ columns: [row.blobId, row.position] })],
  );

  /** Each row names one holder. A blob lives as long as any holder does. */
  const blobLinks = table(
    "blob_links",
    {
      blobId: blobId(),
      conversationId: text().references(() => conversations.id, { onDelete: "cascade" }),
      runId: text().references(() => runs.id, { onDelete: "cascade" }),
      taskId: text().references(() => tasks.id, { onDelete: "cascade" }),
    },
    (row) => [
      index("blob_links_by_blob").on(row.blobId),
      uniqueIndex("blob_links_by_conversation").on(row.conversationId, row.blobId),
      uniqueIndex("blob_links_by_run").on(row.runId, row.blobId),
      uniqueIndex("blob_links_by_task").on(row.taskId, row.blobId),
    ],
  );

  return { blobs, blobChunks, blobLinks };
}
