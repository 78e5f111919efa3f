import { and, asc, between, desc, eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type MessageRow, readBranch, requireMessage } from "./branch";
import { changeConversation, requireConversation } from "./conversations";

const DEPTHS_AT_ONCE = 1000;

/** Notes that the user is leaving a branch, so that coming back to any message above leads here again. */
export async function leaveBranch(transaction: Transaction, leafId: string | null): Promise<void> {
  const { messages } = database().tables;
  if (leafId) await transaction.update(messages).set({ leftAt: new Date() }).where(eq(messages.id, leafId));
}

/** The end of the branch through a message that the user saw last, or else of the newest. */
async function leafBelow(top: MessageRow): Promise<string> {
  const { query, tables } = database();
  const { id, parentId, conversationId, createdAt, leftAt, depth } = tables.messages;
  const descendants = new Set<string | null>([top.id]);
  let leaf: Pick<MessageRow, "id" | "createdAt" | "leftAt"> = top;
  for (let above = top.depth; ; above += DEPTHS_AT_ONCE) {
    const deeper = await query
      .select({ id, parentId, createdAt, leftAt })
      .from(tables.messages)
      .where(and(eq(conversationId, top.conversationId), between(depth, above + 1, above + DEPTHS_AT_ONCE)))
      .orderBy(asc(depth), desc(id));
    for (const message of deeper) {
      if (!descendants.has(message.parentId)) continue;
      descendants.add(message.id);
      const isLater = (message.leftAt ?? message.createdAt) > (leaf.leftAt ?? leaf.createdAt);
      if (message.parentId === leaf.id || isLater) leaf = message;
    }
    if (deeper.length < DEPTHS_AT_ONCE) return leaf.id;
  }
}

/** Switches to the branch that runs through a message. The leaf stays as it is if the current branch has the message. */
export async function selectVersion(actor: Owner, conversationId: string, messageId: string): Promise<void> {
  const { query } = database();
  await requireConversation(actor, conversationId);
  const message = await requireMessage(query, conversationId, messageId);
  const { id, depth, model } = message;
  const newLeafId = await leafBelow(message);
  await database().transaction(async (transaction) => {
    const { leafId, comparing } = await changeConversation(transaction, actor, conversationId);
    const below = leafId ? (await requireMessage(transaction, conversationId, leafId)).depth - depth : -1;
    // Picking a reply from a comparison makes its model the conversation's model.
    if (comparing && model) await changeConversation(transaction, actor, conversationId, { comparing: false, model });
    const isOnCurrentBranch = below >= 0 && (await readBranch(transaction, leafId, 1, below))[0]?.id === id;
    if (isOnCurrentBranch) return;
    await leaveBranch(transaction, leafId);
    await changeConversation(transaction, actor, conversationId, { leafId: newLeafId, comparing: false });
  });
}
