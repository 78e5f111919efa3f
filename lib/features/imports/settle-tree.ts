import { formatCount } from "@/lib/base/text/format-count";
import { MAX_NESTING, nestsTooDeep } from "@/lib/base/text/nesting";
import { BadConversation, type IncomingConversation, type IncomingMessage } from "./incoming";
import { MAX_CONVERSATION_MESSAGES } from "./limits";

interface PlacedMessage extends IncomingMessage {
  createdAt: Date;
}

/**
 * A conversation that is ready to store: empty messages are dropped, and each message follows its parent and has a
 * time.
 */
export interface SettledConversation extends IncomingConversation {
  messages: PlacedMessage[];
  createdAt: Date;
  updatedAt: Date;
}

const storable = (key: string): string => key.replaceAll("\0", "\uFFFD").toWellFormed();

export function settleTree(conversation: IncomingConversation): SettledConversation {
  const given = new Map(conversation.messages.map((message) => [message.key, message]));
  if (given.size > MAX_CONVERSATION_MESSAGES)
    throw new BadConversation(`It has more than ${formatCount(MAX_CONVERSATION_MESSAGES)} messages.`);
  if (nestsTooDeep(conversation.settings))
    throw new BadConversation(`Its settings nest deeper than ${MAX_NESTING} levels.`);
  const children = Map.groupBy(given.values(), ({ parentKey }) =>
    parentKey !== undefined && given.has(parentKey) ? parentKey : undefined,
  );
  const createdAt =
    conversation.createdAt ?? conversation.messages.find((message) => message.createdAt)?.createdAt ?? new Date();

  /** Maps each key to its message or, if that message was dropped, to its nearest ancestor that was kept. */
  const kept = new Map<string | undefined, PlacedMessage | undefined>();
  const messages: PlacedMessage[] = [];
  const queue = [...(children.get(undefined) ?? [])];
  for (const message of queue) {
    const parent = kept.get(message.parentKey);
    // MAX_NESTING + 1, because the part itself adds one level around the tool's data.
    if ([...message.parts, message.outcome].some((holder) => nestsTooDeep(holder, MAX_NESTING + 1)))
      throw new BadConversation(`A tool's data nests deeper than ${MAX_NESTING} levels.`);
    const placed = {
      ...message,
      key: storable(message.key),
      parentKey: parent?.key,
      model: message.model?.slice(0, 500),
      createdAt: message.createdAt ?? parent?.createdAt ?? createdAt,
    };
    const isKept = message.keepEmpty || message.parts.length > 0;
    if (isKept) messages.push(placed);
    kept.set(message.key, isKept ? placed : parent);
    for (const child of children.get(message.key) ?? []) queue.push(child);
  }
  if (queue.length < given.size) throw new BadConversation("Its messages are each other's parents.");

  const parents = new Set(messages.map(({ parentKey }) => parentKey));
  const newest = messages
    .filter(({ key }) => !parents.has(key))
    .reduce<PlacedMessage | undefined>(
      (best, leaf) => (best && best.createdAt > leaf.createdAt ? best : leaf),
      undefined,
    );
  const leafKey = (kept.get(conversation.leafKey) ?? newest)?.key;
  return {
    ...conversation,
    key: storable(conversation.key),
    messages,
    leafKey,
    createdAt,
    updatedAt: conversation.updatedAt ?? newest?.createdAt ?? createdAt,
  };
}
