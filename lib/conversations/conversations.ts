import { and, desc, eq, isNotNull, isNull, lt, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Queries, Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { ownedBy, type Owner, ownerOf } from "@/lib/accounts/actor";
import { notFound } from "@/lib/errors/parlor-error";
import { announceChange } from "@/lib/events/changes";
import { createId } from "@/lib/ids/create-id";
import { stopRunsOf } from "@/lib/runs/runs";
import { database } from "@/lib/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/storage/page";
import { MAX_TITLE_LENGTH } from "./limits";

export type ConversationRow = Tables["conversations"]["$inferSelect"];

export interface Conversation {
  id: string;
  title: string;
  model: string | null;
  createdAt: string;
  updatedAt: string;
}

export const titleInput = z
  .string()
  .trim()
  .min(1, "A title cannot be empty")
  .max(MAX_TITLE_LENGTH, `A title has at most ${MAX_TITLE_LENGTH} characters`);

const UNTITLED = "New chat";

export function toConversation({ id, title, model, createdAt, updatedAt }: ConversationRow): Conversation {
  return { id, title, model, createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}

function visible(actor: Owner, id?: string): SQL | undefined {
  const { conversations } = database().tables;
  return and(
    id === undefined ? undefined : eq(conversations.id, id),
    ownedBy(actor, conversations),
    isNull(conversations.deletedAt),
  );
}

/** Does nothing if the id is taken. */
export async function insertConversation(
  transaction: Transaction,
  actor: Owner,
  id: string,
  title?: string,
): Promise<void> {
  const now = new Date();
  await transaction
    .insert(database().tables.conversations)
    .values({
      id,
      ...ownerOf(actor),
      title: title ?? UNTITLED,
      titleSource: title ? "user" : "none",
      createdAt: now,
      updatedAt: now,
      changedAt: now,
    })
    .onConflictDoNothing();
}

export function createConversation(actor: Owner, title?: string): Promise<Conversation> {
  return database().transaction(async (transaction) => {
    const id = createId();
    await insertConversation(transaction, actor, id, title);
    return toConversation(await changeConversation(transaction, actor, id));
  });
}

export async function listConversations(actor: Owner, { limit, cursor }: PageRequest): Promise<Page<Conversation>> {
  const {
    query,
    tables: { conversations },
  } = database();
  const rows = await query
    .select()
    .from(conversations)
    .where(and(visible(actor), olderThan(cursor, conversations.updatedAt, conversations.id)))
    .orderBy(desc(conversations.updatedAt), desc(conversations.id))
    .limit(limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, (row) => row.updatedAt);
  return { items: items.map(toConversation), nextCursor };
}

export async function findConversation(
  actor: Owner,
  id: string,
  queries: Queries = database().query,
): Promise<ConversationRow | undefined> {
  return (await queries.select().from(database().tables.conversations).where(visible(actor, id)))[0];
}

export async function requireConversation(actor: Owner, id: string): Promise<ConversationRow> {
  const row = await findConversation(actor, id);
  if (!row) throw notFound("conversation");
  return row;
}

/** Locks the row until the transaction ends, so that writers of one conversation take turns, and tells open pages. */
export async function changeConversation(
  transaction: Transaction,
  actor: Owner,
  id: string,
  fields: Partial<ConversationRow> = {},
): Promise<ConversationRow> {
  const [row] = await transaction
    .update(database().tables.conversations)
    .set({ ...fields, changedAt: new Date() })
    .where(visible(actor, id))
    .returning();
  if (!row) throw notFound("conversation");
  transaction.afterCommit(() => announceChange(actor, id));
  return row;
}

export function renameConversation(actor: Owner, id: string, title: string): Promise<Conversation> {
  return database().transaction(async (transaction) =>
    toConversation(await changeConversation(transaction, actor, id, { title, titleSource: "user" })),
  );
}

/** Hides a conversation and stops its replies. It can be restored until it is purged. */
export function deleteConversation(actor: Owner, id: string): Promise<void> {
  return database().transaction(async (transaction) => {
    await changeConversation(transaction, actor, id, { deletedAt: new Date() });
    await stopRunsOf(transaction, id);
  });
}

export function restoreConversation(actor: Owner, id: string): Promise<Conversation> {
  const { conversations } = database().tables;
  return database().transaction(async (transaction) => {
    await transaction
      .update(conversations)
      .set({ deletedAt: null })
      .where(and(eq(conversations.id, id), ownedBy(actor, conversations), isNotNull(conversations.deletedAt)));
    return toConversation(await changeConversation(transaction, actor, id));
  });
}

export async function purgeConversations(deletedBefore: Date): Promise<void> {
  const {
    query,
    tables: { conversations },
  } = database();
  await query.delete(conversations).where(lt(conversations.deletedAt, deletedBefore));
}
