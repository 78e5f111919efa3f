import { and, asc, eq, gte, sql } from "drizzle-orm";
import type { Queries, Transaction } from "@/db/database";
import type { Failure } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { isUnderWay, usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { addToIndex, findableMessage, reindexMessage } from "@/lib/content/message-search/search-index";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import type { Ending } from "./run";
import type { RunInfo, RunRow } from "./run-info";

export const INTERRUPTED: Failure = {
  code: "GENERATION_FAILED",
  message: "Parlor stopped before this reply was finished. The text so far is kept: continue it, or try again.",
  details: { cause: "interrupted" },
};

/** The ending of a run whose process died before it could save one. */
export const ABANDONED: Ending = {
  status: "interrupted",
  outcome: {
    finishReason: null,
    error: INTERRUPTED,
    usage: usageOf(),
    warnings: [],
    firstTokenMs: null,
    durationMs: null,
  },
};

interface Checkpoint {
  runId: string;
  position: number;
  parts: Part[];
}

export async function appendCheckpoints(transaction: Transaction, rows: Checkpoint[]): Promise<void> {
  const { engine, tables } = database();
  const { checkpoints } = tables;
  // Pass all rows as one JSON parameter: with a parameter per cell, building the statement costs more than running it.
  const json = JSON.stringify(
    rows.map(({ runId, position, parts }) => [runId, position, checkpoints.parts.mapToDriverValue(parts)]),
  );
  const elements = engine === "sqlite" ? sql`json_each(${json})` : sql`json_array_elements(${json}::json)`;
  await transaction
    .insert(checkpoints)
    // Without `where true`, SQLite would parse the following ON CONFLICT as a join's ON clause.
    .select(sql`select value ->> 0, cast(value ->> 1 as integer), value ->> 2 from ${elements} where true`)
    // If a commit's acknowledgement was lost, its position is written again, along with any parts added since.
    .onConflictDoUpdate({ target: [checkpoints.runId, checkpoints.position], set: { parts: sql`excluded.parts` } });
}

/** Adds a run's checkpoints from `position` on to `log`. Returns the position of the last one. */
export async function readCheckpoints(queries: Queries, runId: string, log: ReplyLog, position = 0): Promise<number> {
  const { checkpoints } = database().tables;
  const rows = await queries
    .select()
    .from(checkpoints)
    .where(and(eq(checkpoints.runId, runId), gte(checkpoints.position, position)))
    .orderBy(asc(checkpoints.position));
  for (const row of rows) log.appendAt(row.position, row.parts);
  return rows.at(-1)?.position ?? position;
}

/** All that the database holds of a run's reply. */
export async function readStoredLog(queries: Queries, run: RunRow): Promise<ReplyLog> {
  const { messages } = database().tables;
  const [holder] = run.messageId
    ? await queries.select({ parts: messages.parts }).from(messages).where(eq(messages.id, run.messageId))
    : [run];
  const log = new ReplyLog(holder?.parts ?? []);
  if (run.status === "streaming") await readCheckpoints(queries, run.id, log);
  return log;
}

/** Every writer locks a conversation before its runs. The fixed order prevents deadlocks. */
export async function lockConversationOf(
  transaction: Transaction,
  { conversationId }: Pick<RunInfo, "conversationId">,
): Promise<void> {
  const { conversations } = database().tables;
  if (conversationId)
    await transaction.update(conversations).set({ changedAt: new Date() }).where(eq(conversations.id, conversationId));
}

/**
 * Saves the whole reply and drops its checkpoints, when a run pauses, records a decision or resumes. The caller has
 * locked its conversation.
 */
export async function foldReply(
  transaction: Transaction,
  run: RunInfo,
  log: ReplyLog,
  fields: Partial<RunRow> & { status: "streaming" | "waiting" },
): Promise<void> {
  const { runs, messages, checkpoints } = database().tables;
  const { id, messageId, conversationId } = run;
  const parts = log.since(0);
  await transaction
    .update(runs)
    .set({ ...fields, foldedLength: log.length, parts: messageId ? null : parts })
    .where(eq(runs.id, id));
  await transaction.delete(checkpoints).where(eq(checkpoints.runId, id));
  if (!messageId) return;
  await transaction.update(messages).set({ status: fields.status, parts }).where(eq(messages.id, messageId));
  transaction.afterCommit(() => announceChange(run, conversationId));
}

/** Saves a finished reply into its message, or into its run if it has no message, and drops its checkpoints. */
export async function saveEnding(
  transaction: Transaction,
  run: RunInfo,
  { status, outcome }: Ending,
  parts: Part[],
): Promise<void> {
  const { runs, messages, checkpoints } = database().tables;
  const { id, messageId, conversationId } = run;
  const endedAt = new Date();
  await lockConversationOf(transaction, run);
  await transaction
    .update(runs)
    .set({ status, outcome, endedAt, instanceId: null, leaseUntil: null, pause: null, parts: messageId ? null : parts })
    .where(eq(runs.id, id));
  await transaction.delete(checkpoints).where(eq(checkpoints.runId, id));
  if (!messageId || !conversationId) return;
  const thisMessage = eq(messages.id, messageId);
  const [before] = await transaction
    .select({ status: messages.status, createdAt: messages.createdAt })
    .from(messages)
    .where(thisMessage);
  await transaction.update(messages).set({ status, outcome, parts }).where(thisMessage);
  const message = before && { id: messageId, conversationId, createdAt: before.createdAt, parts };
  // A reply that was marked as abandoned, but whose process then finished it, is already in the search index.
  if (message) {
    if (isUnderWay(before.status)) await addToIndex(transaction, run, [findableMessage(message)]);
    else await reindexMessage(transaction, run, message);
  }
  transaction.afterCommit(() => announceChange(run, conversationId));
}

export function endingOf({ status, outcome }: Pick<RunRow, "status" | "outcome">): Ending | undefined {
  return outcome && !isUnderWay(status) ? { status, outcome } : undefined;
}
