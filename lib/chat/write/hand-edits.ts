import { createPatch } from "diff";
import {
  type ChatDocument,
  type DocumentVersion,
  documentsOf,
  isDuring,
  isHandEdit,
} from "@/lib/base/chat-documents/chat-documents";
import { documentBlock } from "@/lib/base/chat-documents/document-blocks";
import { fenced } from "@/lib/base/markdown/fenced";
import type { Warning } from "@/lib/base/message/outcome";
import type { DocumentPart } from "@/lib/base/message/part";
import { yielding } from "@/lib/base/process/yielding";
import { cutToTokens, estimateTokens } from "@/lib/base/text/estimate-tokens";
import { foldBranch } from "@/lib/conversations/chat-documents";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";
import { addition } from "@/lib/steering/advisors/advisor";
import type { History } from "./history";
import { roomInWindow } from "./limits";
import type { Writing } from "./writing";

/** Of the window, for all the edits that go with one question. */
const SHARE_OF_WINDOW = 0.4;
const MAX_CHANGED_LINES = 600;

type Outcome = { version: DocumentVersion; before: string };

/** The branch's documents with this reply's. It reads the branch anew, since the user may have edited one meanwhile. */
export async function currentDocuments({ run, history }: Writing): Promise<ChatDocument[]> {
  const { messageId } = run.info;
  if (!messageId)
    return documentsOf([...(history.unopened ?? history.messages), { role: "assistant", parts: run.log.since(0) }]);
  await run.persisted();
  return (await foldBranch(messageId)).finish();
}

/** The whole text if it fits, and else what was changed. */
function describe(
  { name, language }: DocumentPart,
  before: string,
  content: string,
  room: number,
  warnings: Warning[],
): string {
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
  for await (const message of yielding(history.messages)) documents.add(message);
  documents.finish();

  const due = new Map<string, { part: DocumentPart } & Outcome>();
  function makeDue(part: DocumentPart): void {
    const { version, before } = documents.outcomes.get(part) as Outcome;
    due.set(part.name, { part, version, before: due.get(part.name)?.before ?? before });
  }
  const messages = history.messages.map((message, index) => {
    const edits = message.parts.filter(isHandEdit);
    const later = edits.filter((part) => !beginsTurn(message) || isDuring(part, history.messages[index + 1]));
    for (const part of edits) if (!later.includes(part)) makeDue(part);
    const shown = beginsTurn(message) ? [...due.values()] : [];
    if (beginsTurn(message)) due.clear();
    later.forEach(makeDue);

    const room = (roomInWindow(writing) * SHARE_OF_WINDOW) / shown.length;
    const notes = shown.map(({ part, before, version }) =>
      addition(describe(part, before, version.content, room, warnings)),
    );
    return notes.length > 0 ? { ...message, parts: [...notes, ...message.parts] } : message;
  });
  return { ...history, messages };
}
