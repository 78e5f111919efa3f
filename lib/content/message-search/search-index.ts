import { and, asc, eq, gt, gte, inArray } from "drizzle-orm";
import type { Queries } from "@/db/database";
import type { Tables } from "@/db/schema";
import { tokenIndex } from "@/db/token-index";
import type { Part } from "@/lib/base/message/part";
import { contentsOf } from "@/lib/base/message/part-contents";
import { isUnderWay, visibleText } from "@/lib/base/message/parts";
import type { Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { someRows } from "@/lib/platform/storage/in-steps";
import { fold } from "./fold";
import { tokensOf } from "./tokens";

/** A message, or with no `messageId` its conversation's title. */
interface Findable {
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

export async function addToIndex(transaction: Queries, owner: Owner, findables: Findable[]): Promise<void> {
  const {
    tables: { searchEntries },
  } = database();
  for (const batch of inBatches(findables.filter(({ text }) => text))) {
    const placed: { id: number; tokens: number[] }[] = [];
    // If an id is taken, retry with a random offset of up to `reach`, which grows with each round.
    let reach = 0;
    for (let waiting = batch; waiting.length > 0; reach = reach * 4 + IDS_PER_MS) {
      const ids = new Map<number, Findable>();
      for (const [index, findable] of waiting.entries()) {
        let id =
          firstIdAt(findable.createdAt.getTime()) +
          (findable.messageId ? 0 : FIRST_TITLE_ID) +
          index +
          Math.floor(Math.random() * reach);
        while (ids.has(id)) id++;
        ids.set(id, findable);
      }
      // Insert in ascending id order, so that two writers who want the same ids cannot deadlock.
      const rows = [...ids]
        .map(([id, { conversationId, messageId }]) => ({ id, conversationId, messageId }))
        .sort((first, second) => first.id - second.id);
      const inserted = await transaction
        .insert(searchEntries)
        .values(rows)
        .onConflictDoNothing()
        .returning({ id: searchEntries.id });
      for (const { id } of inserted) {
        placed.push({ id, tokens: tokensOf(owner, fold(ids.get(id)?.text ?? ""), "index") });
        ids.delete(id);
      }
      waiting = [...ids.values()];
    }
    await tokenIndex(database()).add(transaction, owner.userId, placed);
  }
}

const ENTRIES_AT_ONCE = 200;
const MAX_TIDYING_STEPS = 40;

/**
 * Takes whole conversations out of the index, in short transactions. SQLite measures a merge by what is kept, so one of
 * mostly deleted entries takes seconds. Tidying between the batches keeps their share small.
 */
export async function removeFromIndex(conversationIds: string[]): Promise<void> {
  const { query, transaction, tables } = database();
  const { searchEntries: entries } = tables;
  const chosen = someRows(entries, inArray(entries.conversationId, conversationIds), ENTRIES_AT_ONCE);
  for (;;) {
    const deleted = await query.delete(entries).where(chosen).returning({ id: entries.id });
    const steps = Math.ceil((MAX_TIDYING_STEPS * deleted.length) / ENTRIES_AT_ONCE);
    for (let step = 0; step < steps; step++) if (!(await transaction(tokenIndex(database()).tidy))) break;
    if (deleted.length < ENTRIES_AT_ONCE) return;
  }
}

export async function reindexMessage(
  transaction: Queries,
  owner: Owner,
  message: Parameters<typeof findableMessage>[0],
): Promise<void> {
  const { searchEntries } = database().tables;
  await transaction
    .delete(searchEntries)
    .where(and(eq(searchEntries.conversationId, message.conversationId), eq(searchEntries.messageId, message.id)));
  await addToIndex(transaction, owner, [findableMessage(message)]);
}

export async function reindexTitle(
  transaction: Queries,
  conversation: Tables["conversations"]["$inferSelect"],
): Promise<void> {
  const { searchEntries } = database().tables;
  await transaction
    .delete(searchEntries)
    .where(and(eq(searchEntries.conversationId, conversation.id), gte(searchEntries.id, FIRST_TITLE_ID)));
  await addToIndex(transaction, conversation, [findableTitle(conversation)]);
}

/** Indexes every conversation. The index must be empty. `progress` gets the number of conversations done so far. */
export async function buildIndex(transaction: Queries, progress: (conversations: number) => void): Promise<void> {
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
