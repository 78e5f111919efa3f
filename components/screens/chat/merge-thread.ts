import { isUnderWay } from "@/lib/base/message/parts";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";

/** The stretch of one conversation that the page holds. A new chat has no `conversation` yet. */
export interface HeldThread extends Omit<Thread, "conversation">, Partial<Pick<Thread, "conversation">> {}

export const EMPTY_THREAD: HeldThread = { messages: [], rivals: [], later: false };

/** Whether a stretch begins within what is held, or straight after it. */
export function joins(held: HeldThread, { messages: [first] }: Thread): boolean {
  return !first?.parentId || held.messages.some(({ id }) => id === first.parentId || id === first.id);
}

/** Puts a stretch in place of all from its first message on. A message that has not changed stays the same object. */
export function mergeThread(
  held: HeldThread,
  { conversation, messages, rivals, later, summarizedId }: Thread,
): HeldThread {
  const above = held.messages.slice(0, held.messages.findIndex(({ id }) => id === messages[0]?.parentId) + 1);
  const byId = new Map([...held.messages, ...held.rivals].map((message) => [message.id, message]));
  function reuse(message: ThreadMessage): ThreadMessage {
    const known = byId.get(message.id);
    // A reply that is under way gets its text from its run, and one that has ended never streams again.
    const isKnownBetter = known && (known.status === message.status || isUnderWay(message.status));
    let kept = isKnownBetter ? known : message;
    if (kept.status !== message.status && isUnderWay(kept.status)) kept = { ...kept, status: message.status };
    return kept.versions.length === message.versions.length ? kept : { ...kept, versions: message.versions };
  }
  return { conversation, messages: [...above, ...messages.map(reuse)], rivals: rivals.map(reuse), later, summarizedId };
}
