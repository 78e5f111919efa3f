import { text } from "node:stream/consumers";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { blobsIn } from "@/lib/base/message/blob-reference";
import { titleFromPrompt } from "@/lib/chat/background/titles";
import { readGeneration, startGeneration } from "@/lib/chat/generate";
import { type GenerateInput, generateInput } from "@/lib/chat/generate-input";
import { resolveReply } from "@/lib/chat/resolve/resolve-reply";
import { redoReply, type StartedReply } from "@/lib/chat/turns";
import { checkNewMessages } from "@/lib/chat/write/prepare";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { linkBlobs } from "@/lib/content/blobs/store-blobs";
import { requireConversation } from "@/lib/conversations/conversations";
import { awaitOrRestartReply, type Interrupted, latestRunOf } from "@/lib/features/tasks/task-runs";
import type { TaskType, TaskWork } from "@/lib/features/tasks/task-type";
import { newestQuestion } from "@/lib/models/prompts/sent-messages";
import { database } from "@/lib/platform/storage/database";
import { replyOf } from "@/lib/runs/reply";
import type { RunFeed } from "@/lib/runs/run";
import { MAX_RESULT_IN_EVENT } from "../tasks/task-queue";

const CHARACTERS_PER_TOKEN = 4;
const USUAL_TOKENS = 500;

export const generateTask: TaskType<GenerateInput> = {
  input: generateInput,
  async check(actor, input, requestId) {
    if (input.temporary)
      throw new ParlorError("INVALID_PARAMETER", "temporary: A task is stored, so it cannot be temporary.");
    const { conversationId } = input;
    const { ask, entries } = await readGeneration(actor, input, { requestId });
    const conversation = conversationId ? await requireConversation(actor, conversationId) : undefined;
    await checkNewMessages(await resolveReply(actor, ask, conversation), entries, conversationId);
    return { title: titleFromPrompt(newestQuestion(entries)), conversationId };
  },
  async run(task) {
    const { owner, input, requestId, report } = task;
    async function start({ messageId, seed }: Partial<Interrupted> = {}): Promise<StartedReply> {
      const how = { requestId, canWait: true, seed };
      if (!messageId || !input.conversationId) return startGeneration(owner, input, how);
      // The interrupted attempt has already stored the prompt in the conversation, so only the reply is redone.
      return redoReply(owner, input.conversationId, (await readGeneration(owner, input, how)).ask, messageId, "retry");
    }
    // Progress is the share of `maxTokens` written. Without `maxTokens`, it reaches 50% at USUAL_TOKENS.
    const step = await awaitOrRestartReply(task, await latestRunOf(task), start, ({ log }) => {
      const tokens = log.length / CHARACTERS_PER_TOKEN;
      return report(tokens / (input.maxTokens ?? tokens + USUAL_TOKENS));
    });
    if (!("result" in step)) return step;
    return { result: await resultOf(task, step.result) };
  },
};

async function resultOf({ id, owner }: TaskWork, feed: RunFeed): Promise<unknown> {
  const reply = replyOf(feed);
  const parts = feed.log.since(0);
  const blobs = blobsIn(parts);
  if (blobs.length === 0) return reply;
  // A webhook's event holds a result of this size, and so needs it whole. A character takes up to three bytes.
  const isSmall = blobs.reduce((sum, { bytes }) => sum + bytes, 0) <= 3 * MAX_RESULT_IN_EVENT;
  if (isSmall) return JSON.parse(await text(expandBlobs(owner, [JSON.stringify(reply)])));
  // The task's result outlives a conversation that is deleted.
  await database().transaction((transaction) => linkBlobs(transaction, owner, { taskId: id }, parts));
  return reply;
}
