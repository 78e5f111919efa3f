import { and, eq, inArray, isNull, lt, ne, or } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { type FileRow, findFiles } from "@/lib/content/files/files";
import { isBeingRecognized } from "@/lib/content/files/recognition";
import { releaseFiles } from "@/lib/content/files/remove-files";
import { indexFile } from "@/lib/content/passage-search/index-file";
import { ownerOf } from "@/lib/platform/actor";
import { cancelJob, enqueueJob, type JobType, readJob } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import { filesOf, isIndexed } from "./collection-files";
import { embedFile } from "./embed-file";
import { findEmbedding } from "./embedder";
import { scheduleVectorIndex } from "./vector-index-job";

const SCAN_WAIT_MS = 1000;

export const indexJob: JobType<{ id: string }> = {
  name: "index-collection",
  concurrency: 2,
  maxAttempts: 15,
  retryDelayMs: 1000,
  async run({ id }, { signal }) {
    const {
      query,
      tables: { collections, collectionFiles: links },
    } = database();
    const thisOne = eq(collections.id, id);
    const [collection] = await query.select().from(collections).where(thisOne);
    if (!collection) return;
    const owner = ownerOf(collection);
    const { embedder } = await findEmbedding();

    let waitsForScan = false;
    async function forEachUnindexed(model: string | undefined, work: (file: FileRow) => Promise<void>): Promise<void> {
      for (const listed of await filesOf(owner, [id])) {
        if (isIndexed(listed, model)) continue;
        // Read the file again: another collection's job may have indexed more of it, or its user may have deleted it.
        const file = (await findFiles(listed, [listed.id])).get(listed.id);
        waitsForScan ||= file !== undefined && isBeingRecognized(file);
        if (!file || isBeingRecognized(file)) continue;
        await work(file).catch((error: unknown) => {
          const wasDeleted = isParlorError(error) && error.code === "NOT_FOUND";
          if (!wasDeleted) throw error;
        });
      }
    }

    try {
      // Keywords come first, so that the collection answers while the slower vectors are made.
      await forEachUnindexed(undefined, (file) => indexFile(file, signal));
      if (embedder) await forEachUnindexed(embedder.key, (file) => embedFile(file, embedder, signal));
    } catch (error) {
      if (signal.aborted || !isParlorError(error)) throw error;
      await query
        .update(collections)
        .set({ error: toFailure(error) })
        .where(thisOne);
      if (error.details?.retryable) throw error;
      return;
    }
    signal.throwIfAborted();
    await query.update(collections).set({ error: null }).where(thisOne);
    if (waitsForScan) return runAgainSoon(id, collection.jobId ?? "");
    if (embedder) await scheduleVectorIndex(embedder.key);
    const gone = await query
      .delete(links)
      .where(and(eq(links.collectionId, id), eq(links.replaced, true)))
      .returning();
    await releaseFiles(gone.map(({ fileId }) => fileId));
  },
};

/** Queues a collection's job once more, unless it has been stopped or replaced. */
async function runAgainSoon(id: string, runningJobId: string): Promise<void> {
  const { collections } = database().tables;
  if ((await readJob(runningJobId))?.status !== "running") return;
  await database().transaction(async (transaction) => {
    const jobId = await enqueueJob(transaction, indexJob, { id }, { delayMs: SCAN_WAIT_MS });
    await transaction.update(collections).set({ jobId }).where(eq(collections.id, id));
  });
}

/**
 * Enqueues an indexing job and cancels the previous one. `change` runs in the same transaction, with the collection
 * locked.
 */
export async function scheduleIndexing(
  id: string,
  change?: (transaction: Transaction) => Promise<void>,
): Promise<void> {
  const { collections } = database().tables;
  const earlier = await database().transaction(async (transaction) => {
    const [locked] = await transaction
      .update(collections)
      .set({ error: null })
      .where(eq(collections.id, id))
      .returning();
    if (!locked) return;
    await change?.(transaction);
    await transaction
      .update(collections)
      .set({ jobId: await enqueueJob(transaction, indexJob, { id }) })
      .where(eq(collections.id, id));
    return locked.jobId;
  });
  if (earlier) await cancelJob(earlier);
}

/** For a file whose text has changed, or is about to. */
export async function indexCollectionsWith(fileId: string): Promise<void> {
  const { collectionFiles: links } = database().tables;
  for (const { collectionId } of await database().query.select().from(links).where(eq(links.fileId, fileId)))
    await scheduleIndexing(collectionId);
}

/**
 * Schedules indexing for each collection that lacks keywords, or vectors of the current model. Collections whose job is
 * active or was cancelled are skipped, unless `isNewModel`.
 */
export async function indexStaleCollections({ isNewModel = false } = {}): Promise<void> {
  const { collections, collectionFiles: links, files, jobs } = database().tables;
  const { query } = database();
  const [any] = await query.select({ id: collections.id }).from(collections).limit(1);
  const key = any && (await findEmbedding()).embedder?.key;
  const lacksVectors = key
    ? or(isNull(files.embeddedWith), ne(files.embeddedWith, key), lt(files.embedded, files.passages))
    : undefined;
  const stale = query
    .select({ id: links.collectionId })
    .from(links)
    .innerJoin(files, eq(files.id, links.fileId))
    .where(and(eq(links.replaced, false), or(lt(files.indexed, files.passages), lacksVectors)));
  const rows = await query
    .select({ id: collections.id, job: jobs.status })
    .from(collections)
    .leftJoin(jobs, eq(jobs.id, collections.jobId))
    .where(inArray(collections.id, stale));
  for (const { id, job } of rows)
    if (isNewModel || !["queued", "running", "cancelled"].includes(job ?? "")) await scheduleIndexing(id);
}
