import type { PublicMessage } from "@/lib/conversations/public-message";
import { fenced } from "@/lib/markdown/fenced";
import { type ConversationRecord, currentBranch, notesOf, speakerOf } from "./record";

export function writeMarkdown(record: ConversationRecord): string {
  return `${[`# ${literal(record.conversation.title)}`, ...currentBranch(record).flatMap(writeMessage)].join("\n\n")}\n`;
}

function writeMessage(message: PublicMessage): string[] {
  const { content, reasoning, toolCalls, toolResults } = message;
  return [
    `## ${literal(speakerOf(message))}`,
    reasoning.trim() && `**Reasoning**\n\n${reasoning.trim()}`.replace(/^/gm, "> "),
    ...toolCalls.map((call) => `Tool call:\n\n${jsonBlock(call)}`),
    ...toolResults.map((result) => `Tool result:\n\n${jsonBlock(result)}`),
    message.role === "user" && /^\s*#|<[a-z!/]|^\s*(=+|-+)\s*$/im.test(content)
      ? fenced(content, "text")
      : withFenceClosed(content),
    ...notesOf(message).map((note) => `*${literal(note)}*`),
  ].filter(Boolean);
}

const literal = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>#&~]/g, "\\$&");

const jsonBlock = (value: unknown): string => fenced(JSON.stringify(value, null, 2), "json");

/** A reply that ends inside a code block would swallow the messages after it. */
function withFenceClosed(text: string): string {
  let open: string | undefined;
  for (const [, marker = "", rest] of text.matchAll(/^ {0,3}(`{3,}(?!.*`)|~{3,})(.*)$/gm)) {
    if (!open) open = marker;
    else if (marker.startsWith(open) && !rest?.trim()) open = undefined;
  }
  return open ? `${text}\n${open}` : text;
}
