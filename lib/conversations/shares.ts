import { randomBytes } from "node:crypto";
import { and, desc, eq, getTableColumns, isNull } from "drizzle-orm";
import { address, settings } from "@/lib/base/config/settings";
import type { SharedMessage } from "@/lib/base/domain/share";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type FileRow, findFiles } from "@/lib/content/files/files";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { olderThan, type Page, pageOf, type PageRequest } from "@/lib/platform/storage/page";
import { readShownBranch } from "./comparison";
import { requireConversation } from "./conversations";
import { sharedMessages } from "./shared-messages";

/** A public link to a snapshot of a conversation. */
export interface Share {
  /** The secret part of the link: anyone who knows it can read the snapshot. */
  id: string;
  conversationId: string;
  /** The conversation's title when the link was made. */
  title: string;
  url: string;
  createdAt: string;
}

function toShare({
  id,
  conversationId,
  title,
  createdAt,
}: Omit<Share, "url" | "createdAt"> & { createdAt: Date }): Share {
  return { id, conversationId, title, url: `${address(settings())}/s/${id}`, createdAt: createdAt.toISOString() };
}

/**
 * Snapshots the visible text of the current branch, with the model's images, charts, documents and web sources. The
 * user's files, the citations of them and tool calls are left out, and so is reasoning, which may quote a system
 * prompt.
 */
export async function createShare(actor: Owner, conversationId: string): Promise<Share> {
  const {
    query,
    tables: { shares },
  } = database();
  const conversation = await requireConversation(actor, conversationId);
  const { title } = conversation;
  const messages = await sharedMessages(actor, await readShownBranch(conversation));
  if (messages.length === 0) throw new ParlorError("CONFLICT", "This conversation has no text to share yet.");
  const share = { id: randomBytes(24).toString("base64url"), conversationId, title, createdAt: new Date() };
  await query.insert(shares).values({ ...share, ...ownerOf(actor), messages });
  return toShare(share);
}

export async function listShares(
  actor: Owner,
  { limit, cursor, conversationId }: PageRequest & { conversationId?: string },
): Promise<Page<Share>> {
  const {
    query,
    tables: { shares },
  } = database();
  const rows = await query
    .select({ id: shares.id, conversationId: shares.conversationId, title: shares.title, createdAt: shares.createdAt })
    .from(shares)
    .where(
      and(
        ownedBy(actor, shares),
        conversationId ? eq(shares.conversationId, conversationId) : undefined,
        olderThan(cursor, shares.createdAt, shares.id),
      ),
    )
    .orderBy(desc(shares.createdAt), desc(shares.id))
    .limit(limit + 1);
  const { items, nextCursor } = pageOf(rows, limit, (row) => row.createdAt);
  return { items: items.map(toShare), nextCursor };
}

export async function revokeShare(actor: Owner, id: string): Promise<void> {
  const {
    query,
    tables: { shares },
  } = database();
  const revoked = await query
    .delete(shares)
    .where(and(eq(shares.id, id), ownedBy(actor, shares)))
    .returning({ id: shares.id });
  if (revoked.length === 0) throw notFound("share link");
}

/**
 * Takes no actor, because knowing the id is the permission. Returns undefined if the conversation is in the trash, or
 * its author is disabled or has left the workspace.
 */
export async function readShare(
  id: string,
): Promise<{ title: string; createdAt: Date; messages: SharedMessage[] } | undefined> {
  const share = await findShare(id);
  return share && { title: share.title, createdAt: share.createdAt, messages: share.messages };
}

/** Only an image that the snapshot names, and only while the link works. */
export async function findSharedImage(id: string, fileId: string): Promise<FileRow | undefined> {
  const share = await findShare(id);
  const isNamed = share?.messages.some(({ images = [] }) => images.some((image) => image.id === fileId));
  const file = share && isNamed ? (await findFiles(share, [fileId])).get(fileId) : undefined;
  return file?.kind === "image" ? file : undefined;
}

async function findShare(id: string) {
  const {
    query,
    tables: { shares, conversations, users, members },
  } = database();
  const [share] = await query
    .select(getTableColumns(shares))
    .from(shares)
    .innerJoin(conversations, eq(conversations.id, shares.conversationId))
    .innerJoin(users, eq(users.id, shares.userId))
    .innerJoin(members, and(eq(members.userId, shares.userId), eq(members.workspaceId, shares.workspaceId)))
    .where(and(eq(shares.id, id), isNull(conversations.deletedAt), eq(users.disabled, false)));
  return share;
}
