import { isHandEdit, isUnderWay } from "@/lib/base/message/parts";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";

/** The range of one conversation's messages that the page has loaded. A new chat has no `conversation` yet. */
export interface LoadedThread extends Omit<Thread, "conversation">, Partial<Pick<Thread, "conversation">> {
  /** While `later` holds: the replies at the end of the conversation that have not ended. */
  underWayBelow?: ThreadMessage[];
}

/** Every reply that has not ended, even one that is not loaded. */
export const repliesUnderWay = ({ messages, rivals, later, underWayBelow = [] }: LoadedThread): ThreadMessage[] =>
  [...messages, ...rivals, ...(later ? underWayBelow : [])].filter(({ status }) => isUnderWay(status));

export const EMPTY_THREAD: LoadedThread = { messages: [], rivals: [], later: false, queued: [] };

/** Whether fetched messages leave no gap: they start at the root, within the loaded messages, or right after them. */
export function isContiguous(held: LoadedThread, { messages: [first] }: Thread): boolean {
  return !first?.parentId || held.messages.some(({ id }) => id === first.parentId || id === first.id);
}

/** An edit by hand is the one thing that is added to a message after it has ended. */
const editsIn = ({ parts }: ThreadMessage): number => parts.filter(isHandEdit).length;

/**
 * Replaces the loaded messages from the first fetched one onward. An unchanged message keeps its object identity, so
 * that it is not rendered again.
 */
export function mergeThread(
  held: LoadedThread,
  { conversation, messages, rivals, later, summarizedId, queued }: Thread,
): LoadedThread {
  const above = held.messages.slice(0, held.messages.findIndex(({ id }) => id === messages[0]?.parentId) + 1);
  const byId = new Map([...held.messages, ...held.rivals].map((message) => [message.id, message]));
  function reuse(message: ThreadMessage): ThreadMessage {
    const known = byId.get(message.id);
    // Prefer the loaded copy: a streaming reply gets its text from its run, and an ended reply never streams again.
    const isKnownBetter = known && (known.status === message.status || isUnderWay(message.status));
    let kept = isKnownBetter && editsIn(known) >= editsIn(message) ? known : message;
    if (kept.status !== message.status && isUnderWay(kept.status)) kept = { ...kept, status: message.status };
    const { versions, rating } = message;
    const isUnchanged = kept.versions.length === versions.length && kept.rating === rating;
    return isUnchanged ? kept : { ...kept, versions, rating };
  }
  const merged = [...above, ...messages.map(reuse)];
  return { conversation, messages: merged, rivals: rivals.map(reuse), later, summarizedId, queued };
}
