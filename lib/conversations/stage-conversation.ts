import { and, eq, gt } from "drizzle-orm";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { Queries, Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { database } from "@/lib/platform/storage/database";
import { insertMessages, type NewMessage } from "./insert-messages";
import { DOOMED, purge } from "./purge";

export type NewConversation = Tables["conversations"]["$inferInsert"];

/**
 * Writes a new conversation in short transactions, one for each slice of messages. Nobody sees it until `finish`, which
 * runs in the transaction that reveals it. If anything fails, what was written is deleted.
 */
export async function stageConversation<Result>(
  row: NewConversation,
  slices: Iterable<NewMessage[]> | AsyncIterable<NewMessage[]>,
  finish: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const { query, transaction, tables } = database();
  const { conversations } = tables;
  const isStaged = and(eq(conversations.id, row.id), gt(conversations.busySince, DOOMED.busySince));
  async function change(queries: Queries, fields: Partial<NewConversation>): Promise<void> {
    const changed = await queries.update(conversations).set(fields).where(isStaged).returning({ id: conversations.id });
    if (changed.length === 0) throw notFound("conversation");
  }

  await query.insert(conversations).values({ ...row, origin: null, deletedAt: new Date(), busySince: new Date() });
  try {
    for await (const slice of slices)
      await transaction(async (each) => {
        await change(each, { busySince: new Date() });
        await insertMessages(each, row, slice);
      });
    return await transaction(async (last) => {
      await change(last, { deletedAt: null, busySince: null, changedAt: new Date() });
      return finish(last);
    });
  } catch (error) {
    await purge(isStaged).catch(() => undefined);
    throw error;
  }
}
