import { and, eq, inArray } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { blobsIn, writeReference } from "@/lib/base/message/blob-reference";
import { replaceLargeValues } from "@/lib/base/message/large-values";
import type { Part } from "@/lib/base/message/part";
import { ownTurn } from "@/lib/base/process/yielding";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";

export const BLOB_CHUNK_BYTES = 256 * 1024;

/** What keeps a blob from being deleted. */
export type BlobHolder = { conversationId: string } | { runId: string } | { taskId: string };

/** Stores a value's JSON, and returns a reference to it. The caller must link the blob within an hour. */
export async function storeBlob(owner: Owner, bytes: Buffer): Promise<string> {
  const { query, tables } = database();
  const id = createId();
  await query.insert(tables.blobs).values({ id, ...ownerOf(owner), whole: false, createdAt: new Date() });
  for (let position = 0; position < bytes.length; position += BLOB_CHUNK_BYTES) {
    const data = bytes.subarray(position, position + BLOB_CHUNK_BYTES);
    await query.insert(tables.blobChunks).values({ blobId: id, position, data });
  }
  await query.update(tables.blobs).set({ whole: true }).where(eq(tables.blobs.id, id));
  return writeReference({ id, bytes: bytes.length });
}

/** The part with its large values stored apart, or the same object if it has none. */
export function storeLargeValues<Given extends Part>(owner: Owner, part: Given): Promise<Given> {
  return replaceLargeValues(part, async (json) => {
    await ownTurn();
    return storeBlob(owner, Buffer.from(json));
  });
}

/** As `storeLargeValues`, for a whole message. Returns the same array if nothing is large. */
export async function storeLargeParts(owner: Owner, parts: Part[]): Promise<Part[]> {
  const stored: Part[] = [];
  for (const part of parts) stored.push(part.type === "tool_result" ? await storeLargeValues(owner, part) : part);
  return stored.every((part, index) => part === parts[index]) ? parts : stored;
}

/** Links the owner's blobs that `parts` refer to. Deleted blobs are skipped. */
export async function linkBlobs(transaction: Queries, owner: Owner, holder: BlobHolder, parts: Part[]): Promise<void> {
  const { blobs, blobLinks } = database().tables;
  for (const batch of inBatches(blobsIn(parts).map(({ id }) => id))) {
    // A no-op update locks the rows, so that none is deleted before the insert below.
    const present = await transaction
      .update(blobs)
      .set({ whole: true })
      .where(and(inArray(blobs.id, batch), ownedBy(owner, blobs), eq(blobs.whole, true)))
      .returning({ blobId: blobs.id });
    const links = present.map((blob) => ({ ...blob, ...holder }));
    if (links.length > 0) await transaction.insert(blobLinks).values(links).onConflictDoNothing();
  }
}
