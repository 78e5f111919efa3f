import { and, count, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { formatCount } from "@/lib/base/text/format-count";
import { requireFiles, requireText, type StoredFile, toFile } from "@/lib/content/files/files";
import { releaseFiles } from "@/lib/content/files/remove-files";
import { documentName } from "@/lib/content/library/documents";
import { ownedBy, type Owner, ownerOf, requireMine, visibleTo } from "@/lib/platform/actor";
import { cancelJob } from "@/lib/platform/jobs/jobs";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { filesOf, indexingProgress, isIndexed } from "./collection-files";
import { findEmbedding } from "./embedder";
import { scheduleIndexing } from "./index-job";

export const MAX_COLLECTIONS = 200;
const MAX_COLLECTION_FILES = 5000;
export const collectionStatuses = ["indexing", "ready", "failed", "stopped"] as const;

export const fileIdsInput = z.array(z.string().min(1).max(100)).max(1000);
export const collectionInput = z.strictObject({ name: documentName, fileIds: fileIdsInput.optional() });

/** A named set of files that replies can search, with the state of its indexing. */
export interface Collection {
  id: string;
  name: string;
  /** "stopped" means that indexing is incomplete, and that no job is running or has failed. */
  status: (typeof collectionStatuses)[number];
  /** Indexing progress, from 0 to 100. */
  progress: number;
  files: number;
  passages: number;
  /** Null where the search is by keyword alone. */
  embeddingModel: string | null;
  /** Why the search is by keyword alone although an embedding model is set. Otherwise null. */
  notice: string | null;
  /** The last indexing failure. Null if there was none, or the collection is ready. */
  error: Failure | null;
  createdAt: string;
  /** Whether everyone in the workspace can use the collection. */
  shared: boolean;
  /** Whether the user who is reading the collection owns it. */
  mine: boolean;
}

function unfinishedStatus(jobStatus: string | null, error: Failure | null): Collection["status"] {
  if (jobStatus === "queued" || jobStatus === "running") return "indexing";
  return error || jobStatus === "dead" ? "failed" : "stopped";
}

async function select(actor: Owner, id?: string): Promise<(Collection & { jobId: string | null })[]> {
  const { collections, jobs } = database().tables;
  const rows = await database()
    .query.select({ row: collections, job: jobs.status })
    .from(collections)
    .leftJoin(jobs, eq(jobs.id, collections.jobId))
    .where(and(visibleTo(actor, collections), id === undefined ? undefined : eq(collections.id, id)));
  if (rows.length === 0) return [];
  const { embedder, problem } = await findEmbedding();
  const held = Map.groupBy(
    await filesOf(
      actor,
      rows.map(({ row }) => row.id),
    ),
    ({ collectionId }) => collectionId,
  );
  return rows.map(({ row: { id, name, error, jobId, createdAt, shared, userId }, job }) => {
    const files = held.get(id) ?? [];
    const work = files.map((file) => indexingProgress(file, embedder?.key));
    const done = work.reduce((sum, each) => sum + each.done, 0);
    const total = work.reduce((sum, each) => sum + each.total, 0);
    const isReady = done >= total;
    return {
      id,
      name,
      status: isReady ? "ready" : unfinishedStatus(job, error),
      progress: isReady ? 100 : Math.floor((100 * done) / total),
      files: files.length,
      passages: files.reduce((sum, { passages }) => sum + passages, 0),
      embeddingModel: embedder?.id ?? null,
      notice: problem ? `${problem} The search is by keyword alone.` : null,
      error: isReady ? null : error,
      createdAt: createdAt.toISOString(),
      shared,
      mine: userId === actor.userId,
      jobId,
    };
  });
}

async function requireCollection(actor: Owner, id: string): Promise<Collection & { jobId: string | null }> {
  const [collection] = await select(actor, id);
  if (!collection) throw notFound("collection");
  return collection;
}

async function requireOwnCollection(actor: Owner, id: string): ReturnType<typeof requireCollection> {
  const collection = await requireCollection(actor, id);
  requireMine(collection, "collection");
  return collection;
}

/** Sharing a collection also lets everyone in the workspace read its files. */
export async function shareCollection(actor: Owner, id: string, shared: boolean): Promise<void> {
  const { query, tables } = database();
  await requireOwnCollection(actor, id);
  await query.update(tables.collections).set({ shared }).where(eq(tables.collections.id, id));
}

const shown = ({ jobId: _jobId, ...collection }: Collection & { jobId: string | null }): Collection => collection;

export const readCollection = async (actor: Owner, id: string): Promise<Collection> =>
  shown(await requireCollection(actor, id));

export async function listCollections(actor: Owner): Promise<Collection[]> {
  return (await select(actor)).map(shown).sort((first, second) => first.name.localeCompare(second.name));
}

export async function listCollectionFiles(actor: Owner, id: string): Promise<(StoredFile & { indexed: boolean })[]> {
  await requireCollection(actor, id);
  const key = (await findEmbedding()).embedder?.key;
  return (await filesOf(actor, [id])).map((file) => ({ ...toFile(file), indexed: isIndexed(file, key) }));
}

export async function createCollection(
  actor: Owner,
  { name, fileIds = [] }: z.infer<typeof collectionInput>,
): Promise<Collection> {
  const {
    query,
    tables: { collections },
  } = database();
  (await requireFiles(actor, fileIds)).forEach(requireText);
  const [{ rows = 0 } = {}] = await query
    .select({ rows: count() })
    .from(collections)
    .where(ownedBy(actor, collections));
  if (rows >= MAX_COLLECTIONS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_COLLECTIONS} collections. Delete one first.`);
  const id = createId();
  await query.insert(collections).values({ id, ...ownerOf(actor), name, createdAt: new Date() });
  return addToCollection(actor, id, fileIds, false);
}

/**
 * Skips files that the collection already has with the same name and content. With `replace`, a file with new content
 * replaces those of the same name.
 */
export async function addToCollection(
  actor: Owner,
  id: string,
  fileIds: string[],
  replace: boolean,
): Promise<Collection> {
  const { collectionFiles: links } = database().tables;
  await requireOwnCollection(actor, id);
  const given = await requireFiles(actor, fileIds);
  const held = await filesOf(actor, [id]);
  given.forEach(requireText);
  for (const { userId } of given) requireMine({ mine: userId === actor.userId }, "file");
  const seen = new Set(held.map(({ hash, name }) => hash + name));
  const fresh = given.filter(({ hash, name }) => {
    const isNew = !seen.has(hash + name);
    seen.add(hash + name);
    return isNew;
  });
  const names = new Set(replace ? fresh.map(({ name }) => name) : []);
  const outdated = held.filter(({ name }) => names.has(name)).map((file) => file.id);
  if (held.length + fresh.length - outdated.length > MAX_COLLECTION_FILES)
    throw new ParlorError(
      "CONFLICT",
      `A collection holds at most ${formatCount(MAX_COLLECTION_FILES)} files. Start another.`,
    );
  if (fresh.length > 0)
    await scheduleIndexing(id, async (transaction) => {
      for (const batch of inBatches(outdated))
        await transaction
          .update(links)
          .set({ replaced: true })
          .where(and(eq(links.collectionId, id), inArray(links.fileId, batch)));
      for (const batch of inBatches(fresh))
        await transaction
          .insert(links)
          .values(batch.map((file) => ({ collectionId: id, fileId: file.id, replaced: false })))
          .onConflictDoUpdate({ target: [links.collectionId, links.fileId], set: { replaced: false } });
    });
  return readCollection(actor, id);
}

/** Also deletes the file itself, unless a conversation or another collection links to it. */
export async function removeFromCollection(actor: Owner, id: string, fileId: string): Promise<void> {
  const { collectionFiles: links } = database().tables;
  await requireOwnCollection(actor, id);
  const removed = await database()
    .query.delete(links)
    .where(and(eq(links.collectionId, id), eq(links.fileId, fileId)))
    .returning();
  if (removed.length === 0) throw notFound("file in this collection");
  await releaseFiles([fileId]);
}

export async function renameCollection(actor: Owner, id: string, name: string): Promise<Collection> {
  const { collections } = database().tables;
  await requireOwnCollection(actor, id);
  await database()
    .query.update(collections)
    .set({ name })
    .where(and(eq(collections.id, id), ownedBy(actor, collections)));
  return readCollection(actor, id);
}

/** Cancels the indexing job. Whatever is already indexed remains searchable. */
export async function stopIndexing(actor: Owner, id: string): Promise<Collection> {
  const { jobId } = await requireOwnCollection(actor, id);
  if (jobId) await cancelJob(jobId);
  return readCollection(actor, id);
}

export async function resumeIndexing(actor: Owner, id: string): Promise<Collection> {
  if ((await requireOwnCollection(actor, id)).status !== "ready") await scheduleIndexing(id);
  return readCollection(actor, id);
}

export async function deleteCollection(actor: Owner, id: string): Promise<void> {
  const { collections, collectionFiles: links } = database().tables;
  await stopIndexing(actor, id);
  const held = await database().transaction(async (transaction) => {
    const removed = await transaction.delete(links).where(eq(links.collectionId, id)).returning();
    await transaction.delete(collections).where(eq(collections.id, id));
    return removed;
  });
  await releaseFiles(held.map(({ fileId }) => fileId));
}
