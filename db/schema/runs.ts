import type { RequestStub } from "@/lib/base/domain/request-record";
import type { Outcome, ReplyStatus } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { ColumnKit } from "../column-kit";
import type { OwnerColumns } from "./accounts";
import type { conversationTables } from "./conversations";

export function runTables(
  { table, index, primaryKey, text, integer, boolean, time, content, label }: ColumnKit,
  owner: OwnerColumns,
  { conversations }: ReturnType<typeof conversationTables>,
) {
  const runs = table(
    "runs",
    {
      id: text().primaryKey(),
      ...owner(),
      purpose: text().$type<"reply" | "title" | "summary" | "extraction">().notNull(),
      conversationId: text().references(() => conversations.id, { onDelete: "cascade" }),
      messageId: text(),
      /** No foreign key: an extraction that a caller waits for is stored only once it has ended. */
      extractionId: text(),
      requestId: text().notNull(),
      model: text().notNull(),
      status: text().$type<ReplyStatus>().notNull(),
      /** The process that produces the run. Null while it waits, and once it has ended. */
      instanceId: text(),
      leaseUntil: time(),
      stopRequested: boolean().notNull(),
      /** When a reader on another instance last followed the run. */
      readAt: time(),
      createdAt: time().notNull(),
      endedAt: time(),
      caller: content<{ metadata?: Record<string, unknown>; user?: string }>(),
      outcome: content<Outcome>(),
      /** The reply of a run that has no message to hold it. */
      parts: content<Part[]>(),
      requests: content<RequestStub[]>(),
      /** The state needed to resume the run, while it waits for an approval. */
      pause: content<unknown>(),
      /** The reply's length when its checkpoints were last merged for a pause. Later checkpoints start there. */
      foldedLength: integer(),
      /** The API key that the run is charged to, and in `taskId` its task. No foreign keys: a run outlives both. */
      keyId: text(),
      taskId: text(),
      /** The name of the plan's step that the run executes. */
      step: content<string>(),
      /** Whether the run counts towards its user's limit on concurrent runs. */
      metered: boolean(),
    },
    (row) => [
      index("runs_by_status").on(row.status, row.instanceId),
      index("runs_by_conversation").on(row.conversationId),
      index("runs_by_extraction").on(row.extractionId),
      index("runs_by_user").on(row.userId, row.status, row.metered),
      index("runs_by_task").on(row.taskId),
    ],
  );

  // No foreign key: one transaction writes the checkpoints of all live runs, and one deleted run must not fail it.
  const checkpoints = table(
    "checkpoints",
    { runId: text().notNull(), position: integer().notNull(), parts: content<Part[]>().notNull() },
    (row) => [primaryKey({ columns: [row.runId, row.position] })],
  );

  /**
   * The texts of requests, chunked by lib/runs/request-records/chunk-tree.ts. A chunk is deleted with the run that
   * first stored it.
   */
  const recordChunks = table(
    "record_chunks",
    {
      /** A conversation, or a run that belongs to none. */
      scope: text().notNull(),
      hash: label().notNull(),
      runId: text()
        .notNull()
        .references(() => runs.id, { onDelete: "cascade" }),
      /** A piece of text, or the hashes of the chunks that make it up. */
      value: content<string | string[]>().notNull(),
    },
    (row) => [primaryKey({ columns: [row.scope, row.hash] }), index("record_chunks_by_run").on(row.runId)],
  );

  return { runs, checkpoints, recordChunks };
}
