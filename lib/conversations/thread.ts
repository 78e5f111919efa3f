import { and, asc, between, eq, inArray } from "drizzle-orm";
import type { Part } from "@/lib/base/message/part";
import { mapYielding } from "@/lib/base/process/yielding";
import type { Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { withLiveText } from "@/lib/runs/runs";
import { type MessageRow, readBranch, requireMessage } from "./branch";
import { type Conversation, type ConversationRow, requireConversation, toConversation } from "./conversations";
import { type QueuedMessage, readQueue, toQueuedMessage } from "./queued-messages";
import { findSummary } from "./summaries";

/** A message as the chat page shows it. */
export interface ThreadMessage extends Omit<
  MessageRow,
  "conversationId" | "depth" | "createdAt" | "origin" | "summary" | "leftAt"
> {
  createdAt: string;
  /** The ids of this message and its siblings, oldest first. */
  versions: string[];
}

/** A page of the current branch, oldest first. There are earlier messages if its first message has a parent. */
export interface Thread {
  conversation: Conversation;
  messages: ThreadMessage[];
  /** Whether the branch has later messages than this page. */
  later: boolean;
  /** While models are being compared: the last message and the other models' replies. Otherwise empty. */
  rivals: ThreadMessage[];
  /** The last message that the branch's summary covers. Absent if there is no summary. */
  summarizedId?: string;
  queued: QueuedMessage[];
}

/** Which page of a branch to read. With neither `before` nor `around`, the last page. */
export interface ThreadPageRequest {
  /** The most messages to return. If absent, there is no limit. */
  limit?: number;
  /** A message id. Reads the messages that precede that message. */
  before?: string;
  /** A message id. Centres the page on that message. Needs `limit`, and is ignored if `before` is given. */
  around?: string;
}

export const THREAD_PAGE_SIZE = 50;

/** Leaves out what can be long, and is not shown with the message. The page reads a document when it is opened. */
function withoutUnshown(part: Part): Part {
  if (part.type === "document") return { ...part, content: "", base: undefined };
  return part.type === "tool_result" ? { ...part, forModel: undefined } : part;
}

/** Reads the end of the current branch, or the page before or around one of its messages. */
export async function readThread(actor: Owner, id: string, stretch: ThreadPageRequest = {}): Promise<Thread> {
  const {
    query,
    tables: { messages },
  } = database();
  const conversation = await requireConversation(actor, id);
  const queue = await readQueue(query, id);
  const rows = await readStretch(conversation, stretch);
  const siblings = new Map<string | null, string[]>();
  for (const page of inBatches(rows)) {
    const neighbours = await query
      .select({ id: messages.id, parentId: messages.parentId })
      .from(messages)
      .where(
        and(eq(messages.conversationId, id), between(messages.depth, page[0]?.depth ?? 0, page.at(-1)?.depth ?? 0)),
      )
      .orderBy(asc(messages.createdAt), asc(messages.id));
    for (const [parentId, group] of Map.groupBy(neighbours, (message) => message.parentId))
      siblings.set(
        parentId,
        group.map((sibling) => sibling.id),
      );
  }
  const toMessage = ({
    conversationId: _conversationId,
    depth: _depth,
    origin: _origin,
    summary: _summary,
    leftAt: _leftAt,
    createdAt,
    ...row
  }: MessageRow): ThreadMessage => ({
    ...row,
    createdAt: createdAt.toISOString(),
    versions: siblings.get(row.parentId) ?? [row.id],
    parts: row.parts.map(withoutUnshown),
  });
  const shown = await mapYielding(rows, toMessage);
  const later = (rows.at(-1)?.id ?? null) !== conversation.leafId;
  const rivalIds = conversation.comparing && !later ? shown.at(-1)?.versions : undefined;
  const rivals = rivalIds
    ? await withLiveText(
        query,
        await query.select().from(messages).where(inArray(messages.id, rivalIds)).orderBy(asc(messages.id)),
      )
    : [];
  const summarizedId = (await findSummary(query, id, conversation.leafId))?.messageId;
  return {
    conversation: toConversation(conversation),
    messages: shown,
    later,
    rivals: rivals.map(toMessage),
    summarizedId,
    queued: queue.map(toQueuedMessage),
  };
}

async function readStretch(
  { id, leafId }: ConversationRow,
  { limit, before, around }: ThreadPageRequest,
): Promise<MessageRow[]> {
  const { query } = database();
  if (before) return readBranch(query, (await requireMessage(query, id, before)).parentId, limit);
  if (!around || !leafId || !limit) return readBranch(query, leafId, limit);
  const below = (await requireMessage(query, id, leafId)).depth - (await requireMessage(query, id, around)).depth;
  return readBranch(query, leafId, limit, Math.max(0, below - Math.floor(limit / 2)));
}
