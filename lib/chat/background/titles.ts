import { readPolicy } from "@/lib/access/admission";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { allows } from "@/lib/base/domain/allowances";
import { isParlorError, statusOfCode } from "@/lib/base/errors/parlor-error";
import { visibleText } from "@/lib/base/message/parts";
import { readBranch } from "@/lib/conversations/branch";
import { changeConversation, findConversation } from "@/lib/conversations/conversations";
import { isSmall, runsOnOneMachine } from "@/lib/models/model-traits";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import type { JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { askInBackground, type BackgroundCallContext } from "./background-call";

interface TitlePayload extends BackgroundCallContext {
  messageId: string;
}

const TITLE_LENGTH = 60;
const STEM_LENGTH = 5;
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

/** Strips the quotes, bold or label that models put around a title. Undefined if the answer is not a title. */
export function cleanTitle(answer: string): string | undefined {
  const [line = ""] = answer
    .slice(0, 1000)
    .split("\n")
    .map((text) => text.trim())
    .filter((text) => text && !/[:：]\**$/.test(text));
  const title = line
    .replace(/^#+\s+|\*\*|<\/?title>/g, "")
    .replace(/^(title|标题)\s*[:：]\s*/i, "")
    .replace(/^["'“‘«「《`*](.*)["'”’»」》`*]\.?$/, "$1")
    .replace(/[.。]$/, "")
    .trim();
  return title && !line.startsWith("```") && title.length <= 100 ? titleFromPrompt(title) : undefined;
}

function wordsOf(text: string): string[] {
  const segments = [...new Intl.Segmenter(undefined, { granularity: "word" }).segment(text.toLowerCase())];
  return segments.filter(({ isWordLike }) => isWordLike).map(({ segment }) => segment);
}

/** Whether a title is short and mostly uses the message's own words. This rejects answers, jokes and translations. */
export function isTitleOf(title: string, message: string): boolean {
  const stems = (text: string): string[] =>
    wordsOf(text)
      .filter((word) => !/^[a-z]{1,2}$/.test(word))
      .map((word) => word.slice(0, STEM_LENGTH));
  const known = new Set(stems(message));
  const own = stems(title);
  const shared = own.filter((stem) => known.has(stem));
  return !title.endsWith("…") && shared.length > 0 && shared.length >= own.length / 2;
}

/** The admin's model for titles, if the workspace may use it. A chat that stays on one machine gives no line away. */
async function titleModelFor(context: BackgroundCallContext): Promise<string> {
  const { titleModel } = await readDefaults();
  if (!titleModel || !allows((await readPolicy(context)).models, titleModel)) return context.model;
  const [own, other] = await Promise.all([context.model, titleModel].map((id) => resolveModel(id).catch(() => null)));
  const wouldLeave = own && other && runsOnOneMachine(own) && !runsOnOneMachine(other);
  return other && !wouldLeave ? titleModel : context.model;
}

export const titleJob: JobType<TitlePayload> = {
  name: "title",
  concurrency: 2,
  maxAttempts: 3,
  retryDelayMs: 5000,
  async run({ messageId, ...owner }, { signal }) {
    const { conversationId } = owner;
    if ((await findConversation(owner, conversationId))?.titleSource !== "prompt") return;
    const question = (await readBranch(database().query, messageId)).find(({ role }) => role === "user");
    // Extend the cut to the end of a word or number, so that a guard never sees half of an e-mail address.
    const excerpt = visibleText(question?.parts ?? []).replace(
      new RegExp(`^([^]{${EXCERPT_LENGTH}}[!-~]{0,100}[\\d ()+.-]{0,30})[^]*`),
      "$1",
    );
    if (!excerpt.trim()) return;
    // End with "Title:". If the prompt ended with the message, the model would answer the message instead.
    const text = `${INSTRUCTION}\n\nMessage: "${excerpt}"\n\nTitle:`;
    const model = await titleModelFor(owner);
    const answer = await askInBackground(
      { ...owner, model },
      { purpose: "title", text, maxTokens: MAX_TOKENS },
      signal,
    ).catch((error: unknown) => {
      const isPermanent =
        isParlorError(error) && (error.code === "GENERATION_FAILED" || statusOfCode[error.code] === 403);
      return isPermanent ? undefined : Promise.reject(error);
    });
    const title = answer?.finishReason === "stop" && cleanTitle(answer.text);
    if (!title) return;
    if (isSmall(answer.model) && !isTitleOf(title, excerpt)) return;
    if (!(await findConversation(owner, conversationId))) return;
    await database().transaction(async (transaction) => {
      const { titleSource } = await changeConversation(transaction, owner, conversationId);
      if (titleSource === "prompt")
        await changeConversation(transaction, owner, conversationId, { title, titleSource: "model" });
    });
  },
};
