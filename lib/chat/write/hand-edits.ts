import { createPatch } from "diff";
import { type ChatDocument, documentsOf, latestOf } from "@/lib/base/chat-documents/chat-documents";
import { documentBlock } from "@/lib/base/chat-documents/document-blocks";
import { fenced } from "@/lib/base/markdown/fenced";
import type { Message } from "@/lib/base/message/message";
import type { Warning } from "@/lib/base/message/outcome";
import { yielding } from "@/lib/base/process/yielding";
import { cutToTokens, estimateTokens } from "@/lib/base/text/estimate-tokens";
import { foldBranch } from "@/lib/conversations/chat-documents";
import { addition } from "@/lib/steering/advisors/advisor";
import type { History } from "./history";
import { roomInWindow } from "./limits";
import type { Writing } from "./writing";

/** Of the window, for all the edits that go with one question. */
const SHARE_OF_WINDOW = 0.4;
const MAX_CHANGED_LINES = 600;

/** The branch's documents with this reply's. It reads the branch anew, since the user may have edited one meanwhile. */
export async function currentDocuments({ run, history }: Writing): Promise<ChatDocument[]> {
  const { messageId } = run.info;
  if (!messageId)
    return documentsOf([...(history.unopened ?? history.messages), { role: "assistant", parts: run.log.since(0) }]);
  await run.persisted();
  return (await foldBranch(messageId)).finish();
}

/** The whole text if it fits, and else what was changed. */
function describe(document: ChatDocument, before: string, room: number, warnings: Warning[]): string {
  const { name, language } = document;
  const { content } = latestOf(document);
  const opening = `[The user has edited the document ${JSON.stringify(name)} by hand. Keep their changes.`;
  if (estimateTokens(content) <= room)
    return `${opening} It now reads:]\n${documentBlock({ name, language, content })}`;
  const patch = createPatch(name, before, content, "", "", { maxEditLength: MAX_CHANGED_LINES });
  if (patch && estimateTokens(patch) <= room) return `${opening} These are the changes:]\n${fenced(patch, "diff")}`;
  warnings.push({
    code: "FILE_LEFT_OUT",
    message: `Your version of ${name} outgrows the model's window, so the model was sent only its start.`,
  });
  return `${opening} It is too long to show, and begins:]\n${fenced(cutToTokens(content, room), language)}`;
}

/** Puts what the user has edited by hand before their next question. It stays there, so that the prompt only grows. */
export async function openHandEdits(writing: Writing, warnings: Warning[]): Promise<History> {
  const { history } = writing;
  const documents = await foldBranch(history.firstParentId);
  const messages: Message[] = [];
  for await (const [index, message] of yielding(history.messages.entries())) {
    documents.add(message);
    const edits = message.role === "user" ? documents.editsBefore(history.messages[index + 1]) : [];
    const room = (roomInWindow(writing) * SHARE_OF_WINDOW) / edits.length;
    const isNewest = index === history.messages.length - 1;
    const notes = edits.map(({ document, before }) =>
      addition(describe(document, before, room, isNewest ? warnings : [])),
    );
    messages.push(notes.length > 0 ? { ...message, parts: [...notes, ...message.parts] } : message);
  }
  return { ...history, messages };
}
