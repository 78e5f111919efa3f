import { createHash } from "node:crypto";
import type { Outcome } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { ThinkTagSplitter } from "@/lib/models/calls/think-tags";
import { BadConversation } from "../incoming";

// Other products change their exports without notice, so a field of the wrong type counts as absent.

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const fieldsOf = (value: unknown): Fields => (isObject(value) ? value : {});
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const objectsOf = (value: unknown): Fields[] => listOf(value).filter(isObject);
export const textOf = (value: unknown): string | undefined =>
  typeof value === "string" && value !== "" ? value : undefined;
export const idOf = (value: unknown): string | undefined => (typeof value === "number" ? String(value) : textOf(value));

/** Normalizes a role, ignoring case and spacing. Throws on an unknown role, so that no message is silently dropped. */
export function roleOf(value: unknown): "user" | "assistant" | "system" | "tool" | undefined {
  const word = textOf(value)?.normalize("NFKC").toLowerCase().replace(/\P{L}/gu, "");
  if (word === undefined || word === "user" || word === "assistant" || word === "system" || word === "tool")
    return word;
  if (word === "human") return "user";
  if (word === "developer") return "system";
  throw new BadConversation(`A message has the unknown role "${word.slice(0, 40)}".`);
}

/** Parses ISO 8601 (as UTC if it has no zone), or a Unix time in seconds, milliseconds or a finer unit. */
export function timeOf(value: unknown): Date | undefined {
  let ms =
    typeof value === "number"
      ? value * 1000
      : Date.parse(textOf(value)?.replace(/(?<=[T ]\d\d:\d\d:\d\d(\.\d+)?)$/, "Z") ?? "");
  while (typeof value === "number" && ms > 1e13 && ms < Infinity) ms /= 1000;
  return ms > 0 && ms < 1e13 ? new Date(Math.round(ms)) : undefined;
}

/** A key of fixed length from a product's name and whatever identifies a conversation there. */
export function keyOf(product: string, ...identity: unknown[]): string {
  return `${product}:${createHash("sha256").update(JSON.stringify(identity)).digest("base64url").slice(0, 27)}`;
}

export function textPart(text: string | undefined, type: "text" | "reasoning" = "text"): Part[] {
  return text?.trim() ? [{ type, text }] : [];
}

/** Splits a reply into text and the reasoning that is inside `<think>` tags. */
export function replyParts(text: string): Part[] {
  if (!text.includes("</think>")) return textPart(text);
  const log = new ReplyLog();
  new ThinkTagSplitter((part) => log.append(part)).push(text, true);
  return log.since(0);
}

export function attachment(name: unknown, text?: unknown): Part {
  return {
    type: "attachment",
    name: textOf(name)?.slice(0, 500) ?? "file",
    ...(textOf(text) && { text: textOf(text) }),
  };
}

export function toolCall(id: string, name: unknown, given: unknown): Part {
  let values = given;
  try {
    if (typeof given === "string") values = JSON.parse(given);
  } catch {
    // Some tools take code or plain text.
  }
  const asInput = given ? { input: given } : {};
  return {
    type: "tool_call",
    id,
    name: textOf(name) ?? "tool",
    arguments: isObject(values) ? values : asInput,
    foreign: true,
  };
}

export const toolResult = (id: string, result: unknown): Part => ({
  type: "tool_result",
  id,
  result: result ?? null,
  foreign: true,
});

/** The text of blocks such as `[{type, text}]`, or a string as it is. */
export function blocksText(value: unknown): string {
  return (
    textOf(value) ??
    objectsOf(value)
      .map(({ text }) => textOf(text) ?? "")
      .join("")
  );
}

export function outcomeOf(inputTokens: unknown, outputTokens: unknown): Outcome | undefined {
  const usage = usageOf(inputTokens as number, outputTokens as number);
  return usage.outputTokens === null
    ? undefined
    : { finishReason: "stop", error: null, usage, warnings: [], firstTokenMs: null, durationMs: null };
}

export function failureOf(message = "This reply failed."): Outcome {
  return {
    finishReason: null,
    error: { code: "GENERATION_FAILED", message },
    usage: usageOf(),
    warnings: [],
    firstTokenMs: null,
    durationMs: null,
  };
}

/** Puts a blank line between blocks of text, or of reasoning, which would otherwise run together once joined. */
export function asParagraphs(parts: Part[]): Part[] {
  const endsMidLine = new Map<string, boolean>();
  return parts.map((part) => {
    if (part.type !== "text" && part.type !== "reasoning") return part;
    const gap = endsMidLine.get(part.type) && !part.text.startsWith("\n") ? "\n\n" : "";
    endsMidLine.set(part.type, !part.text.endsWith("\n"));
    return { ...part, text: gap + part.text };
  });
}
