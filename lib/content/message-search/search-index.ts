import { and, asc, eq, gt, gte, inArray, type SQL } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { tokenIndex } from "@/db/token-index";
import { createId } from "@/lib/base/create-id";
import type { Part } from "@/lib/base/message/part";
import { contentsOf } from "@/lib/base/message/part-contents";
import { isUnderWay, visibleText } from "@/lib/base/message/parts";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { someRows } from "@/lib/platform/storage/in-steps";
import { fold } from "./fold";
import { tokensOf } from "./tokens";

/** A message, or with no `messageId` its conversation's title. */
export interface Findable {
  conversationId: string;
  messageId: string | null;
  createdAt: Date;
  text: string;
}

const IDS_PER_MS = 1024;
export const FIRST_TITLE_ID = 2 ** 52;

/**
 * The lowest entry id for a time. Ids encode their time, so ordering by id is ordering by date, and a range of dates is
 * a range of ids.
 */
export const firstIdAt = (time: number): number => Math.min(Math.max(0, time * IDS_PER_MS), FIRST_TITLE_ID - 2 ** 32);

export function searchableText(parts: Part[]): string {
  const others = parts.flatMap((part) => contentsOf(part).searchable ?? []);
  return [visibleText(parts), ...others].join("\n").trim();
}

export function findableMessage({
  id,
  conversationId,
  createdAt,
  parts,
}: Pick<Tables["messages"]["$inferSelect"], "id" | "conversationId" | "createdAt" | "parts">): Findable {
  return { conversationId, messageId: id, createdAt, text: searchableText(parts) };
}

/** Indexes only titles written by the model or the user. Any other is a placeholder or repeats the first message. */
export function findableTitle({
  id,
  title,
  titleSource,
  createdAt,
}: Pick<Tables["conversations"]["$inferSelect"], "id" | "title" | "titleSource" | "createdAt">): Findable {
  return {
    conversationId: id,
    messageId: null,
    createdAt,
    text: titleSource === "model" || titleSource === "user" ? title : "",
  };
}

/** Gives each an entry, and returns their ids. Their tokens are still to be stored. */
export async function addEntries(
  transaction: Transaction,
  findables: Findable[],
  packId?: string,
): Promise<Map<Findable, number>> {
  const { searchEntries } = database().tables;
  const placed = new Map<Findable, number>();
  let waiting = findables;
  // If an id is taken, retry with a random offset of up to `reach`, which grows with each round.
  for (let reach = 0; waiting.length > 0; reach = reach * 4 + IDS_PER_MS) {
    const nextIdFrom = new Map<number, number>();
    const ids = new Map<number, Findable>();
    for (const findable of waiting) {
      const first = firstIdAt(findable.createdAt.getTime()) + (findable.messageId ? 0 : FIRST_TITLE_ID);
      let id = (nextIdFrom.get(first) ?? first) + Math.floor(Math.random() * reach);
      while (ids.has(id)) id++;
      if (reach === 0) nextIdFrom.set(first, id + 1);
      ids.set(id, findable);
    }
    // Insert in ascending id order, so that two writers who want the same ids cannot deadlock.
    const rows = [...ids]
      .map(([id, { conversationId, messageId }]) => ({ id, conversationId, messageId, packId }))
      .sort((first, second) => first.id - second.id);
    for (const { id } of await transaction.insertRows(searchEntries, rows, { skipsKnown: true })) {
      placed.set(ids.get(id) as Findable, id);
      ids.delete(id);
    }
    waiting = [...ids.values()];
  }
  return placed;
}

export async function addToIndex(transaction: Transaction, owner: Owner, findables: Findable[]): Promise<void> {
  const ids = await addEntries(
    transaction,
    findables.filter(({ text }) => text),
  );
  const entries = [...ids].map(([{ text }, id]) => ({ id, tokens: tokensOf(owner, fold(text), "index") }));
  if (entries.length > 0) await tokenIndex(database()).add(transaction, owner.userId, entries);
}

/** Returns how many there were. The packs that they were in are marked for `tidyPacks`. */
export async function removeEntries(transaction: Transaction, chosen: SQL | undefined): Promise<number> {
  const { searchEntries: entries, searchPacks: packs } = database().tables;
  const deleted = await transaction.delete(entries).where(chosen).returning({ packId: entries.packId });
  // In ascending order, so that two writers cannot deadlock.
  for (const id of [...new Set(deleted.flatMap(({ packId }) => packId ?? []))].sort())
    await transaction.update(packs).set({ staleMark: createId() }).where(eq(packs.id, id));
  return deleted.length;
}

const ENTRIES_AT_ONCE = 200;
const MAX_TIDYING_STEPS = 40;

/**
 * Takes whole conversations out of the index, in short transactions. SQLite measures a merge by what is kept, so one of
 * mostly deleted entries takes seconds. Tidying between the batches keeps their share small.
 */
export async function removeFromIndex(conversationIds: string[]): Promise<void> {
  const { transaction, tables } = database();
  const { searchEntries: entries } = tables;
  const chosen = someRows(entries, inArray(entries.conversationId, conversationIds), ENTRIES_AT_ONCE);
  for (;;) {
    const deleted = await transaction((each) => removeEntries(each, chosen));
    const steps = Math.ceil((MAX_TIDYING_STEPS * deleted) / ENTRIES_AT_ONCE);
    for (let step = 0; step < steps; step++) if (!(await transaction(tokenIndex(database()).tidy))) break;
    if (deleted < ENTRIES_AT_ONCE) return;
  }
}

export async function reindexMessage(
  transaction: Transaction,
  owner: Owner,
  message: Parameters<typeof findableMessage>[0],
): Promise<void> {
  const { searchEntries } = database().tables;
  await removeEntries(
    transaction,
    and(eq(searchEntries.conversationId, message.conversationId), eq(searchEntries.messageId, message.id)),
  );
  await addToIndex(transaction, owner, [findableMessage(message)]);
}

export async function reindexTitle(
  transaction: Transaction,
  conversation: Tables["conversations"]["$inferSelect"],
): Promise<void> {
  const { searchEntries } = database().tables;
  await transaction
    .delete(searchEntries)
    .where(and(eq(searchEntries.conversationId, conversation.id), gte(searchEntries.id, FIRST_TITLE_ID)));
  await addToIndex(transaction, conversation, [findableTitle(conversation)]);
}

/** Indexes every conversation. The index must be empty. `progress` gets the number of conversations done so far. */
export async function buildIndex(transaction: Transaction, progress: (conversations: number) => void): Promise<void> {
  const { conversations, messages } = database().tables;
  let done = 0;
  for (let after = ""; ;) {
    const page = await transaction
      .select()
      .from(conversations)
      .where(gt(conversations.id, after))
      .orderBy(asc(conversations.id))
      .limit(20);
    if (page.length === 0) return;
    const rows = await transaction
      .select()
      .from(messages)
      .where(
        inArray(
          messages.conversationId,
          page.map(({ id }) => id),
        ),
      );
    for (const conversation of page) {
      const ended = rows.filter(
        ({ conversationId, status }) => conversationId === conversation.id && !isUnderWay(status),
      );
      await addToIndex(transaction, conversation, [findableTitle(conversation), ...ended.map(findableMessage)]);
      after = conversation.id;
    }
    done += page.length;
    progress(done);
  }
}
