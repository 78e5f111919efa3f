import type { Owner } from "@/lib/accounts/actor";
import { readBranch } from "@/lib/conversations/branch";
import { changeConversation, findConversation } from "@/lib/conversations/conversations";
import { fromFailure } from "@/lib/errors/parlor-error";
import { createId } from "@/lib/ids/create-id";
import type { JobType } from "@/lib/jobs/jobs";
import { resolveModel } from "@/lib/providers/catalog";
import { visibleText } from "@/lib/replies/parts";
import { runner } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import { database } from "@/lib/storage/database";
import { writePrompt } from "./write-prompt";

interface TitlePayload extends Owner {
  conversationId: string;
  messageId: string;
  model: string;
  requestId: string;
}

const TITLE_LENGTH = 60;
const EXCERPT_LENGTH = 600;
// A reasoning model spends most of these before its first word.
const MAX_TOKENS = 500;
const INSTRUCTION =
  "Write a title of two to six words for a chat that begins with the message below, in that message's language. Answer with the title alone.";

/** The first words of a message, as a title until the model has written one. */
export function titleFromPrompt(text: string): string {
  const line = text
    .trimStart()
    .slice(0, 2000)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  let title = "";
  for (const { segment } of new Intl.Segmenter().segment(line)) {
    if (title.length + segment.length > TITLE_LENGTH) return `${title.replace(/(?<=.{30}) \S*$/, "")}…`;
    title += segment;
  }
  return title;
}

/** Models wrap a title in quotes, bold or a label. Undefined if the answer is no title. */
export function cleanTitle(answer: string): string | undefined {
  const [line = ""] = answer
    .slice(0, 1000)
    .split("\n")
    .map((text) => text.trim())
    .filter((text) => text && !/[:：]\**$/.test(text));
  const title = line
    .replace(/^#+\s+|\*\*/g, "")
    .replace(/^(title|标题)\s*[:：]\s*/i, "")
    .replace(/^["'“‘«「《`*](.*)["'”’»」》`*]\.?$/, "$1")
    .replace(/[.。]$/, "")
    .trim();
  return title && title.length <= 100 ? titleFromPrompt(title) : undefined;
}

export const titleJob: JobType<TitlePayload> = {
  name: "title",
  concurrency: 2,
  maxAttempts: 3,
  retryDelayMs: 5000,
  async run({ conversationId, messageId, model, requestId, ...owner }, { signal }) {
    if ((await findConversation(owner, conversationId))?.titleSource !== "prompt") return;
    const question = (await readBranch(database().query, messageId)).find(({ role }) => role === "user");
    const text = `${INSTRUCTION}\n\n${visibleText(question?.parts ?? [])
      .slice(0, EXCERPT_LENGTH)
      .toWellFormed()}`;
    const request = {
      prompt: writePrompt(undefined, [{ role: "user", parts: [{ type: "text", text }] }]),
      options: { maxTokens: MAX_TOKENS },
      tools: [],
    };
    const spec = {
      id: createId(),
      ...owner,
      purpose: "title" as const,
      model: await resolveModel(model),
      request,
      requestId,
      conversationId,
    };
    await database().transaction((transaction) => runner().begin(transaction, spec));

    const feed = await openRun(owner, spec.id);
    const ending = await awaitEnding(feed, signal);
    if (!ending) await stopRun(owner, spec.id);
    signal.throwIfAborted();
    const { error, finishReason } = ending?.outcome ?? {};
    if (error && error.code !== "GENERATION_FAILED") throw fromFailure(error);
    const title = finishReason === "stop" && cleanTitle(visibleText(feed.log.since(0)));
    if (!title || !(await findConversation(owner, conversationId))) return;
    await database().transaction(async (transaction) => {
      const { titleSource } = await changeConversation(transaction, owner, conversationId);
      if (titleSource === "prompt")
        await changeConversation(transaction, owner, conversationId, { title, titleSource: "model" });
    });
  },
};
