import { eq, inArray } from "drizzle-orm";
import { createId } from "@/lib/base/create-id";
import {
  addToIndex,
  type Findable,
  findableMessage,
  findableTitle,
  withTokens,
} from "@/lib/content/message-search/search-index";
import type { ConversationRow } from "@/lib/conversations/conversations";
import { insertMessages, type NewMessage, slicesOf } from "@/lib/conversations/insert-messages";
import { stageConversation } from "@/lib/conversations/stage-conversation";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type ConversationToStore, missingMessages, type Places, titleOf } from "./arrival";
import { mergeConversation } from "./merge-conversation";

/** A conversation with all that is written if it is new, so that its transaction has little to compute. */
export interface PreparedConversation {
  arrival: ConversationToStore;
  row: ConversationRow;
  messages: NewMessage[];
  findables: Findable[];
}

export function prepareConversation(actor: Owner, arrival: ConversationToStore): PreparedConversation {
  const row = rowOf(actor, arrival);
  const places: Places = new Map();
  const messages = missingMessages(row.id, arrival.messages, places);
  const findables = [findableTitle(row), ...messages.map(findableMessage)];
  return {
    arrival,
    row: { ...row, leafId: places.get(arrival.leafKey)?.id ?? null },
    messages,
    findables: findables.map((findable) => withTokens(actor, findable)),
  };
}

/**
 * Inserts new conversations in one transaction, and merges the others into those that exist. Keys must be distinct.
 * Returns how many were added or changed.
 */
export async function storeConversations(actor: Owner, batch: PreparedConversation[]): Promise<number> {
  const arrivals = batch.map(({ arrival }) => arrival);
  const known = await findExisting(actor, arrivals);
  const added = await insertNew(
    actor,
    batch.filter(({ arrival }) => !known.has(arrival.key)),
  );
  // Another import may have added some of them meanwhile.
  const rest = arrivals.filter(({ key }) => !added.has(key));
  const existing = rest.every(({ key }) => known.has(key)) ? known : await findExisting(actor, rest);
  let changed = added.size;
  for (const arrival of rest) {
    const id = existing.get(arrival.key);
    if (id && (await mergeConversation(id, arrival))) changed++;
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
async function insertNew(actor: Owner, fresh: PreparedConversation[]): Promise<Set<string>> {
  const { conversations } = database().tables;
  if (fresh.length === 0) return new Set();
  return database().transaction(async (transaction) => {
    const rows = fresh.map(({ row }) => row);
    const inserted = new Set(await transaction.insertRows(conversations, rows, { skipsKnown: true }));
    const added = fresh.filter(({ row }) => inserted.has(row));
    await insertMessages(
      transaction,
      actor,
      added.flatMap(({ messages }) => messages),
      added.flatMap(({ findables }) => findables),
    );
    return new Set(added.map(({ arrival }) => arrival.key));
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
