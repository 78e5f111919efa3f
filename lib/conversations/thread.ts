import { and, asc, between, eq } from "drizzle-orm";
import type { Owner } from "@/lib/accounts/actor";
import { database } from "@/lib/storage/database";
import { type MessageRow, readBranch, requireMessage } from "./branch";
import { type Conversation, requireConversation, toConversation } from "./conversations";

export interface ThreadMessage extends Omit<MessageRow, "conversationId" | "depth" | "createdAt"> {
  createdAt: string;
  /** The ids of this message and its siblings, oldest first. */
  versions: string[];
}

/** A stretch of the current branch, oldest first. There is more above it if its first message has a parent. */
export interface Thread {
  conversation: Conversation;
  messages: ThreadMessage[];
}

export const THREAD_PAGE_SIZE = 50;

/** With no `limit`, the whole branch. With `before`, the stretch above that message. */
export async function readThread(
  actor: Owner,
  id: string,
  { limit, before }: { limit?: number; before?: string } = {},
): Promise<Thread> {
  const {
    query,
    tables: { messages },
  } = database();
  const conversation = await requireConversation(actor, id);
  const rows = await readBranch(
    query,
    before ? (await requireMessage(query, id, before)).parentId : conversation.leafId,
    limit,
  );
  const neighbours = await query
    .select({ id: messages.id, parentId: messages.parentId })
    .from(messages)
    .where(and(eq(messages.conversationId, id), between(messages.depth, rows[0]?.depth ?? 0, rows.at(-1)?.depth ?? 0)))
    .orderBy(asc(messages.createdAt), asc(messages.id));
  const siblings = Map.groupBy(neighbours, (message) => message.parentId);
  return {
    conversation: toConversation(conversation),
    messages: rows.map(({ id, parentId, role, status, model, runId, outcome, parts, createdAt }) => ({
      id,
      parentId,
      role,
      status,
      model,
      runId,
      outcome,
      parts,
      createdAt: createdAt.toISOString(),
      versions: siblings.get(parentId)?.map((sibling) => sibling.id) ?? [id],
    })),
  };
}
