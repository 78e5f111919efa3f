import { captionOf, type ConversationRecord, currentBranch, notesOf, speakerOf } from "./record";

/** The current branch with each message's text unchanged, and without reasoning or tool calls. */
export function* writePlainText(record: ConversationRecord): Generator<string> {
  yield record.conversation.title;
  for (const message of currentBranch(record)) {
    const documents = message.documents.map((each) => `[${captionOf(each)}]\n${each.content}`);
    const lines = [message.content, ...documents, ...notesOf(message).map((note) => `[${note}]`)].filter(Boolean);
    if (lines.length > 0) yield `\n\n${[`${speakerOf(message)}:`, ...lines].join("\n")}`;
  }
  yield "\n";
}
