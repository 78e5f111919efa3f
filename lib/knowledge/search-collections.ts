import { between, eq } from "drizzle-orm";
import type { Warning } from "@/db/schema/reply-types";
import type { Owner } from "@/lib/accounts/actor";
import type { Link } from "@/lib/advisors/advisor";
import { type FileRow, passageId } from "@/lib/files/files";
import type { Search } from "@/lib/retrieval/rank";
import { type Hit, searchFiles } from "@/lib/retrieval/search-files";
import { database } from "@/lib/storage/database";
import { filesOf, isIndexed } from "./collection-files";
import { meaningOf } from "./embedder";
import { indexStaleCollections } from "./index-job";

const UNFINISHED: Warning = {
  code: "COLLECTION_NOT_READY",
  message: "Some documents are not fully indexed yet, so the search may have missed a passage.",
};

/** The model behind a name has been swapped for one with longer or shorter vectors. */
async function discardVectors(file: FileRow): Promise<void> {
  const { files, passageVectors } = database().tables;
  await database().transaction(async (transaction) => {
    await transaction
      .update(files)
      .set({ embedded: 0, embeddedWith: null, dimensions: null })
      .where(eq(files.id, file.id));
    await transaction
      .delete(passageVectors)
      .where(between(passageVectors.id, passageId(file, 0), passageId(file, file.passages)));
  });
}

export async function searchCollections(
  actor: Owner,
  ids: string[],
  search: Omit<Search, "meaning">,
  signal: AbortSignal,
  guards?: Link[],
): Promise<{ hits: Hit[]; warnings: Warning[] }> {
  const files = [...new Map((await filesOf(actor, ids)).map((file) => [file.hash, file])).values()];
  if (files.length === 0) return { hits: [], warnings: [] };
  const { meaning, warning } = await meaningOf(actor, search.question, signal, guards);
  const outdated = files.filter(
    ({ embeddedWith, dimensions }) => embeddedWith === meaning?.model && dimensions !== meaning.vector.length,
  );
  for (const file of outdated) await discardVectors(file);
  const isUnfinished = outdated.length > 0 || !files.every((file) => isIndexed(file, meaning?.model));
  if (outdated.length > 0) await indexStaleCollections();
  return {
    hits: await searchFiles(actor, files, { ...search, meaning }),
    warnings: [...(warning ? [warning] : []), ...(isUnfinished ? [UNFINISHED] : [])],
  };
}
