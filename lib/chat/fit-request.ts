import type { Part, Warning } from "@/db/schema/reply-types";
import { ParlorError } from "@/lib/errors/parlor-error";
import type { Model, ModelOptions, ModelRequest, ToolDefinition } from "@/lib/models/model";
import { estimateTokens } from "@/lib/replies/estimate-tokens";
import { type Entry, sentParts, writePrompt } from "./write-prompt";

/** All that a call says to the model apart from the history. */
export interface Ask {
  model: Model;
  system?: string | undefined;
  options?: ModelOptions;
  tools?: ToolDefinition[];
}

const TOKENS_PER_MESSAGE = 4;
const DEFAULT_REPLY_TOKENS = 4096;

export function tokensOf(entry: Entry): number {
  const parts = sentParts(entry.parts);
  const callsTools = parts.some((part) => part.type === "tool_call");
  const sent = (part: Part): string => {
    if (part.type === "text" || (part.type === "reasoning" && callsTools)) return part.text;
    return part.type === "tool_call"
      ? part.name + JSON.stringify(part.arguments)
      : part.type === "tool_result"
        ? JSON.stringify(part)
        : "";
  };
  return parts.reduce((sum, part) => sum + estimateTokens(sent(part)), TOKENS_PER_MESSAGE);
}

/**
 * Writes the request from as many of the latest turns as leave room for the reply. The cut falls only before a user's
 * message, so a tool's call and its result stay together. `unread` counts older messages that are not in `entries`.
 */
export function fitRequest(
  { model, system, options = {}, tools = [] }: Ask,
  entries: Entry[],
  unread = 0,
  keepFrom = entries.length - 1,
): { request: ModelRequest; warnings: Warning[] } {
  const { contextSize } = model;
  const budget = contextSize - Math.min(options.maxTokens ?? DEFAULT_REPLY_TOKENS, Math.floor(contextSize / 4));
  let start = Math.max(
    0,
    entries.findLastIndex((entry, index) => index <= keepFrom && entry.role === "user"),
  );
  let tokens = entries
    .slice(start)
    .reduce(
      (sum, entry) => sum + tokensOf(entry),
      estimateTokens((system ?? "") + (tools.length > 0 ? JSON.stringify(tools) : "")),
    );
  const figure = (count: number): string => count.toLocaleString("en");
  if (tokens > contextSize) {
    throw new ParlorError(
      "TOKEN_LIMIT_EXCEEDED",
      `This message is about ${figure(tokens)} tokens, and ${model.id} takes ${figure(contextSize)}. Shorten it, pick a model with a larger window, or set the true context size in Settings.`,
      { cause: "context-too-long", estimatedTokens: tokens, contextSize },
    );
  }
  for (let index = start - 1; index >= 0; index--) {
    const entry = entries[index] as Entry;
    if ((tokens += tokensOf(entry)) > budget) break;
    if (entry.role === "user" || index + unread === 0) start = index;
  }
  const left = start + unread;
  const oldest = left === 1 ? "The oldest message was" : `The oldest ${figure(left)} messages were`;
  return {
    request: { prompt: writePrompt(system, entries.slice(start)), options, tools },
    warnings:
      left > 0
        ? [
            {
              code: "HISTORY_TRIMMED",
              message: `${oldest} left out to fit the model's window of ${figure(contextSize)} tokens.`,
            },
          ]
        : [],
  };
}
