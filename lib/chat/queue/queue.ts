import { and, eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { QueuedTurn } from "@/lib/base/domain/queued-turn";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { linkFiles } from "@/lib/content/files/attached";
import { changeConversation, requireConversation } from "@/lib/conversations/conversations";
import { transactInTurn } from "@/lib/conversations/in-turn";
import { MAX_QUEUED_MESSAGES } from "@/lib/conversations/limits";
import { type QueuedMessage, type QueuedRow, readQueue, toQueuedMessage } from "@/lib/conversations/queued-messages";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { stopRuns } from "@/lib/runs/waiting-runs";
import { checkQuestion } from "../turns";
import { isReplying, openRepliesOf, requestsOf } from "./queued-turns";
import { wakeSender } from "./wake-sender";

const alreadyGone = (): ParlorError =>
  new ParlorError("NOT_FOUND", "This message is no longer queued. It has been sent or withdrawn.");

export async function listQueue(actor: Owner, conversationId: string): Promise<QueuedMessage[]> {
  await requireConversation(actor, conversationId);
  return (await readQueue(database().query, conversationId)).map(toQueuedMessage);
}

/** Changes a conversation's queue under the conversation's lock, which sending takes too. */
function inQueue<Value>(
  actor: Owner,
  conversationId: string,
  work: (transaction: Transaction, queue: QueuedRow[]) => Promise<Value>,
): Promise<Value> {
  return transactInTurn(conversationId, async (transaction) => {
    await changeConversation(transaction, actor, conversationId);
    transaction.afterCommit(wakeSender);
    return work(transaction, await readQueue(transaction, conversationId));
  });
}

function requireQueued(queue: QueuedRow[], id: string): QueuedRow {
  const row = queue.find((each) => each.id === id);
  if (!row) throw alreadyGone();
  return row;
}

/**
 * Adds a message that is sent when the reply under way is complete, or at once if there is none. What sending would
 * refuse is refused now. Queueing the same id again changes nothing, even after it has been sent.
 */
export async function queueMessage(
  actor: Owner,
  conversationId: string,
  id: string,
  given: Omit<QueuedTurn, "via">,
): Promise<QueuedMessage> {
  const { queuedMessages, messages } = database().tables;
  const { keyId, meter } = actor.via ?? {};
  const via = { keyId, meter: meter && { limit: meter.limit, endUserLimit: meter.endUserLimit } };
  const turn = { ...given, via };
  const conversation = await requireConversation(actor, conversationId);
  const { parts } = await checkQuestion(actor, conversationId, conversation, requestsOf(turn, id), turn);

  return inQueue(actor, conversationId, async (transaction, queue) => {
    const isNext = queue.length === 0 && !(await isReplying(transaction, conversationId));
    const position = Math.max(0, ...queue.map((each) => each.position)) + 1;
    const state = isNext ? "due" : "waiting";
    const row: QueuedRow = { id, conversationId, state, position, turn, error: null, createdAt: new Date() };
    const sent = await transaction
      .select({ id: messages.id })
      .from(messages)
      .where(and(eq(messages.id, id), eq(messages.conversationId, conversationId)));
    if (sent.length > 0 || queue.some((each) => each.id === id)) return toQueuedMessage(row);
    if (queue.length >= MAX_QUEUED_MESSAGES)
      throw new ParlorError("CONFLICT", `At most ${MAX_QUEUED_MESSAGES} messages can wait. Withdraw one first.`);
    const added = await transaction.insert(queuedMessages).values(row).onConflictDoNothing().returning();
    if (added.length === 0)
      throw new ParlorError("CONFLICT", "That message id is taken. Reload the page and send again.");
    await linkFiles(transaction, [{ conversationId, parts }]);
    return toQueuedMessage(row);
  });
}

async function update(transaction: Transaction, row: QueuedRow, fields: Partial<QueuedRow>): Promise<QueuedMessage> {
  const { queuedMessages } = database().tables;
  await transaction.update(queuedMessages).set(fields).where(eq(queuedMessages.id, row.id));
  return toQueuedMessage({ ...row, ...fields });
}

export async function changeQueued(
  actor: Owner,
  conversationId: string,
  id: string,
  { content, paused }: { content?: string; paused?: boolean },
): Promise<QueuedMessage> {
  const conversation = await requireConversation(actor, conversationId);
  if (content !== undefined) {
    const { turn } = requireQueued(await readQueue(database().query, conversationId), id);
    await checkQuestion(actor, conversationId, conversation, requestsOf(turn, id), { ...turn, text: content });
  }
  return inQueue(actor, conversationId, async (transaction, queue) => {
    const row = requireQueued(queue, id);
    const wantedState = paused ? "paused" : "waiting";
    return update(transaction, row, {
      turn: { ...row.turn, text: content ?? row.turn.text },
      state: paused === undefined ? row.state : wantedState,
      error: content === undefined && paused !== false ? row.error : null,
    });
  });
}

/** Stops the reply under way, if there is one, and sends this message next. */
export function sendQueuedNow(actor: Owner, conversationId: string, id: string): Promise<QueuedMessage> {
  return inQueue(actor, conversationId, async (transaction, queue) => {
    const row = requireQueued(queue, id);
    await stopRuns(transaction, openRepliesOf(conversationId));
    return update(transaction, row, { state: "due", error: null });
  });
}

export function withdrawQueued(actor: Owner, conversationId: string, id: string): Promise<void> {
  const { queuedMessages } = database().tables;
  return inQueue(actor, conversationId, async (transaction, queue) => {
    await transaction.delete(queuedMessages).where(eq(queuedMessages.id, requireQueued(queue, id).id));
  });
}
