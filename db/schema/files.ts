import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function fileTables(
  { table, index, primaryKey, text, integer, time, content, bytes }: ColumnKit,
  owner: OwnerColumns,
) {
  const files = table(
    "files",
    {
      id: text().primaryKey(),
      ...owner(),
      size: integer().notNull(),
      mediaType: text().notNull(),
      createdAt: time().notNull(),
      name: content<string>().notNull(),
    },
    (row) => [index("files_by_recency").on(row.userId, row.createdAt)],
  );

  const fileChunks = table(
    "file_chunks",
    {
      fileId: text()
        .notNull()
        .references(() => files.id, { onDelete: "cascade" }),
      position: integer().notNull(),
      data: bytes().notNull(),
    },
    (row) => [primaryKey({ columns: [row.fileId, row.position] })],
  );

  return { files, fileChunks };
}
