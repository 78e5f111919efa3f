import type { WindowUse } from "@/lib/base/domain/request-record";
import type { ModelOptions } from "@/lib/base/domain/steering";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import type { Part } from "@/lib/base/message/part";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { formatCount } from "@/lib/base/text/format-count";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { guessNote, windowAdvice } from "@/lib/models/model-traits";
import { chooseCut, earliestFitting, type Holding, type Sized } from "./choose-cut";
import type { Draft } from "./draft";
import { beginsTurn, examplesOf, tokensOf, tokensOfAll, transcriptLine } from "./sent-messages";
import { writePrompt } from "./write-prompt";

/** Limits on the history that is sent, on top of the model's context window. */
export interface Window {
  /** The most messages to send, counting the newest user message. */
  messages?: number;
  /** The most tokens for the history and the newest turn together. The newest turn is sent even if it is larger. */
  tokens?: number;
  /** `system` sends the earlier turns as a transcript in the system message. Default: `messages`. */
  as?: "messages" | "system";
}

/** What a draft must fit into. */
export interface Limits {
  model: Pick<Model, "id" | "contextSize" | "tokenScale" | "windowGuess"> & Partial<Pick<Model, "endpoint">>;
  window?: Window;
  /** How many older messages were not loaded from the database. They count as left out. */
  unread?: number;
  /** The cut that the request before made, counted in the whole branch. */
  holding?: Holding;
  /** Refuses a draft that would need a further cut. */
  mustHold?: boolean;
}

export interface Fitted {
  request: ModelRequest;
  use: Omit<WindowUse, "messagesSummarized">;
  /** The index in the prompt of the newest turn's first message. */
  turnStart: number;
}

const DEFAULT_REPLY_TOKENS = 4096;
const MIN_REPLY_TOKENS = 64;
const HISTORY_HEADING = "The conversation so far:";

/** The tokens to reserve for the reply. A `maxTokens` near or past the whole window is not expected to be reached. */
function replyRoom(contextSize: number, { maxTokens }: ModelOptions): number {
  return maxTokens && maxTokens < contextSize * 0.9
    ? maxTokens
    : Math.min(maxTokens ?? DEFAULT_REPLY_TOKENS, Math.floor(contextSize / 4));
}

/** What cannot be left out: the system message, the tools, and the newest turn with its examples. */
function measure({ system, messages, options, tools }: Draft, { model, window }: Limits) {
  const { contextSize, tokenScale = 1 } = model;
  const scaled = (estimate: number): number => Math.ceil(estimate * tokenScale);
  const start = Math.max(0, messages.findLastIndex(beginsTurn));
  const newest = [...examplesOf(messages[start]), ...messages.slice(start)];
  const texts = window?.as === "system" ? [...system, HISTORY_HEADING] : system;
  const use = {
    contextSize,
    reserved: replyRoom(contextSize, options),
    system: scaled(estimateTokens(texts.join("\n\n"))),
    tools: tools.length > 0 ? scaled(estimateTokens(JSON.stringify(tools))) : 0,
    newest: scaled(tokensOfAll(newest)),
    ...(tokenScale > 1 && { tokenScale }),
  };
  return { start, newest, use, needed: use.system + use.tools + use.newest, tokenScale };
}

/**
 * What is left after the system message, the tools, the newest turn and the reply's reserve, in the tokens that
 * `estimateTokens` counts.
 */
export function freeTokens(draft: Draft, limits: Limits): number {
  const { use, needed, tokenScale } = measure(draft, limits);
  return Math.max(0, Math.floor((use.contextSize - use.reserved - needed) / tokenScale));
}

