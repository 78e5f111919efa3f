import { documentBlock } from "@/lib/base/chat-documents/document-blocks";
import { fenced } from "@/lib/base/markdown/fenced";
import type { ShownRun } from "@/lib/base/message/message-view";
import { SEARCH_TOOL } from "@/lib/steering/tools/web/search-setting";
import {
  captionOf,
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
      ...runs.map(writeToolRun),
    ]),
    ...message.documents.map((each) => `**${escapeInline(captionOf(each))}**\n\n${documentBlock(each)}`),
    ...imagesOf(message, images).map(({ name, address }) => `![${escapeInline(name)}](<${address}>)`),
    ...notesOf(message).map((note) => `*${escapeInline(note)}*`),
  ].filter(Boolean);
}

/** A search that worked is one line, because its pages are listed below the reply. */
function writeToolRun(run: ShownRun): string {
  const { query } = run.arguments;
  const isSearch = run.name === SEARCH_TOOL && typeof query === "string" && run.outcome?.forModel !== undefined;
  if (isSearch && run.outcome?.error === undefined) return `*Searched the web for “${escapeInline(query)}”*`;
  return `Tool call:\n\n${fenced(toolJson(run), "json")}`;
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
