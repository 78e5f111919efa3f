import type { Preferences } from "@/lib/base/domain/steering";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function libraryTables(
  { table, index, uniqueIndex, primaryKey, text, integer, time, content, boolean, label }: ColumnKit,
  owner: OwnerColumns,
) {
  /** Whatever has a name and versions, such as a template or a persona. */
  const documents = table(
    "documents",
    {
      id: text().primaryKey(),
      ...owner(),
      kind: text().notNull(),
      /** A hash of the lower-cased name. The name itself is in `body`, which SQL cannot compare. */
      nameKey: label().notNull(),
      version: integer().notNull(),
      createdAt: time().notNull(),
      updatedAt: time().notNull(),
      body: content<{ name: string }>().notNull(),
      /** The name under which a plan or a persona is offered as a tool. */
      toolName: label(),
      shared: boolean().notNull().default(false),
    },
    (row) => [
      uniqueIndex("documents_by_name").on(row.userId, row.workspaceId, row.kind, row.nameKey),
      index("documents_by_tool").on(row.userId, row.workspaceId, row.toolName),
      index("documents_shared").on(row.workspaceId, row.shared, row.kind),
    ],
  );

  const documentVersions = table(
    "document_versions",
    {
      documentId: text()
        .notNull()
        .references(() => documents.id, { onDelete: "cascade" }),
      version: integer().notNull(),
      createdAt: time().notNull(),
      body: content<{ name: string }>().notNull(),
    },
    (row) => [primaryKey({ columns: [row.documentId, row.version] })],
  );

  /** Which built-in documents each user has been given, even if the user has since changed or deleted them. */
  const seeds = table("seeds", { ...owner(), key: text().notNull() }, (row) => [
    primaryKey({ columns: [row.userId, row.workspaceId, row.key] }),
  ]);

  const preferences = table("preferences", { ...owner(), value: content<Preferences>().notNull() }, (row) => [
    primaryKey({ columns: [row.userId, row.workspaceId] }),
  ]);

  const facts = table(
    "facts",
    { id: text().primaryKey(), ...owner(), createdAt: time().notNull(), text: content<string>().notNull() },
    (row) => [index("facts_by_user").on(row.userId)],
  );

  return { documents, documentVersions, seeds, preferences, facts };
}
