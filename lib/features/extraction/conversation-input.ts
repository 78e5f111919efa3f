import type { RowInput } from "@/lib/base/domain/extraction";
import type { Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { visibleText } from "@/lib/base/message/parts";
import { yielding } from "@/lib/base/process/yielding";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { findFiles, readPassages, textOf } from "@/lib/content/files/files";
import { afterRecognition } from "@/lib/content/files/recognition";
import { type MessageRow, requireMessage } from "@/lib/conversations/branch";
import { readShownBranch } from "@/lib/conversations/comparison";
import { requireConversation } from "@/lib/conversations/conversations";
import { sentParts, transcriptLine } from "@/lib/models/prompts/sent-messages";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { MAX_TEXT_LENGTH } from "./extraction-input";

const MAX_MEDIA_FILES = 20;

export async function readChosenMessages(
  actor: Owner,
  conversationId: string,
  messageId?: string,
): Promise<MessageRow[]> {
  const conversation = await requireConversation(actor, conversationId);
  return messageId
    ? [await requireMessage(database().query, conversationId, messageId)]
    : readShownBranch(conversation);
}

/** A message, or the current branch, as a text to extract from. It includes what is attached to the messages. */
export async function readConversationInput(
  actor: Owner,
  conversationId: string,
  messageId?: string,
): Promise<RowInput> {
  const messages = await readChosenMessages(actor, conversationId, messageId);
  const files = await findFiles(
    actor,
    messages.flatMap(({ parts }) => fileIdsIn(parts)),
  );
  const seen = new Set<string>();
  const mediaIds: string[] = [];
  const leftOut: string[] = [];
  let length = 0;

  async function open(part: Part): Promise<Part> {
    if (part.type !== "attachment" || part.text || seen.has(part.fileId ?? "")) return part;
    const found = files.get(part.fileId ?? "");
    const file = found?.kind === "image" ? { ...found, passages: 0 } : found && (await afterRecognition(found));
    if (file) seen.add(file.id);
    if (!file) leftOut.push(`${part.name} was not read, because Parlor does not have the file.`);
    else if (file.passages === 0 && mediaIds.length < MAX_MEDIA_FILES) mediaIds.push(file.id);
    else if (file.passages === 0)
      leftOut.push(`${part.name} was not read: at most ${MAX_MEDIA_FILES} pictures and recordings are.`);
    // Past the limit the whole is refused, so no more needs to be read.
    else if (length <= MAX_TEXT_LENGTH) {
      const text = textOf(await readPassages(file));
      const note = readingNoteOf(file.details);
      if (note) leftOut.push(`${part.name}: ${note}`);
      length += text.length;
      return { ...part, text };
    }
    return part;
  }

  const texts: string[] = [];
  for await (const { role, parts } of yielding(messages)) {
    const opened: Part[] = [];
    const { attachments = [], others = [] } = Object.groupBy(parts, ({ type }) =>
      type === "attachment" ? "attachments" : "others",
    );
    for (const part of [...others, ...attachments]) opened.push(await open(part));
    texts.push(messageId ? visibleText(sentParts(opened)) : transcriptLine({ role, parts: opened }));
  }
  return { text: texts.join("\n\n"), ...(mediaIds.length > 0 && { mediaIds }), ...(leftOut.length > 0 && { leftOut }) };
}
