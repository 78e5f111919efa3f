import { isDeepStrictEqual } from "node:util";
import { aliasedTable, and, eq, isNull, lt, notExists, or } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { isKeyActive } from "@/lib/access/accounts/api-keys";
import { ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Failure } from "@/lib/base/message/outcome";
import { repeat, type Repeater } from "@/lib/base/process/repeat";
import { sweep } from "@/lib/base/process/sweep";
import { changeConversation } from "@/lib/conversations/conversations";
import { transactInTurn } from "@/lib/conversations/in-turn";
import { type QueuedRow, readQueue } from "@/lib/conversations/queued-messages";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { sendMessage } from "../turns";
import { isReplying, openRepliesOf, requestsOf } from "./queued-turns";
import { queueSenderSlot } from "./wake-sender";

const POLL_MS = 500;

/** Rolls back a sending whose message was changed, withdrawn or sent elsewhere since it was read. */
class Overtaken extends Error {}

/** Rolls back a sending that would follow a reply that was stopped or has failed. */
class ReplyUnfinished extends Error {}

export function startQueueSender(): Repeater {
  const sender = repeat("sending queued messages", POLL_MS, async () => sweep(await findReady(), sendNext));
  queueSenderSlot.set(sender);
  return sender;
}

/** The conversations that have no reply under way, and whose next queued message is not paused. */
function findReady(): Promise<(Owner & { id: string })[]> {
  const { query, tables } = database();
  const { queuedMessages: queued, conversations, runs } = tables;
  const earlier = aliasedTable(queued, "earlier");
  const isFirst = notExists(
    query
      .select({ id: earlier.id })
      .from(earlier)
      .where(and(eq(earlier.conversationId, queued.conversationId), lt(earlier.position, queued.position))),
  );
  return query
    .select({ id: conversations.id, userId: conversations.userId, workspaceId: conversations.workspaceId })
    .from(queued)
    .innerJoin(conversations, eq(conversations.id, queued.conversationId))
    .where(
      and(
        or(eq(queued.state, "due"), and(eq(queued.state, "waiting"), isFirst)),
        isNull(conversations.deletedAt),
        notExists(query.select({ id: runs.id }).from(runs).where(openRepliesOf(queued.conversationId))),
      ),
    );
}

async function sendNext(conversation: Owner & { id: string }): Promise<void> {
  const [row] = await readQueue(database().query, conversation.id);
  if (!row || row.state === "paused") return;
  const { id, conversationId, turn } = row;
  const actor = { ...ownerOf(conversation), via: turn.via };
  try {
    if (turn.via?.keyId && !(await isKeyActive(turn.via.keyId)))
      throw new ParlorError("FORBIDDEN", "The API key that queued this message no longer works.");
    const { text, fileIds, examples } = turn;
    const question = { id, text, fileIds, examples };
    await sendMessage(actor, conversationId, requestsOf(turn, id), question, (transaction, leafId) =>
      takeFromQueue(transaction, row, leafId),
    );
  } catch (error) {
    if (error instanceof Overtaken) return;
    if (error instanceof ReplyUnfinished) return pause(actor, row, null);
    const failure = toFailure(publicError(error, id));
    if (!willPass(failure)) await pause(actor, row, failure);
  }
}

const willPass = ({ code, details }: Failure): boolean =>
  code === "STORAGE_UNAVAILABLE" || code === "CONCURRENT_LIMIT_EXCEEDED" || details?.cause === "shutting-down";

async function isStillNext(transaction: Transaction, row: QueuedRow): Promise<boolean> {
  const [next] = await readQueue(transaction, row.conversationId);
  return isDeepStrictEqual(next, row) && !(await isReplying(transaction, row.conversationId));
}

/** Runs in the transaction that stores the message, so that it is either queued or sent, and never both. */
async function takeFromQueue(transaction: Transaction, row: QueuedRow, leafId: string | null): Promise<void> {
  const { queuedMessages, messages } = database().tables;
  if (!(await isStillNext(transaction, row))) throw new Overtaken();
  const [leaf] = await transaction
    .select({ status: messages.status })
    .from(messages)
    .where(eq(messages.id, leafId ?? ""));
  if (row.state === "waiting" && leaf && leaf.status !== "complete") throw new ReplyUnfinished();
  await transaction.delete(queuedMessages).where(eq(queuedMessages.id, row.id));
}

function pause(actor: Owner, row: QueuedRow, error: Failure | null): Promise<void> {
  const { queuedMessages } = database().tables;
  return transactInTurn(row.conversationId, async (transaction) => {
    await changeConversation(transaction, actor, row.conversationId);
    if (!(await isStillNext(transaction, row))) return;
    await transaction.update(queuedMessages).set({ state: "paused", error }).where(eq(queuedMessages.id, row.id));
  });
}
