import { and, eq, isNotNull, lte, sql } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import type { Summary } from "@/lib/base/domain/steering";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { requireMessage } from "./branch";
import { changeConversation, requireConversation } from "./conversations";

export const summaryText = z
  .string()
  .trim()
  .min(1, "A summary cannot be empty")
  .max(100_000, "A summary has at most 100,000 characters");

export const skippedSchema = z
  .object({ from: z.int().min(0), to: z.int().min(0) })
  .describe("The messages, counted from 0, that there were too many of to read unasked. to is not among them.");

/** A summary of a branch's older messages, from the first message up to `messageId`. */
export interface BranchSummary extends Summary {
  /** The last message that the summary covers. The summary is stored on that message's row. */
  messageId: string;
  /** How many messages the summary covers. */
  messages: number;
}

/**
 * The newest summary on the branch that ends at `leafId`. The walk up the branch stops at the first summary, and is
 * skipped if the conversation has none up to `leafDepth`.
 */
export async function findSummary(
  queries: Queries,
  conversationId: string,
  leafId: string | null,
  leafDepth = 2 ** 30,
): Promise<BranchSummary | undefined> {
  const { messages } = database().tables;
  const summarized = isNotNull(messages.summary);
  const any = await queries
    .select({ depth: messages.depth })
    .from(messages)
    .where(and(eq(messages.conversationId, conversationId), summarized, lte(messages.depth, leafDepth)))
    .limit(1);
  if (!leafId || any.length === 0) return undefined;
  const nearest = sql`with recursive chain(id, parent_id, summarized) as (
      select id, parent_id, summary is not null from messages where id = ${leafId}
      union all
      select above.id, above.parent_id, above.summary is not null from messages above join chain on above.id = chain.parent_id
      where not chain.summarized
    ) select id from chain where summarized`;
  const [row] = await queries
    .select({ id: messages.id, depth: messages.depth, summary: messages.summary })
    .from(messages)
    .where(sql`${messages.id} = (${nearest})`);
  return row?.summary ? { ...row.summary, messageId: row.id, messages: row.depth + 1 } : undefined;
}

/** How many of the branch's first `count` messages a summary covers. */
export function coveredBy(summary: BranchSummary | undefined, count: number): number {
  const { from = 0, to = 0 } = summary?.skipped ?? {};
  return Math.min(count, summary?.messages ?? 0) - (Math.min(count, to) - Math.min(count, from));
}

export async function requireSummary(actor: Owner, conversationId: string): Promise<BranchSummary> {
  const { leafId } = await requireConversation(actor, conversationId);
  const summary = await findSummary(database().query, conversationId, leafId);
  if (!summary) throw notFound("summary");
  return summary;
}

/**
 * Replaces the text of the current branch's summary. `messageId` identifies the summary that the caller read. A newer
 * summary would hide the edit, so any newer ones are deleted, to be regenerated from the edited text.
 */
export function editSummary(
  actor: Owner,
  conversationId: string,
  text: string,
  messageId?: string,
): Promise<BranchSummary> {
  const { messages } = database().tables;
  return database().transaction(async (transaction) => {
    const { leafId } = await changeConversation(transaction, actor, conversationId);
    const read = messageId ? await requireMessage(transaction, conversationId, messageId) : undefined;
    let current = await findSummary(transaction, conversationId, leafId);
    while (current && read && current.messages > read.depth + 1) {
      await transaction.update(messages).set({ summary: null }).where(eq(messages.id, current.messageId));
      current = await findSummary(transaction, conversationId, leafId);
    }
    const isAnotherSummary = read && current?.messageId !== read.id;
    if (!current || isAnotherSummary) throw notFound("summary on the current branch");
    const summary = { text, edited: true, skipped: current.skipped };
    await transaction.update(messages).set({ summary }).where(eq(messages.id, current.messageId));
    return { ...current, ...summary };
  });
}
