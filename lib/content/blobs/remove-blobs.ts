import { and, eq, inArray, lt, notExists, type SQL } from "drizzle-orm";
import { sweep } from "@/lib/base/process/sweep";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";

/** A blob is linked as soon as it is whole, so one that has no link after this long never will. */
const UNLINKED_MS = 3_600_000;

/** Deletes the blobs that meet the condition, in small transactions. Returns whether there were any. */
export async function destroyBlobs(condition: SQL | undefined): Promise<boolean> {
  const { query, tables } = database();
  const { blobs, blobChunks } = tables;
  const doomed = await query.update(blobs).set({ whole: false }).where(condition).returning({ id: blobs.id });
  await sweep(doomed, async ({ id }) => {
    await deleteInSteps(blobChunks, eq(blobChunks.blobId, id));
    await query.delete(blobs).where(eq(blobs.id, id));
  });
  return doomed.length > 0;
}

function unlinked(): SQL {
  const { query, tables } = database();
  const { blobs, blobLinks: links } = tables;
  return notExists(query.select({ id: links.blobId }).from(links).where(eq(links.blobId, blobs.id)));
}

/** Deletes each of the given blobs that nothing links to any more. */
export async function releaseBlobs(ids: string[]): Promise<void> {
  for (const batch of inBatches(ids)) await destroyBlobs(and(inArray(database().tables.blobs.id, batch), unlinked()));
}

/** Deletes the blobs whose holders have been purged, and those that a crash left half written or half deleted. */
export async function purgeBlobs(): Promise<void> {
  const { tables, scrub } = database();
  const isOld = lt(tables.blobs.createdAt, new Date(Date.now() - UNLINKED_MS));
  if (await destroyBlobs(and(isOld, unlinked()))) await scrub();
}
