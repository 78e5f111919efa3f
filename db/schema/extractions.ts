import type { ExtractionLabel, ExtractionResult, ExtractionSpec, RowInput, Tally } from "@/lib/base/domain/extraction";
import type { Failure } from "@/lib/base/message/outcome";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";

export function extractionTables(
  { table, index, primaryKey, text, integer, boolean, time, content }: ColumnKit,
  owner: OwnerColumns,
) {
  /** One text, or a batch of them. */
  const extractions = table(
    "extractions",
    {
      id: text().primaryKey(),
      ...owner(),
      model: text().notNull(),
      /** The extraction's current or latest job. */
      jobId: text(),
      total: integer().notNull(),
      succeeded: integer().notNull(),
      failed: integer().notNull(),
      /** How many of its rows are doubtful. */
      doubtful: integer().notNull().default(0),
      createdAt: time().notNull(),
      label: content<ExtractionLabel>().notNull(),
      tally: content<Tally>().notNull(),
      /** Why a batch was halted. */
      error: content<Failure>(),
      spec: content<ExtractionSpec>().notNull(),
      /** Set while its rows are written or deleted in many transactions. Treat it as absent then. */
      busySince: time(),
    },
    (row) => [index("extractions_by_recency").on(row.userId, row.createdAt)],
  );

  const extractionRows = table(
    "extraction_rows",
    {
      extractionId: text()
        .notNull()
        .references(() => extractions.id, { onDelete: "cascade" }),
      /** From 1. */
      number: integer().notNull(),
      status: text().$type<"pending" | "completed" | "failed">().notNull(),
      /** Only for a single text: the run that is working on it, and in `progress` its percentage. */
      runId: text(),
      progress: integer(),
      /** It has a value that is not in its text, should be, and has not been corrected. */
      doubtful: boolean().notNull().default(false),
      input: content<RowInput>().notNull(),
      result: content<ExtractionResult>(),
    },
    (row) => [primaryKey({ columns: [row.extractionId, row.number] })],
  );

  return { extractions, extractionRows };
}
