import { callApi } from "@/components/kit/api/call-api";
import { readStored, writeStored } from "@/components/kit/browser/stored";

/** A tab's own draft, else the last that any tab left, which is what outlives a closed one. */
export function readDraft(key: string): string {
  return readStored(key, "sessionStorage") || readStored(key);
}

export function writeDraft(key: string, text: string): void {
  // An empty composer must not erase what another tab has typed since.
  if (text || readStored(key) === readStored(key, "sessionStorage")) writeStored(key, text);
  writeStored(key, text, "sessionStorage");
}

/** A message that was sent but not acknowledged, and so may or may not have arrived. */
interface Unanswered {
  conversationId: string;
  id: string;
  text: string;
}

export function readUnanswered(key: string): Unanswered | undefined {
  return (JSON.parse(readStored(`${key}:sent`, "sessionStorage") || "null") as Unanswered | null) ?? undefined;
}

export function writeUnanswered(key: string, message: Unanswered | undefined): void {
  writeStored(`${key}:sent`, message ? JSON.stringify(message) : "", "sessionStorage");
}

/** After a reload in the middle of sending: the message, if it did arrive. */
export async function takeArrived(key: string): Promise<Unanswered | undefined> {
  const message = readUnanswered(key);
  if (
    !message ||
    (
      await callApi("GET /page/threads/{id}", {
        params: { id: message.conversationId },
        query: { limit: 1, before: message.id },
      })
    ).failure
  )
    return undefined;
  writeUnanswered(key, undefined);
  return message;
}
