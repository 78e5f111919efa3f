import { fenced } from "@/lib/base/markdown/fenced";
import { type ConversationRecord, currentBranch, type ExportedMessage, notesOf, speakerOf, toolJson } from "./record";

export function writeMarkdown(record: ConversationRecord): string {
  return `${[`# ${literal(record.conversation.title)}`, ...currentBranch(record).flatMap(writeMessage)].join("\n\n")}\n`;
}

function writeMessage(message: ExportedMessage): string[] {
  const { role, reasoning, steps } = message;
  return [
    `## ${literal(speakerOf(message))}`,
    reasoning.trim() && `**Reasoning**\n\n${reasoning.trim()}`.replace(/^/gm, "> "),
    ...steps.flatMap(({ text, runs }, index) => [
      role === "user" && /^\s*#|<[a-z!/]|^\s*(=+|-+)\s*$/im.test(text)
        ? fenced(text, "text")
        : withFenceClosed(index > 0 ? text.replace(/^\n+/, "") : text),
      ...runs.map((run) => `Tool call:\n\n${fenced(toolJson(run), "json")}`),
    ]),
    ...notesOf(message).map((note) => `*${literal(note)}*`),
  ].filter(Boolean);
}

const literal = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>#&~]/g, "\\$&");

/** A reply that ends inside a code block would swallow the messages after it. */
function withFenceClosed(text: string): string {
  let open: string | undefined;
  for (const [, marker = "", rest] of text.matchAll(/^ {0,3}(`{3,}(?!.*`)|~{3,})(.*)$/gm)) {
    if (!open) open = marker;
    else if (marker.startsWith(open) && !rest?.trim()) open = undefined;
  }
  return open ? `${text}\n${open}` : text;
}
