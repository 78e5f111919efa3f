import { eq, inArray } from "drizzle-orm";
import { createId } from "@/lib/base/create-id";
import { mapYielding } from "@/lib/base/process/yielding";
import { addPack, draftPack, type PackDraft } from "@/lib/content/message-search/packs";
import { addToIndex, findableMessage, findableTitle } from "@/lib/content/message-search/search-index";
import type { ConversationRow } from "@/lib/conversations/conversations";
import { insertMessages, type NewMessage } from "@/lib/conversations/insert-messages";
import { slicesOf, weightOf } from "@/lib/conversations/message-weight";
import { stageConversation } from "@/lib/conversations/stage-conversation";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type ConversationToStore, missingMessages, type Places, titleOf } from "./arrival";
import { mergeConversation } from "./merge-conversation";

/** For less text than this, a pack would save little time and add to that of every search. */
const MIN_PACKED_WEIGHT = 200_000;

interface NewConversation {
  key: string;
  row: ConversationRow;
  messages: NewMessage[];
}

/** Conversations with all that is written for the new ones, so that their transaction has little to compute. */
export interface PreparedBatch {
  arrivals: ConversationToStore[];
  fresh: NewConversation[];
  pack?: PackDraft;
}

function newConversation(actor: Owner, arrival: ConversationToStore): NewConversation {
  const row = rowOf(actor, arrival);
  const places: Places = new Map();
  const messages = missingMessages(row.id, arrival.messages, places);
  return { key: arrival.key, row: { ...row, leafId: places.get(arrival.leafKey)?.id ?? null }, messages };
}

/** Keys must be distinct. */
export async function prepareBatch(actor: Owner, arrivals: ConversationToStore[]): Promise<PreparedBatch> {
  const known = await findExisting(actor, arrivals);
  const unknown = arrivals.filter(({ key }) => !known.has(key));
  const fresh = await mapYielding(unknown, (arrival) => newConversation(actor, arrival));
  const messages = fresh.flatMap((conversation) => conversation.messages);
  const weight = messages.reduce((sum, message) => sum + weightOf(message), 0);
  if (weight < MIN_PACKED_WEIGHT) return { arrivals, fresh };
  return { arrivals, fresh, pack: await draftPack(actor, messages.map(findableMessage)) };
}

/**
 * Inserts new conversations in one transaction, and merges the others into those that exist. Returns how many were added
 * or changed.
 */
export async function storeConversations(actor: Owner, batch: PreparedBatch, signal?: AbortSignal): Promise<number> {
  signal?.throwIfAborted();
  const added = await insertNew(actor, batch);
  // An earlier batch or another import may have added some of them meanwhile.
  const rest = batch.arrivals.filter(({ key }) => !added.has(key));
  if (rest.length === 0) return added.size;
  const existing = await findExisting(actor, rest);
  let changed = added.size;
  for (const arrival of rest) {
    signal?.throwIfAborted();
    const id = existing.get(arrival.key);
    // One that was here when the batch was prepared may have been deleted since.
    changed += id ? Number(await mergeConversation(id, arrival)) : await storeLongConversation(actor, arrival, signal);
  }
  return changed;
}

/** As `storeConversations`, for one that is too long for a transaction. If `signal` aborts, a new one leaves no trace. */
export async function storeLongConversation(
  actor: Owner,
  arrival: ConversationToStore,
  signal?: AbortSignal,
): Promise<number> {
  const { conversations } = database().tables;
  const existingId = (await findExisting(actor, [arrival])).get(arrival.key);
  if (existingId) return Number(await mergeConversation(existingId, arrival));
  const row = rowOf(actor, arrival);
  const places: Places = new Map();
  function* slices(): Generator<NewMessage[]> {
    for (const slice of slicesOf(arrival.messages)) {
      signal?.throwIfAborted();
      yield missingMessages(row.id, slice, places);
    }
  }
  try {
    await stageConversation(row, slices(), async (transaction) => {
      const leafId = places.get(arrival.leafKey)?.id;
      await transaction.update(conversations).set({ origin: row.origin, leafId }).where(eq(conversations.id, row.id));
      await addToIndex(transaction, actor, [findableTitle(row)]);
    });
    return 1;
  } catch (error) {
    // An origin is unique, so of two imports at once only one finishes.
    const otherId = signal?.aborted ? undefined : (await findExisting(actor, [arrival])).get(arrival.key);
    if (!otherId) throw error;
    return Number(await mergeConversation(otherId, arrival));
  }
}

/** The ids of the conversations that are here already, by their keys. */
async function findExisting(actor: Owner, arrivals: ConversationToStore[]): Promise<Map<string | null, string>> {
  const { query, tables } = database();
  const { conversations } = tables;
  const { id, userId, workspaceId, busySince } = conversations;
  const keys = arrivals.map(({ key }) => key);
  const found = new Map<string | null, string>();
  // A key can match a conversation's origin or its id. One query with OR would scan all of the owner's conversations.
  for (const key of [conversations.origin, id]) {
    const rows = await query
      .select({ key, id, userId, workspaceId, busySince })
      .from(conversations)
      .where(inArray(key, keys));
    for (const row of rows)
      if (row.userId === actor.userId && row.workspaceId === actor.workspaceId && !row.busySince)
        found.set(row.key, row.id);
  }
  return found;
}

/** Returns the keys of those that were added. */
async function insertNew(actor: Owner, { fresh, pack }: PreparedBatch): Promise<Set<string>> {
  const { conversations } = database().tables;
  if (fresh.length === 0) return new Set();
  return database().transaction(async (transaction) => {
    const rows = fresh.map(({ row }) => row);
    const inserted = await transaction.insertRows(conversations, rows, { skipsKnown: true });
    const ids = new Set(inserted.map(({ id }) => id));
    const added = fresh.filter(({ row }) => ids.has(row.id));
    const messages = added.flatMap((conversation) => conversation.messages);
    // Before the titles, whose entries have higher ids. Writers take ids in ascending order.
    if (pack) await addPack(transaction, actor, pack, ids);
    const unpacked = pack ? [] : messages.map(findableMessage);
    await insertMessages(transaction, actor, messages, [...inserted.map(findableTitle), ...unpacked]);
    return new Set(added.map(({ key }) => key));
  });
}

function rowOf(actor: Owner, arrival: ConversationToStore): ConversationRow {
  const { key, model = null, pinned = false, archived = false, folderId, createdAt, updatedAt } = arrival;
  return {
    id: createId(),
    ...ownerOf(actor),
    ...titleOf(arrival),
    origin: key,
    model,
    leafId: null,
    comparing: false,
    unread: false,
    pinned,
    archived,
    folderId,
    createdAt,
    updatedAt,
    changedAt: new Date(),
    deletedAt: null,
    settings: arrival.settings ?? null,
    summaryJobId: null,
    busySince: null,
  };
}
