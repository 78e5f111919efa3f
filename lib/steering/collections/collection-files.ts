import { and, asc, eq, getTableColumns, inArray } from "drizzle-orm";
import type { FileRow } from "@/lib/content/files/files";
import { type Owner, visibleTo } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

const RECOGNITION_WEIGHT = 20;

/** The files in the given collections, oldest first. Collections that the actor may not use are ignored. */
export function filesOf(actor: Owner, collectionIds: string[]): Promise<(FileRow & { collectionId: string })[]> {
  const { files, collections, collectionFiles: links } = database().tables;
  return database()
    .query.select({ ...getTableColumns(files), collectionId: links.collectionId })
    .from(links)
    .innerJoin(files, eq(files.id, links.fileId))
    .innerJoin(collections, eq(collections.id, links.collectionId))
    .where(
      and(
        inArray(links.collectionId, collectionIds),
        eq(links.replaced, false),
        eq(files.whole, true),
        visibleTo(actor, collections),
      ),
    )
    .orderBy(asc(files.id));
}

/**
 * A file's indexing progress: each passage counts once for keywords and once for its vector. `model` is the embedder's
 * key, or undefined to count keywords only.
 */
export function indexingProgress(
  { passages, indexed, embedded, embeddedWith, details }: FileRow,
  model: string | undefined,
): { done: number; total: number } {
  const { status, done = 0, total = 0 } = details.recognition ?? {};
  // Recognizing a page takes far longer than indexing it.
  if (status === "running") return { done: done * RECOGNITION_WEIGHT, total: total * RECOGNITION_WEIGHT + passages };
  return { done: indexed + (model && embeddedWith === model ? embedded : 0), total: model ? 2 * passages : passages };
}

export const isIndexed = (file: FileRow, model: string | undefined): boolean =>
  indexingProgress(file, model).done >= indexingProgress(file, model).total;
