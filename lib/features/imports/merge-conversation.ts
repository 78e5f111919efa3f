import { and, eq, isNull } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { visibleText } from "@/lib/base/message/parts";
import { yielding } from "@/lib/base/process/yielding";
import { linkBlobs } from "@/lib/content/blobs/store-blobs";
import { reindexMessage } from "@/lib/content/message-search/search-index";
import type { MessageRow } from "@/lib/conversations/branch";
import { changeConversation } from "@/lib/conversations/conversations";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { slicesOf } from "@/lib/conversations/message-weight";
import { isStandInId, LOST_TEXT } from "@/lib/features/exports/lost-message";
import { database } from "@/lib/platform/storage/database";
import { readRecord } from "../exports/record";
import { type ConversationToStore, missingMessages, type Places, titleOf } from "./arrival";

type Arriving = ConversationToStore["messages"][number];

/** Whether a message's text has only grown, as when a reply was exported while streaming, or lost in a rescue. */
function hasGrown(stored: MessageRow, { parts }: Arriving): boolean {
  const before = visibleText(stored.parts);
  const now = visibleText(parts);
  if (before === LOST_TEXT) return now !== before;
  return now.length > before.length && now.startsWith(before);
}

/** A rescue makes up an id for a message that it has lost. If one is stored at that place, that is the message. */
function placeStandIns(arrival: ConversationToStore, rows: MessageRow[], places: Places): void {
  const newestChildOf = new Map(rows.map((row) => [row.parentId, row]));
  for (const { key, parentKey } of arrival.messages) {
    if (!isStandInId(key) || places.has(key)) continue;
    const parentId = parentKey === undefined ? null : places.get(parentKey)?.id;
    const stored = parentId === undefined ? undefined : newestChildOf.get(parentId);
    if (stored) places.set(key, stored);
  }
}

/**
 * Adds to a stored conversation the messages that it lacks, extends those that have grown, and takes it out of the trash.
 * Any other difference is ignored. Returns whether anything changed.
 */
export async function mergeConversation(id: string, arrival: ConversationToStore): Promise<boolean> {
  const progress = { hasChanged: false, hasAdded: false };
  while (!(await tryMerge(id, arrival, progress)));
  return progress.hasChanged;
}

/**
 * Reads first and then writes in short transactions. Returns false as soon as somebody else has changed the conversation
 * in between. What has been written stays, and the next try finds it.
 */
async function tryMerge(
  id: string,
  arrival: ConversationToStore,
  progress: { hasChanged: boolean; hasAdded: boolean },
): Promise<boolean> {
  const { query, tables } = database();
  const { conversations, messages } = tables;
  const isPresent = and(eq(conversations.id, id), isNull(conversations.busySince));
  const [found] = await query.select().from(conversations).where(isPresent);
  if (!found) return true;
  const row = found;
  let { changedAt } = row;

  async function write(work: (transaction: Transaction) => Promise<unknown>): Promise<boolean> {
    const next = new Date(Math.max(Date.now(), changedAt.getTime() + 1));
    const isWritten = await database().transaction(async (transaction) => {
      const locked = await transaction
        .update(conversations)
        .set({ deletedAt: null, changedAt: next })
        .where(and(isPresent, eq(conversations.changedAt, changedAt)))
        .returning({ id: conversations.id });
      if (locked.length > 0) await work(transaction);
      return locked.length > 0;
    });
    changedAt = next;
    progress.hasChanged ||= isWritten;
    return isWritten;
  }

  const { rows } = await readRecord(row, []);
  const stored = new Map(rows.map((message) => [message.origin ?? message.id, message]));
  const places: Places = new Map(stored);
  placeStandIns(arrival, rows, places);
  for await (const slice of yielding(slicesOf(arrival.messages))) {
    const grown = slice.flatMap((message) => {
      const known = stored.get(message.key);
      return known?.origin && hasGrown(known, message) ? { known, ...message } : [];
    });
    const missing = missingMessages(id, slice, places);
    if (grown.length + missing.length === 0) continue;
    const isWritten = await write(async (transaction) => {
      for (const { known, parts, status = "complete", outcome = null } of grown) {
        await transaction.update(messages).set({ parts, status, outcome }).where(eq(messages.id, known.id));
        await linkBlobs(transaction, row, { conversationId: id }, parts);
        await reindexMessage(transaction, row, { ...known, parts });
      }
      await insertMessages(transaction, row, missing);
    });
    if (!isWritten) return false;
    progress.hasAdded ||= missing.length > 0;
  }

  // If the user has continued the conversation in Parlor, the import does not change the current branch.
  const leaf = rows.find((message) => message.id === row.leafId);
  const isContinuedInParlor = leaf?.origin === null && !arrival.messages.some(({ key }) => key === leaf.id);
  const isNewer = arrival.updatedAt > row.updatedAt;
  const isRetitled = isNewer && row.titleSource !== "user" && titleOf(arrival).title !== row.title;
  // An import that was cut off has left messages below the leaf.
  const isLeafStale = row.leafId !== null && rows.some(({ parentId }) => parentId === row.leafId);
  const movesLeaf =
    (progress.hasAdded || isLeafStale) && !isContinuedInParlor && places.get(arrival.leafKey)?.id !== row.leafId;
  if (!progress.hasChanged && !isRetitled && !movesLeaf && !row.deletedAt) return true;
  return write((transaction) =>
    changeConversation(transaction, row, id, {
      ...(isRetitled && titleOf(arrival)),
      ...(isNewer && { updatedAt: arrival.updatedAt }),
      ...(movesLeaf && { leafId: places.get(arrival.leafKey)?.id, comparing: false }),
    }),
  );
}
