import { and, inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { recordEvent } from "@/lib/access/audit/audit";
import { notFound } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import { stopRunsOf } from "@/lib/runs/runs";
import type { ConversationRow } from "./conversations";
import { requireFolder } from "./folders";
import { DOOMED, purge } from "./purge";

export const bulkInput = z
  .strictObject({
    ids: z.array(z.string().max(100)).min(1).max(1000),
    action: z
      .enum(["pin", "unpin", "archive", "unarchive", "move", "delete", "restore", "purge"])
      .describe("delete moves to the trash; purge deletes for good."),
    folderId: z.string().max(100).nullish().describe("For move. Null takes them out of their folders."),
  })
  .refine(({ action, folderId }) => (action === "move") === (folderId !== undefined), {
    path: ["folderId"],
    error: "Give it with the action move, and only then",
  });

export type BulkInput = z.infer<typeof bulkInput>;

/** Where a conversation is kept. */
export type Placement = Pick<ConversationRow, "id" | "pinned" | "archived" | "folderId">;

/**
 * Applies one action to several conversations, atomically: if any is not the actor's, none is changed. Returns where
 * they were before, for undoing it.
 */
export async function organize(actor: Owner, { ids, action, folderId }: BulkInput): Promise<Placement[]> {
  const { conversations } = database().tables;
  const now = new Date();
  const changes: Record<BulkInput["action"], Partial<ConversationRow>> = {
    pin: { pinned: true, archived: false },
    unpin: { pinned: false },
    archive: { archived: true, pinned: false },
    unarchive: { archived: false },
    move: { folderId },
    delete: { deletedAt: now },
    restore: { deletedAt: null },
    purge: DOOMED,
  };
  const chosen = inArray(conversations.id, ids);
  const reachable =
    action === "restore" || action === "purge" ? isNull(conversations.busySince) : isNull(conversations.deletedAt);
  const before = await database().transaction(async (transaction) => {
    if (folderId !== undefined && folderId !== null) await requireFolder(transaction, actor, folderId);
    const { id, pinned, archived } = conversations;
    const placements = await transaction
      .select({ id, pinned, archived, folderId: conversations.folderId })
      .from(conversations)
      .where(and(chosen, ownedBy(actor, conversations)));
    const changed = await transaction
      .update(conversations)
      .set({ ...changes[action], changedAt: now })
      .where(and(chosen, ownedBy(actor, conversations), reachable))
      .returning({ id: conversations.id });
    if (changed.length < new Set(ids).size) throw notFound("conversation");
    if (changes[action].deletedAt) {
      await stopRunsOf(transaction, ids);
      const event = action === "purge" ? "deletion.conversation" : "deletion.to-trash";
      for (const { id: target } of changed) await recordEvent(actor, event, { target }, transaction);
    }
    transaction.afterCommit(() => announceChange(actor, ids.length === 1 ? (ids[0] as string) : null));
    return placements;
  });
  if (action === "purge") await purge(chosen);
  return before;
}

export async function emptyTrash(actor: Owner): Promise<void> {
  const { conversations } = database().tables;
  await purge(and(ownedBy(actor, conversations), isNull(conversations.busySince)));
  announceChange(actor, null);
}
