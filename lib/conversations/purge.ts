import { and, eq, inArray, isNotNull, isNull, lt, or, type SQL } from "drizzle-orm";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import { sweep } from "@/lib/base/process/sweep";
import { releaseBlobs } from "@/lib/content/blobs/remove-blobs";
import { releaseFiles } from "@/lib/content/files/remove-files";
import { tidyPacks } from "@/lib/content/message-search/packs";
import { removeEntries, removeFromIndex } from "@/lib/content/message-search/search-index";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps, updateInSteps } from "@/lib/platform/storage/in-steps";

const CONVERSATIONS_AT_ONCE = 20;
/** A conversation that is being written is touched with each batch. After this long its writer has died. */
const ABANDONED_MS = 3_600_000;

/**
 * The fields that hide a conversation for good, so that the next purge finishes a deletion that was interrupted. Without
 * its origin, the conversation can be imported again meanwhile.
 */
export const DOOMED = { deletedAt: new Date(0), busySince: new Date(0), origin: null };

/** Deletes the conversations that have been in the trash since before a time, and what crashes left half done. */
export function purgeConversations(deletedBefore: Date): Promise<void> {
  const { deletedAt, busySince } = database().tables.conversations;
  const isExpired = and(isNull(busySince), lt(deletedAt, deletedBefore));
  return purge(or(isExpired, lt(busySince, new Date(Date.now() - ABANDONED_MS))));
}

/**
 * Permanently deletes the trashed conversations that match, with their messages, runs, shares, index entries and
 * otherwise unused files and blobs. Each transaction is short, however long a conversation is.
 */
export async function purge(condition: SQL | undefined): Promise<void> {
  const { query, scrub, tables } = database();
  const { conversations } = tables;
  const trashed = and(condition, isNotNull(conversations.deletedAt));
  const ids = (await query.select({ id: conversations.id }).from(conversations).where(trashed)).map(({ id }) => id);
  const purgeSome = (some: string[]): Promise<void> => destroy(and(inArray(conversations.id, some), trashed));
  try {
    await sweep(inBatches(ids, CONVERSATIONS_AT_ONCE), (batch) =>
      // If a batch fails, only the conversation that is at fault may stay.
      purgeSome(batch).catch((error: unknown) =>
        isDatabaseOutage(error)
          ? Promise.reject(error)
          : sweep(batch, (id) => destroy(and(eq(conversations.id, id), isNotNull(conversations.deletedAt)))),
      ),
    );
  } finally {
    const hasTidied = await tidyPacks();
    if (ids.length > 0 || hasTidied) await scrub();
  }
}

async function destroy(chosen: SQL | undefined): Promise<void> {
  const { query, tables } = database();
  const { conversations, messages, runs, checkpoints, recordChunks, usageRecords } = tables;
  const { conversationFiles, blobLinks, searchEntries } = tables;
  const doomed = await query.update(conversations).set(DOOMED).where(chosen).returning({ id: conversations.id });
  const ids = doomed.map(({ id }) => id);
  if (ids.length === 0) return;
  const files = await query.select().from(conversationFiles).where(inArray(conversationFiles.conversationId, ids));
  const blobs = await query.select().from(blobLinks).where(inArray(blobLinks.conversationId, ids));
  const live = await query
    .select({ id: runs.id })
    .from(runs)
    .where(and(inArray(runs.conversationId, ids), eq(runs.status, "streaming")));

  await removeFromIndex(ids);
  await deleteInSteps(recordChunks, inArray(recordChunks.scope, ids));
  for (const table of [runs, messages]) await deleteInSteps(table, inArray(table.conversationId, ids));
  await updateInSteps(usageRecords, { conversationId: null }, inArray(usageRecords.conversationId, ids));
  await database().transaction(async (transaction) => {
    // Another purge of the same chats may have left some. The cascade would delete them without marking their packs.
    await removeEntries(transaction, inArray(searchEntries.conversationId, ids));
    await transaction.delete(conversations).where(inArray(conversations.id, ids));
    const liveIds = live.map(({ id }) => id);
    await transaction.delete(checkpoints).where(inArray(checkpoints.runId, liveIds));
  });
  await releaseFiles(files.map(({ fileId }) => fileId));
  await releaseBlobs(blobs.map(({ blobId }) => blobId));
}
