import { type ConversationRecord, currentBranch, notesOf, speakerOf } from "./record";

/** The current branch with each message's text unchanged, and without reasoning or tool calls. */
export function writePlainText(record: ConversationRecord): string {
  const turns = currentBranch(record).flatMap((message) => {
    const lines = [message.content, ...notesOf(message).map((note) => `[${note}]`)].filter(Boolean);
    return lines.length > 0 ? [[`${speakerOf(message)}:`, ...lines].join("\n")] : [];
  });
  return `${[record.conversation.title, ...turns].join("\n\n")}\n`;
}
