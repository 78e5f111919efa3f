import { and, asc, type Column, eq, gt, lte, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { MAX_INLINE_LENGTH } from "@/lib/base/message/large-values";
import type { Part } from "@/lib/base/message/part";
import { log, loggable } from "@/lib/base/process/log";
import { sweep } from "@/lib/base/process/sweep";
import { type BlobHolder, linkBlobs, storeLargeParts } from "@/lib/content/blobs/store-blobs";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { claimValue, readValue } from "@/lib/platform/storage/installation-values";

const ROWS_AT_ONCE = 5000;

/** The ids of the rows whose parts are long, from a scan in pages, because PostgreSQL limits a statement's time. */
async function* longRows(table: Tables["messages" | "runs"]): AsyncGenerator<string> {
  const { query } = database();
  for (let after = ""; ;) {
    const later = gt(table.id, after);
    const [last] = await query
      .select({ id: table.id })
      .from(table)
      .where(later)
      .orderBy(asc(table.id))
      .limit(1)
      .offset(ROWS_AT_ONCE);
    const inPage = and(later, last && lte(table.id, last.id));
    for (const { id } of await query
      .select({ id: table.id })
      .from(table)
      .where(and(inPage, isLong(table.parts))))
      yield id;
    if (!last) return;
    after = last.id;
  }
}

const isLong = (parts: Column): SQL => sql`octet_length(${parts}) > ${sql.raw(String(MAX_INLINE_LENGTH))}`;

/** Stores the large values of `parts` apart. `save` gets the new parts, unless there is nothing to move. */
async function move(
  owner: Owner,
  holder: BlobHolder,
  parts: Part[],
  save: (transaction: Transaction, parts: Part[]) => Promise<unknown>,
): Promise<void> {
  const moved = await storeLargeParts(owner, parts);
  if (moved === parts) return;
  await database().transaction(async (transaction) => {
    await save(transaction, moved);
    await linkBlobs(transaction, owner, holder, moved);
  });
}

async function moveFromMessage(id: string): Promise<void> {
  const { query, tables } = database();
  const { messages, conversations } = tables;
  const { conversationId, parts, status } = messages;
  const [row] = await query
    .select({ conversationId, parts, status, userId: conversations.userId, workspaceId: conversations.workspaceId })
    .from(messages)
    .innerJoin(conversations, eq(conversations.id, conversationId))
    .where(eq(messages.id, id));
  if (!row) return;
  const isUnchanged = and(eq(messages.id, id), eq(status, row.status));
  await move(row, { conversationId: row.conversationId }, row.parts, (transaction, moved) =>
    transaction.update(messages).set({ parts: moved }).where(isUnchanged),
  );
}

async function moveFromRun(id: string): Promise<void> {
  const { query, tables } = database();
  const { runs } = tables;
  const [run] = await query.select().from(runs).where(eq(runs.id, id));
  if (!run?.parts) return;
  const isUnchanged = and(eq(runs.id, id), eq(runs.status, run.status));
  await move(run, { runId: id }, run.parts, (transaction, parts) =>
    transaction.update(runs).set({ parts }).where(isUnchanged),
  );
}

async function moveFromCheckpoint({ runId, position }: { runId: string; position: number }): Promise<void> {
  const { query, tables } = database();
  const { runs, checkpoints } = tables;
  const thisOne = and(eq(checkpoints.runId, runId), eq(checkpoints.position, position));
  const [run] = await query.select().from(runs).where(eq(runs.id, runId));
  const [checkpoint] = await query.select().from(checkpoints).where(thisOne);
  if (!run || !checkpoint) return;
  const holder = run.conversationId ? { conversationId: run.conversationId } : { runId };
  await move(run, holder, checkpoint.parts, (transaction, parts) =>
    transaction.update(checkpoints).set({ parts }).where(thisOne),
  );
}

/**
 * Moves the large tool results that version 0.1.0 stored inside messages into blobs, once. This is no SQL migration,
 * because messages may be encrypted. A result that stays where it is still opens, so a row that fails is only reported.
 */
export async function moveLargeResults(): Promise<void> {
  if (await readValue("resultsMoved")) return;
  const { query, tables } = database();
  const { messages, runs, checkpoints } = tables;
  const { runId, position } = checkpoints;
  const moves = [
    async () =>
      sweep(
        await query.select({ runId, position }).from(checkpoints).where(isLong(checkpoints.parts)),
        moveFromCheckpoint,
      ),
    async () => sweep(await Array.fromAsync(longRows(messages)), moveFromMessage),
    async () => sweep(await Array.fromAsync(longRows(runs)), moveFromRun),
  ];
  try {
    await sweep(moves, (each) => each());
    await claimValue("resultsMoved", "yes");
  } catch (error) {
    log().warn({ error: loggable(error) }, "some large tool results could not be moved; the next start tries again");
  }
}
