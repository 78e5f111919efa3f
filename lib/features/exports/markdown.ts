import { fenced } from "@/lib/base/markdown/fenced";
import {
  type ConversationRecord,
  currentBranch,
  type ExportedMessage,
  type ImageAddresses,
  imagesOf,
  notesOf,
  speakerOf,
  toolJson,
} from "./record";

/** Markup that would disturb the document's structure. A user's message that has any is put in a code fence. */
const HEADING_OR_HTML = /^\s*#|<[a-z!/]|^\s*(=+|-+)\s*$/im;

export function* writeMarkdown(record: ConversationRecord, images: ImageAddresses = new Map()): Generator<string> {
  yield `# ${escapeInline(record.conversation.title)}`;
  for (const message of currentBranch(record)) yield `\n\n${writeMessage(message, images).join("\n\n")}`;
  yield "\n";
}

function writeMessage(message: ExportedMessage, images: ImageAddresses): string[] {
  const { role, reasoning, steps } = message;
  return [
    `## ${escapeInline(speakerOf(message))}`,
    reasoning.trim() && `**Reasoning**\n\n${reasoning.trim()}`.replace(/^/gm, "> "),
    ...steps.flatMap(({ text, runs }, index) => [
      role === "user" && HEADING_OR_HTML.test(text)
        ? fenced(text, "text")
        : withFenceClosed(index > 0 ? text.replace(/^\n+/, "") : text),
      ...runs.map((run) => `Tool call:\n\n${fenced(toolJson(run), "json")}`),
    ]),
    ...imagesOf(message, images).map(({ name, address }) => `![${escapeInline(name)}](<${address}>)`),
    ...notesOf(message).map((note) => `*${escapeInline(note)}*`),
  ].filter(Boolean);
}

const escapeInline = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>#&~]/g, "\\$&");

/** Closes a code fence that the text leaves open, which would otherwise swallow the messages after it. */
function withFenceClosed(text: string): string {
  let open: string | undefined;
  for (const [, marker = "", rest] of text.matchAll(/^ {0,3}(`{3,}(?!.*`)|~{3,})(.*)$/gm)) {
    if (!open) open = marker;
    else if (marker.startsWith(open) && !rest?.trim()) open = undefined;
  }
  return open ? `${text}\n${open}` : text;
}