/** The cut falls only before a user's message, so a tool's call and its result stay together. */
function cutHistory(draft: Draft, limits: Limits, { start, use, tokenScale }: ReturnType<typeof measure>) {
  const { window = {}, unread = 0, holding } = limits;
  const earliest = Math.max(0, start + 1 - (window.messages ?? Infinity));
  const history = draft.messages.slice(0, start).map((message, index): Sized => {
    if (index < earliest) return { tokens: Infinity, canBegin: false };
    return { tokens: tokensOf(message) * tokenScale, canBegin: beginsTurn(message) || index + unread === 0 };
  });
  const room = Math.min(use.contextSize - use.reserved - use.system - use.tools, window.tokens ?? Infinity);
  const loaded = holding && {
    leftOut: holding.leftOut - unread,
    summarized: holding.summarized - unread,
    summarizedNow: holding.summarizedNow - unread,
  };
  // A window of messages keeps its exact meaning, so it moves with every turn.
  const first = window.messages
    ? earliestFitting(history, room - use.newest)
    : chooseCut(history, room, use.newest, loaded);
  return { first, tokens: Math.ceil(history.slice(first).reduce((sum, { tokens }) => sum + tokens, 0)) };
}

/** How many of the branch's messages `fitRequest` would leave out. */
export function plannedCut(draft: Draft, limits: Limits): number {
  return cutHistory(draft, limits, measure(draft, limits)).first + (limits.unread ?? 0);
}

function tooLong({ model }: Limits, estimatedTokens: number): ParlorError {
  const { id, contextSize } = model;
  return new ParlorError(
    "TOKEN_LIMIT_EXCEEDED",
    `This message is about ${formatCount(estimatedTokens)} tokens, and ${id} takes ${formatCount(contextSize)}, its reply included. Shorten it, pick a model with a larger window, or ${windowAdvice(model)}.${guessNote(model)}`,
    { cause: "context-too-long", estimatedTokens, contextSize },
  );
}

const isLeading = (part: Part): boolean => part.type === "attachment" && part.leading === true;

/** Moves the leading parts to the first message. */
function withLeadingFirst(messages: Message[], leading: Part[]): Message[] {
  if (leading.length === 0) return messages;
  return messages.map((message, index) => {
    const own = message.parts.filter((part) => !isLeading(part));
    return { ...message, parts: index === 0 ? [...leading, ...own] : own };
  });
}

/** Writes the request from the latest turns, with room left for the reply. */
export function fitRequest(draft: Draft, limits: Limits): Fitted {
  const { system, messages, options, tools } = draft;
  const { window = {}, unread = 0, holding, mustHold } = limits;
  const measured = measure(draft, limits);
  const { start, newest, use, needed, tokenScale } = measured;
  const { contextSize, reserved } = use;
  // The scale comes from other text, so it is for the provider to refuse what only the scale makes too long.
  const unscaled = Math.floor(needed / tokenScale);
  if (unscaled > contextSize - Math.min(reserved, MIN_REPLY_TOKENS)) throw tooLong(limits, unscaled);

  const { first, tokens: history } = cutHistory(draft, limits, measured);
  if (mustHold && first + unread > (holding?.leftOut ?? 0)) throw tooLong(limits, needed + history);
  const kept = messages.slice(first, start);
  const folded = window.as === "system" && kept.length > 0;
  const texts = folded ? [...system, [HISTORY_HEADING, ...kept.map(transcriptLine)].join("\n\n")] : system;
  const leading = messages[start]?.parts.filter(isLeading) ?? [];
  const leadingTokens = leading.length > 0 ? Math.floor(tokensOf({ role: "user", parts: leading }) * tokenScale) : 0;
  const prompt = writePrompt(texts.join("\n\n"), withLeadingFirst(folded ? newest : [...kept, ...newest], leading));
  const questions = prompt.flatMap(({ role }, index) => (role === "user" ? index : []));
  return {
    request: { prompt, options, tools },
    turnStart: questions.at(-newest.filter(({ role }) => role === "user").length) ?? questions[0] ?? prompt.length,
    use: {
      ...use,
      reserved: Math.max(0, Math.min(reserved, contextSize - needed)),
      history: history + leadingTokens,
      newest: use.newest - leadingTokens,
      messagesSent: kept.length + 1,
      messagesLeftOut: first + unread,
    },
  };
}
