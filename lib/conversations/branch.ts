import { and, asc, desc, eq, gt, type SQL, sql } from "drizzle-orm";
import type { Queries } from "@/db/database";
import type { Tables } from "@/db/schema";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import { changeConversation } from "./conversations";

export type MessageRow = Tables["messages"]["$inferSelect"];

const PAGE_SIZE = 200;
const WHOLE = 2 ** 30;

/** Selects the ids of a stretch of a branch. In further conditions, `length` is the distance from the leaf, from 1. */
const chainOf = (leafId: string, limit: number, skip: number): SQL =>
  sql`with recursive chain(id, parent_id, length) as (
      select id, parent_id, 1 from messages where id = ${leafId}
      union all
      select above.id, above.parent_id, chain.length + 1 from messages above join chain on above.id = chain.parent_id
      where chain.length < ${skip + limit}
    ) select id from chain where length > ${skip}`;

async function readPage(queries: Queries, leafId: string, limit: number, skip = 0): Promise<MessageRow[]> {
  const { messages } = database().tables;
  const rows = await queries
    .select()
    .from(messages)
    .where(sql`${messages.id} in (${chainOf(leafId, limit, skip)})`)
    .orderBy(asc(messages.depth));
  return withLiveText(queries, rows);
}

/** The branch that ends at `leafId`, oldest first, in pages that are quick to read. */
export async function* branchPages(queries: Queries, leafId: string): AsyncGenerator<MessageRow[]> {
  const { messages } = database().tables;
  const pageEnds = sql`${chainOf(leafId, WHOLE, 0)} and (length - 1) % ${sql.raw(String(PAGE_SIZE))} = 0`;
  const ends = await queries
    .select({ id: messages.id })
    .from(messages)
    .where(sql`${messages.id} in (${pageEnds})`)
    .orderBy(asc(messages.depth));
  for (const { id } of ends) yield await readPage(queries, id, PAGE_SIZE);
}

/** Walks up from `leafId`, skips `skip` messages, and returns the next `limit` or fewer, oldest first. */
export async function readBranch(
  queries: Queries,
  leafId: string | null,
  limit = WHOLE,
  skip = 0,
): Promise<MessageRow[]> {
  const pages: MessageRow[][] = [];
  for (let next = leafId, left = limit; next && left > 0; left -= PAGE_SIZE) {
    const page = await readPage(queries, next, Math.min(left, PAGE_SIZE), pages.length === 0 ? skip : 0);
    pages.push(page);
    next = page[0]?.parentId ?? null;
  }
  return pages.reverse().flat();
}

/** The caller has checked that the conversation is the actor's. */
export async function requireMessage(queries: Queries, conversationId: string, id: string): Promise<MessageRow> {
  const { messages } = database().tables;
  const [row] = await queries
    .select()
    .from(messages)
    .where(and(eq(messages.id, id), eq(messages.conversationId, conversationId)));
  if (!row) throw notFound("message");
  return row;
}

/**
 * Switches to the branch that runs through a message to its newest descendant. The leaf stays as it is if the current
 * branch already contains the message.
 */
export function selectVersion(actor: Owner, conversationId: string, messageId: string): Promise<void> {
  const { messages } = database().tables;
  return database().transaction(async (transaction) => {
    const { leafId, comparing } = await changeConversation(transaction, actor, conversationId);
    const { id, depth, createdAt, model } = await requireMessage(transaction, conversationId, messageId);
    const below = leafId ? (await requireMessage(transaction, conversationId, leafId)).depth - depth : -1;
    // Picking a reply from a comparison makes its model the conversation's model.
    if (comparing && model) await changeConversation(transaction, actor, conversationId, { comparing: false, model });
    const isOnCurrentBranch = below >= 0 && (await readBranch(transaction, leafId, 1, below))[0]?.id === id;
    if (isOnCurrentBranch) return;
    const deeper = await transaction
      .select({ id: messages.id, parentId: messages.parentId, createdAt: messages.createdAt })
      .from(messages)
      .where(and(eq(messages.conversationId, conversationId), gt(messages.depth, depth)))
      .orderBy(asc(messages.depth), desc(messages.id));
    const descendants = new Set<string | null>([id]);
    let leaf = { id, createdAt };
    for (const message of deeper) {
      if (!descendants.has(message.parentId)) continue;
      descendants.add(message.id);
      if (message.parentId === leaf.id || message.createdAt > leaf.createdAt) leaf = message;
    }
    await changeConversation(transaction, actor, conversationId, { leafId: leaf.id, comparing: false });
  });
}
