import type { WindowUse } from "@/lib/base/domain/request-record";
import type { ModelOptions } from "@/lib/base/domain/steering";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { formatCount } from "@/lib/base/text/format-count";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { windowAdvice } from "@/lib/models/model-traits";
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
  model: Pick<Model, "id" | "contextSize"> & Partial<Pick<Model, "endpoint">>;
  window?: Window;
  /** How many older messages were not loaded from the database. They count as left out. */
  unread?: number;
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
function measure({ system, messages, options, tools }: Draft, { model: { contextSize }, window }: Limits) {
  const start = Math.max(0, messages.findLastIndex(beginsTurn));
  const newest = [...examplesOf(messages[start]), ...messages.slice(start)];
  const texts = window?.as === "system" ? [...system, HISTORY_HEADING] : system;
  const use = {
    contextSize,
    reserved: replyRoom(contextSize, options),
    system: estimateTokens(texts.join("\n\n")),
    tools: tools.length > 0 ? estimateTokens(JSON.stringify(tools)) : 0,
    newest: tokensOfAll(newest),
  };
  return { start, newest, use, needed: use.system + use.tools + use.newest };
}

/** The tokens that are left after the system message, the tools, the newest turn and the reply's reserve. */
export function freeTokens(draft: Draft, limits: Limits): number {
  const { use, needed } = measure(draft, limits);
  return Math.max(0, use.contextSize - use.reserved - needed);
}

/**
 * Writes the request from as many of the latest turns as leave room for the reply. The cut falls only before a user's
 * message, so a tool's call and its result stay together.
 */
export function fitRequest(
  draft: Draft,
  limits: Limits,
): { request: ModelRequest; use: Omit<WindowUse, "messagesSummarized"> } {
  const { system, messages, options, tools } = draft;
  const { model, window = {}, unread = 0 } = limits;
  const { start, newest, use, needed } = measure(draft, limits);
  const { contextSize, reserved } = use;
  if (needed > contextSize - Math.min(reserved, MIN_REPLY_TOKENS)) {
    throw new ParlorError(
      "TOKEN_LIMIT_EXCEEDED",
      `This message is about ${formatCount(needed)} tokens, and ${model.id} takes ${formatCount(contextSize)}, its reply included. Shorten it, pick a model with a larger window, or ${windowAdvice(model)}.`,
      { cause: "context-too-long", estimatedTokens: needed, contextSize },
    );
  }

  const room = Math.min(contextSize - reserved - needed, (window.tokens ?? Infinity) - use.newest);
  const earliest = Math.max(0, start + 1 - (window.messages ?? Infinity));
  let first = start;
  let history = 0;
  let tokens = 0;
  for (let index = start - 1; index >= earliest; index--) {
    const message = messages[index] as Message;
    tokens += tokensOf(message);
    if (tokens > room) break;
    const beginsConversation = index + unread === 0;
    if (beginsTurn(message) || beginsConversation) {
      first = index;
      history = tokens;
    }
  }

  const kept = messages.slice(first, start);
  const folded = window.as === "system" && kept.length > 0;
  const texts = folded ? [...system, [HISTORY_HEADING, ...kept.map(transcriptLine)].join("\n\n")] : system;
  return {
    request: { prompt: writePrompt(texts.join("\n\n"), folded ? newest : [...kept, ...newest]), options, tools },
    use: {
      ...use,
      reserved: Math.min(reserved, contextSize - needed),
      history,
      messagesSent: kept.length + 1,
      messagesLeftOut: first + unread,
    },
  };
}
