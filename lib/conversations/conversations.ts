import { and, desc, eq, isNotNull, isNull, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Queries, Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { notFound } from "@/lib/base/errors/parlor-error";
import { reindexTitle } from "@/lib/content/message-search/search-index";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { requireFolder } from "./folders";
import { MAX_TITLE_LENGTH } from "./limits";

export type ConversationRow = Tables["conversations"]["$inferSelect"];

/** A conversation without its messages, as the API and the page see it. Times are in ISO 8601. */
export interface Conversation {
  id: string;
  title: string;
  /** The model for the next turn: the one last used or chosen. Null until there is one. */
  model: string | null;
  pinned: boolean;
  archived: boolean;
  /** True if a schedule made the conversation, and the user has not opened it yet. */
  unread: boolean;
  folderId: string | null;
  settings: ConversationSettings;
  createdAt: string;
  /** When the last reply began. Lists are sorted by it; renaming or pinning does not change it. */
  updatedAt: string;
  /** When the conversation was moved to the trash. Null if it is not there. */
  deletedAt: string | null;
}

export const titleInput = z
  .string()
  .trim()
  .min(1, "A title cannot be empty")
  .max(MAX_TITLE_LENGTH, `A title has at most ${MAX_TITLE_LENGTH} characters`);

export const UNTITLED = "New chat";

export function toConversation({
  id,
  title,
  model,
  pinned,
  archived,
  unread,
  folderId,
  settings,
  createdAt,
  updatedAt,
  deletedAt,
}: ConversationRow): Conversation {
  return {
    id,
    title,
    model,
    pinned,
    archived,
    unread,
    folderId,
    settings: settings ?? {},
    createdAt: createdAt.toISOString(),
    updatedAt: updatedAt.toISOString(),
    deletedAt: deletedAt?.toISOString() ?? null,
  };
}

function visible(actor: Owner, id: string): SQL | undefined {
  const { conversations } = database().tables;
  return and(eq(conversations.id, id), ownedBy(actor, conversations), isNull(conversations.deletedAt));
}

export function blankConversation(
  actor: Owner,
  id: string,
  settings?: ConversationSettings | null,
): Tables["conversations"]["$inferInsert"] {
  const now = new Date();
  const times = { createdAt: now, updatedAt: now, changedAt: now };
  return { id, ...ownerOf(actor), title: UNTITLED, titleSource: "none", settings, ...times };
}

/** What a conversation can be given as it begins. */
type Beginning = Partial<Pick<ConversationRow, "settings" | "folderId">>;

/** Does nothing if the id is taken. */
export async function insertConversation(
  transaction: Transaction,
  actor: Owner,
  id: string,
  { settings, folderId }: Beginning = {},
): Promise<void> {
  const { conversations } = database().tables;
  if (typeof folderId === "string") await requireFolder(transaction, actor, folderId);
  await transaction
    .insert(conversations)
    .values({ ...blankConversation(actor, id, settings), folderId })
    .onConflictDoNothing();
}

export function createConversation(actor: Owner, title?: string, beginning?: Beginning): Promise<Conversation> {
  return database().transaction(async (transaction) => {
    const id = createId();
    await insertConversation(transaction, actor, id, beginning);
    return toConversation(
      await changeConversation(transaction, actor, id, title ? { title, titleSource: "user" } : {}),
    );
  });
}

interface ListFilter {
  view?: "chats" | "archive" | "trash";
  pinned?: boolean;
  folderId?: string;
}

export async function listConversations(
  actor: Owner,
  { limit, cursor, view, pinned, folderId }: PageRequest & ListFilter,
): Promise<Page<Conversation>> {
  const {
    query,
    tables: { conversations },
  } = database();
  const rows = await query
    .select()
    .from(conversations)
    .where(
      and(
        ownedBy(actor, conversations),
        view === "trash"
          ? and(isNotNull(conversations.deletedAt), isNull(conversations.busySince))
          : and(isNull(conversations.deletedAt), eq(conversations.archived, view === "archive")),
        pinned === undefined ? undefined : eq(conversations.pinned, pinned),
        folderId ? eq(conversations.folderId, folderId) : undefined,
        olderThan(cursor, conversations.updatedAt, conversations.id),
      ),
    )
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

/**
 * Updates a conversation, and notifies open pages after the commit. The update locks the row until the transaction
 * ends, so callers pass no `fields` just to take the lock. Throws NOT_FOUND unless the conversation is the actor's and
 * is not in the trash.
 */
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
  if (fields.title !== undefined) await reindexTitle(transaction, row);
  transaction.afterCommit(() => announceChange(actor, id));
  return row;
}

export const conversationChanges = z.strictObject({
  title: titleInput.optional(),
  pinned: z.boolean().optional(),
  archived: z.boolean().optional(),
  unread: z.boolean().optional(),
  folderId: z.string().max(100).nullish(),
});

export function updateConversation(
  actor: Owner,
  id: string,
  changes: z.infer<typeof conversationChanges> & Partial<Pick<ConversationRow, "model" | "settings">>,
): Promise<Conversation> {
  return database().transaction(async (transaction) => {
    if (typeof changes.folderId === "string") await requireFolder(transaction, actor, changes.folderId);
    return toConversation(
      await changeConversation(transaction, actor, id, { ...changes, ...(changes.title && { titleSource: "user" }) }),
    );
  });
}
