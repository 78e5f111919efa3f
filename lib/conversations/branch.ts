import { and, asc, eq, type SQL, sql } from "drizzle-orm";
import type { Queries } from "@/db/database";
import type { Tables } from "@/db/schema";
import { notFound } from "@/lib/base/errors/parlor-error";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";

export type MessageRow = Tables["messages"]["$inferSelect"];

const PAGE_SIZE = 200;
const WHOLE = 2 ** 30;

/**
 * Selects the ids of a stretch of a branch, which ends early before a message that would take it past `maxBytes`. It
 * always has the leaf. In further conditions, `length` is the distance from the leaf, from 1.
 */
function chainOf(leafId: string, limit: number, skip: number, maxBytes?: number): SQL {
  const sizeOf = (parts: string): SQL => sql.raw(maxBytes ? `octet_length(${parts})` : "0");
  return sql`with recursive chain(id, parent_id, length, bytes) as (
      select id, parent_id, 1, ${sizeOf("parts")} from messages where id = ${leafId}
      union all
      select above.id, above.parent_id, chain.length + 1, chain.bytes + ${sizeOf("above.parts")}
      from messages above join chain on above.id = chain.parent_id
      where chain.length < ${skip + limit} and chain.bytes + ${sizeOf("above.parts")} <= ${maxBytes ?? 0}
    ) select id from chain where length > ${skip}`;
}

/** As `readBranch`, in one query. */
export async function readBranchPage(
  queries: Queries,
  leafId: string,
  limit: number,
  { skip = 0, maxBytes }: { skip?: number; maxBytes?: number } = {},
): Promise<MessageRow[]> {
  const { messages } = database().tables;
  const rows = await queries
    .select()
    .from(messages)
    .where(sql`${messages.id} in (${chainOf(leafId, limit, skip, maxBytes)})`)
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
  for (const { id } of ends) yield await readBranchPage(queries, id, PAGE_SIZE);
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
    const page = await readBranchPage(queries, next, Math.min(left, PAGE_SIZE), {
      skip: pages.length === 0 ? skip : 0,
    });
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
