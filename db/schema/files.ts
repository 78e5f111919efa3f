import type { FileDetails, FileKind, Passage } from "@/lib/base/domain/file";
import type { Failure } from "@/lib/base/message/outcome";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { conversationTables } from "./conversations";

export function fileTables(
  {
    table,
    index,
    uniqueIndex,
    primaryKey,
    text,
    integer,
    bigInteger,
    boolean,
    time,
    content,
    bytes,
    vector,
    label,
  }: ColumnKit,
  owner: OwnerColumns,
  { conversations, messages, folders }: ReturnType<typeof conversationTables>,
) {
  const files = table(
    "files",
    {
      id: text().primaryKey(),
      ...owner(),
      /** The high bits of its passages' ids. */
      number: bigInteger().notNull(),
      /** A file is written and deleted in many small transactions. Treat it as absent while this is false. */
      whole: boolean().notNull(),
      size: integer().notNull(),
      hash: label().notNull(),
      kind: text().$type<FileKind>().notNull(),
      mediaType: text().notNull(),
      tokens: integer().notNull(),
      /** Three counts of passages: all, `indexed` for keyword search, and `embedded` by the model `embeddedWith`. */
      passages: integer().notNull(),
      indexed: integer().notNull(),
      embedded: integer().notNull(),
      embeddedWith: text(),
      dimensions: integer(),
      createdAt: time().notNull(),
      name: content<string>().notNull(),
      details: content<FileDetails>().notNull(),
    },
    (row) => [
      index("files_by_recency").on(row.userId, row.createdAt),
      index("files_by_hash").on(row.hash),
      uniqueIndex("files_by_number").on(row.number),
    ],
  );
  const fileId = () =>
    text()
      .notNull()
      .references(() => files.id, { onDelete: "cascade" });

  const fileChunks = table(
    "file_chunks",
    {
      fileId: fileId(),
      form: text().$type<"original" | "scaled">().notNull(),
      position: integer().notNull(),
      data: bytes().notNull(),
    },
    (row) => [primaryKey({ columns: [row.fileId, row.form, row.position] })],
  );

  /** db/passage-index.ts maintains the keyword index of these rows. */
  const passages = table(
    "passages",
    { id: bigInteger().primaryKey(), fileId: fileId(), body: content<Passage>().notNull() },
    (row) => [index("passages_by_file").on(row.fileId)],
  );

  const passageVectors = table(
    "passage_vectors",
    {
      id: bigInteger()
        .primaryKey()
        .references(() => passages.id, { onDelete: "cascade" }),
      model: text().notNull(),
      dimensions: integer().notNull(),
      /** A hash of the owner, the model and the text, so that an identical passage is not embedded again. */
      hash: label().notNull(),
      vector: vector().notNull(),
    },
    (row) => [index("passage_vectors_by_hash").on(row.hash)],
  );

  const messageVectors = table(
    "message_vectors",
    {
      id: text()
        .primaryKey()
        .references(() => messages.id, { onDelete: "cascade" }),
      ...owner(),
      model: text().notNull(),
      dimensions: integer().notNull(),
      vector: vector().notNull(),
    },
    (row) => [index("message_vectors_by_user").on(row.userId, row.id)],
  );

  const conversationFiles = table(
    "conversation_files",
    {
      conversationId: text()
        .notNull()
        .references(() => conversations.id, { onDelete: "cascade" }),
      fileId: fileId(),
    },
    (row) => [
      primaryKey({ columns: [row.conversationId, row.fileId] }),
      index("conversation_files_by_file").on(row.fileId),
    ],
  );

  const folderFiles = table(
    "folder_files",
    {
      folderId: text()
        .notNull()
        .references(() => folders.id, { onDelete: "cascade" }),
      fileId: fileId(),
      position: integer().notNull(),
    },
    (row) => [primaryKey({ columns: [row.folderId, row.fileId] }), index("folder_files_by_file").on(row.fileId)],
  );

  const collections = table(
    "collections",
    {
      id: text().primaryKey(),
      ...owner(),
      /** The collection's current or latest indexing job. */
      jobId: text(),
      createdAt: time().notNull(),
      name: content<string>().notNull(),
      error: content<Failure>(),
      shared: boolean().notNull().default(false),
    },
    (row) => [index("collections_by_user").on(row.userId)],
  );

  const collectionFiles = table(
    "collection_files",
    {
      collectionId: text()
        .notNull()
        .references(() => collections.id, { onDelete: "cascade" }),
      fileId: fileId(),
      /** A newer file has replaced this one, which stays only until the newer file has reused its vectors. */
      replaced: boolean().notNull(),
    },
    (row) => [
      primaryKey({ columns: [row.collectionId, row.fileId] }),
      index("collection_files_by_file").on(row.fileId),
    ],
  );

  return {
    files,
    fileChunks,
    passages,
    passageVectors,
    messageVectors,
    conversationFiles,
    folderFiles,
    collections,
    collectionFiles,
  };
}
