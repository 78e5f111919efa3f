import { and, eq, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { visibleText } from "@/lib/base/message/parts";
import { titleFromPrompt } from "@/lib/chat/background/titles";
import { addToIndex, findableTitle, reindexMessage } from "@/lib/content/message-search/search-index";
import type { MessageRow } from "@/lib/conversations/branch";
import { changeConversation, type ConversationRow, UNTITLED } from "@/lib/conversations/conversations";
import { insertMessages, type NewMessage } from "@/lib/conversations/insert-messages";
import { MAX_TITLE_LENGTH } from "@/lib/conversations/limits";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { SettledConversation } from "./settle-tree";

/** A conversation to store, with its folder's name resolved to an id. */
export type ConversationToStore = SettledConversation & { folderId: string | null };
/** The stored id and depth of each message, by its key in the export. */
type Places = Map<string | undefined, { id: string; depth: number }>;

/**
 * Inserts new conversations and merges into existing ones. Keys must be distinct. Returns how many were added or
 * changed.
 */
export function storeConversations(actor: Owner, arrivals: ConversationToStore[]): Promise<number> {
  const { conversations } = database().tables;
  const keys = arrivals.map(({ key }) => key);
  return database().transaction(async (transaction) => {
    // A key can match a conversation's `id` (here) or its `origin` (below). One query with OR would scan all of the
    // owner's conversations.
    const own = (await transaction.select().from(conversations).where(inArray(conversations.id, keys))).filter(
      (row) => row.userId === actor.userId && row.workspaceId === actor.workspaceId,
    );
    const known = new Map(own.map((row) => [row.id, row]));
    const fresh = arrivals.filter(({ key }) => !known.has(key)).map((arrival) => buildRows(actor, arrival));
    const inserted =
      fresh.length > 0
        ? await transaction
            .insert(conversations)
            .values(fresh.map(({ row }) => row))
            .onConflictDoNothing()
            .returning({ id: conversations.id })
        : [];
    const added = fresh.filter(({ row }) => inserted.some(({ id }) => id === row.id));
    await insertMessages(
      transaction,
      actor,
      added.flatMap(({ messages }) => messages),
    );
    await addToIndex(
      transaction,
      actor,
      added.map(({ row }) => findableTitle(row)),
    );

    let changed = added.length;
    for (const arrival of arrivals.filter(({ key }) => !added.some(({ row }) => row.origin === key))) {
      const [row] = known.has(arrival.key)
        ? [known.get(arrival.key)]
        : await transaction
            .select()
            .from(conversations)
            .where(and(eq(conversations.origin, arrival.key), ownedBy(actor, conversations)));
      if (row && (await mergeIntoExisting(transaction, row, arrival))) changed++;
    }
    return changed;
  });
}

function titleOf({
  title = "",
  titleSource = "model",
  messages,
}: ConversationToStore): Pick<ConversationRow, "title" | "titleSource"> {
  if (title.trim()) return { title: title.slice(0, MAX_TITLE_LENGTH), titleSource };
  return {
    title: titleFromPrompt(messages.map(({ parts }) => visibleText(parts)).find((text) => text.trim()) ?? UNTITLED),
    titleSource: "prompt",
  };
}

function buildRows(actor: Owner, arrival: ConversationToStore): { row: ConversationRow; messages: NewMessage[] } {
  const { key, leafKey, model = null, pinned = false, archived = false, folderId, createdAt, updatedAt } = arrival;
  const id = createId();
  const places = new Map() as Places;
  const messages = missingMessages(id, arrival, places);
  const leafId = places.get(leafKey)?.id ?? null;
  return {
    row: {
      id,
      ...ownerOf(actor),
      ...titleOf(arrival),
      origin: key,
      model,
      leafId,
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
    },
    messages,
  };
}

/** Builds a row for each message that is not in `places` yet, and adds the message to `places`. */
function missingMessages(conversationId: string, { messages }: ConversationToStore, places: Places): NewMessage[] {
  return messages.flatMap(
    ({ key, parentKey, role, parts, model, status = "complete", outcome, summary, createdAt }) => {
      if (places.has(key)) return [];
      const parent = places.get(parentKey);
      const place = { id: createId(), depth: (parent?.depth ?? -1) + 1 };
      places.set(key, place);
      return [
        {
          ...place,
          conversationId,
          parentId: parent?.id,
          origin: key,
          role,
          parts,
          model,
          status,
          outcome,
          summary,
          createdAt,
        },
      ];
    },
  );
}

/**
 * Updates each imported message whose text has only grown since, as when a reply was exported while streaming or was
 * continued later. Any other difference is ignored. Returns whether a message was updated.
 */
async function extendMessages(
  transaction: Transaction,
  owner: Owner,
  stored: MessageRow[],
  arrival: ConversationToStore,
): Promise<boolean> {
  const { messages } = database().tables;
  const imported = new Map(stored.map((message) => [message.origin, message]));
  let extended = false;
  for (const { key, parts, status = "complete", outcome = null } of arrival.messages) {
    const known = imported.get(key);
    const before = visibleText(known?.parts ?? []);
    const now = visibleText(parts);
    if (!known || now.length <= before.length || !now.startsWith(before)) continue;
    await transaction.update(messages).set({ parts, status, outcome }).where(eq(messages.id, known.id));
    await reindexMessage(transaction, owner, { ...known, parts });
    extended = true;
  }
  return extended;
}

async function mergeIntoExisting(
  transaction: Transaction,
  row: ConversationRow,
  arrival: ConversationToStore,
): Promise<boolean> {
  const { conversations, messages } = database().tables;
  // Restores the conversation from the trash. The update also locks its row.
  const [current] = await transaction
    .update(conversations)
    .set({ deletedAt: null })
    .where(eq(conversations.id, row.id))
    .returning();
  if (!current) return false;
  const stored = await transaction.select().from(messages).where(eq(messages.conversationId, row.id));
  const places: Places = new Map(stored.map((message) => [message.origin ?? message.id, message]));
  // If the user has continued the conversation in Parlor, the import does not change the current branch.
  const continuedInParlor = stored.some(
    ({ id, origin }) => id === current.leafId && origin === null && !arrival.messages.some(({ key }) => key === id),
  );
  const grown = await extendMessages(transaction, row, stored, arrival);
  const rows = missingMessages(row.id, arrival, places);
  const newer = arrival.updatedAt > current.updatedAt;
  const retitled = newer && current.titleSource !== "user" && titleOf(arrival).title !== current.title;
  const hasChanges = rows.length > 0 || grown || retitled || row.deletedAt;
  if (!hasChanges) return false;
  await insertMessages(transaction, row, rows);
  await changeConversation(transaction, row, row.id, {
    ...(retitled && titleOf(arrival)),
    ...(newer && { updatedAt: arrival.updatedAt }),
    ...(rows.length > 0 && !continuedInParlor && { leafId: places.get(arrival.leafKey)?.id, comparing: false }),
  });
  return true;
}
