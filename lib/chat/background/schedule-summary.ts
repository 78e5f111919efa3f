import { and, eq, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { WindowUse } from "@/lib/base/domain/request-record";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { History } from "@/lib/chat/write/history";
import { limitsOf } from "@/lib/chat/write/limits";
import type { Writing } from "@/lib/chat/write/writing";
import { tokensOf } from "@/lib/models/prompts/sent-messages";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { storeChunks } from "@/lib/runs/request-records/chunk-store";
import { chunkTree } from "@/lib/runs/request-records/chunk-tree";
import { backgroundContextOf, type Setting } from "./background-call";
import { readBackoff } from "./summary-backoff";
import { summaryJob, type SummaryPayload } from "./summary-job";
import { followOnPrompt, summaryMaxTokens } from "./summary-prompts";

// A summary is written a little before the window is full, so that it is there in time even if the user is quick.
const NEARLY_FULL = 0.85;
const LEAST_SUMMARY_TOKENS = 100;

/** How full the last request and its reply leave the window, in the provider's tokens. */
interface Fullness {
  /** The messages that were sent, and the reply. */
  held: number;
  newest: number;
  /** What messages may take. */
  room: number;
  /** What is left of the whole window. */
  free: number;
  tokenScale: number;
}

/** Counts the reply too. */
const branchLengthOf = ({ unread, messages }: History): number => unread + messages.length + 1;

function fullnessOf(writing: Writing, use: WindowUse): Fullness {
  const { model, window } = limitsOf(writing);
  const { tokenScale = 1 } = model;
  // The provider's count of that request may have corrected the scale since.
  const correction = tokenScale / (use.tokenScale ?? 1);
  const start = (use.system + use.tools) * correction;
  const reply = tokensOf({ role: "assistant", parts: writing.run.log.since(0) }) * tokenScale;
  const held = (use.history + use.newest) * correction + reply;
  const room = Math.min(window?.tokens ?? Infinity, use.contextSize - use.reserved - start);
  return { held, newest: use.newest * correction, room, free: use.contextSize - start - held, tokenScale };
}

/**
 * For a window of messages, which moves with every turn: how many messages a summary should cover so that the next turn
 * loses none. It reaches to the middle of the window, so that one summary lasts for many turns.
 */
function slidingTarget(use: WindowUse, { held, newest, room }: Fullness, most: number, covered: number): number {
  const count = use.messagesSent + 1;
  // Assume that the user's next message is as long as the last one.
  const overflowing = Math.ceil(((held + newest - room) / held) * count);
  const soonDropped = Math.min(count, Math.max(0, count + 1 - most, overflowing));
  const leftOut = use.messagesLeftOut + soonDropped + (soonDropped % 2);
  if (leftOut <= covered) return 0;
  return Math.min(use.messagesLeftOut + count, leftOut + 2 * Math.floor((count - soonDropped) / 4));
}

/** What the job is to do. Undefined while the summary that there is will do. */
function summaryDue(writing: Writing, use: WindowUse): { messages: number; maxTokens?: number } | undefined {
  const { resolved, history } = writing;
  const { model, config } = resolved;
  const covered = history.summary?.messages ?? 0;
  const fullness = fullnessOf(writing, use);
  if (config.window?.messages) {
    const messages = slidingTarget(use, fullness, config.window.messages, covered);
    return messages > 0 ? { messages } : undefined;
  }
  if (use.messagesLeftOut > covered) return { messages: use.messagesLeftOut };

  const { held, newest, room, free, tokenScale } = fullness;
  // A lone turn is kept as long as it fits at all.
  const isDue = use.history > 0 ? held > room * NEARLY_FULL || held + Math.min(newest, room / 4) > room : held > room;
  if (!isDue) return undefined;
  const question = (estimateTokens(followOnPrompt(history.summary?.text, 0)) + 50) * tokenScale;
  const maxTokens = Math.min(summaryMaxTokens(model), Math.floor(free - question));
  const followsOn = maxTokens >= LEAST_SUMMARY_TOKENS && config.window?.as !== "system";
  return { messages: branchLengthOf(history), maxTokens: followsOn ? maxTokens : undefined };
}

/** Enqueues a conversation's one job for summaries. False if it has an active one. The caller has locked its row. */
export async function enqueueUnlessBusy<Payload extends { conversationId: string }>(
  transaction: Transaction,
  type: JobType<Payload>,
  payload: Payload,
): Promise<boolean> {
  const { conversations, jobs } = database().tables;
  const thisConversation = eq(conversations.id, payload.conversationId);
  const [conversation] = await transaction
    .select({ busy: jobs.id })
    .from(conversations)
    .leftJoin(jobs, and(eq(jobs.id, conversations.summaryJobId), inArray(jobs.status, ["queued", "running"])))
    .where(thisConversation);
  if (!conversation || conversation.busy) return false;
  const summaryJobId = await enqueueJob(transaction, type, payload);
  await transaction.update(conversations).set({ summaryJobId }).where(thisConversation);
  return true;
}

/** Has a summary written after the reply `leafId`, if one is due. The caller has locked the conversation's row. */
export async function scheduleSummary(
  transaction: Transaction,
  writing: Writing,
  conversationId: string,
  leafId: string,
): Promise<void> {
  const { run, resolved, history, progress, lastSent } = writing;
  const due = progress.window && summaryDue(writing, progress.window);
  if (!due || !lastSent.draft) return;
  const context = backgroundContextOf(resolved, conversationId);
  const branchLength = branchLengthOf(history);
  const { isWaiting, failures } = await readBackoff(transaction, context, branchLength);
  if (isWaiting) return;

  const { messages, maxTokens } = due;
  const { system, tools, options } = lastSent.draft;
  const { collectionIds, project } = resolved.config;
  const setting: Setting = { system, tools, options, collectionIds, project };
  const tree = chunkTree(JSON.stringify(setting));
  const followOn = maxTokens ? { root: tree.hash, maxTokens } : undefined;
  const isCatchUp = !history.sent && progress.window?.messagesLeftOut !== 0;
  const backoff = { failures, branchLength };
  const payload: SummaryPayload = { ...context, leafId, messages, followOn, isCatchUp, backoff };
  const isEnqueued = await enqueueUnlessBusy(transaction, summaryJob, payload);
  if (isEnqueued && followOn) await storeChunks(transaction, run.info, [tree]);
}
