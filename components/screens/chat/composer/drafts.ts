import { callApi } from "@/components/kit/api/call-api";
import { readStored, writeStored } from "@/components/kit/browser/stored";

/** This tab's own draft, else the last draft that any tab wrote to localStorage, which survives closing the tab. */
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
  /** Its files and examples as JSON. With others, the same text is another message. */
  extras: string;
}

export function readUnanswered(key: string): Unanswered | undefined {
  return (JSON.parse(readStored(`${key}:sent`, "sessionStorage") || "null") as Unanswered | null) ?? undefined;
}

export function writeUnanswered(key: string, message: Unanswered | undefined): void {
  writeStored(`${key}:sent`, message ? JSON.stringify(message) : "", "sessionStorage");
}

async function isQueued({ conversationId, id }: Unanswered): Promise<boolean> {
  const { value } = await callApi("GET /v1/conversations/{id}/queue", { params: { id: conversationId } });
  return value?.items.some((queued) => queued.id === id) ?? false;
}

/**
 * For a reload in the middle of sending: if the unacknowledged message did reach the server, returns and forgets it.
 */
export async function takeDeliveredMessage(key: string): Promise<Unanswered | undefined> {
  const message = readUnanswered(key);
  if (!message) return undefined;
  // Reading the thread before a message fails if the server does not have that message.
  const { failure } = await callApi("GET /page/threads/{id}", {
    params: { id: message.conversationId },
    query: { limit: 1, before: message.id },
  });
  if (failure && !(await isQueued(message))) return undefined;
  writeUnanswered(key, undefined);
  return message;
}
