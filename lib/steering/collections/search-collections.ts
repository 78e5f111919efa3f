import { and, between, eq, ne } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { passageId } from "@/lib/content/files/files";
import { samplesOf } from "@/lib/content/passage-search/excerpts";
import { namesNoTopic, wantsOverview } from "@/lib/content/passage-search/questions";
import type { QueryEmbedding, Search } from "@/lib/content/passage-search/rank";
import { type Hit, searchFiles } from "@/lib/content/passage-search/search-files";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import { filesOf, isIndexed } from "./collection-files";
import { meaningOf } from "./embedder";
import { indexStaleCollections } from "./index-job";

const UNFINISHED: Warning = {
  code: "COLLECTION_NOT_READY",
  message: "Some documents are not fully indexed yet, so the search may have missed a passage.",
};

/**
 * Discards the actor's vectors of another dimension and indexes again. A changed dimension means that a different model
 * now answers to the same name.
 */
async function embedAgain(actor: Owner, { model, vector }: QueryEmbedding): Promise<void> {
  const {
    query,
    tables: { files, passageVectors },
  } = database();
  const outdated = and(ownedBy(actor, files), eq(files.embeddedWith, model), ne(files.dimensions, vector.length));
  for (const file of await query.select().from(files).where(outdated)) {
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
  await indexStaleCollections({ isNewModel: true });
}

export async function searchCollections(
  actor: Owner,
  ids: string[],
  search: Omit<Search, "meaning">,
  signal: AbortSignal,
  guards?: ChainEntry[],
): Promise<{ hits: Hit[]; warnings: Warning[] }> {
  const files = [...new Map((await filesOf(actor, ids)).map((file) => [file.hash, file])).values()];
  if (files.length === 0) return { hits: [], warnings: [] };
  const { meaning, warning } = search.by === "keyword" ? {} : await meaningOf(actor, search.question, signal, guards);
  if (search.by === "meaning" && !meaning)
    throw new ParlorError(
      "FEATURE_NOT_AVAILABLE",
      warning?.message ?? "No embedding model is set, so nothing can be found by meaning.",
    );
  const isOutdated =
    meaning &&
    files.some(
      ({ embeddedWith, dimensions }) => embeddedWith === meaning.model && dimensions !== meaning.vector.length,
    );
  if (isOutdated) await embedAgain(actor, meaning);
  const isUnfinished = isOutdated || !files.every((file) => isIndexed(file, meaning?.model));
  const hits = await searchFiles(files, { ...search, meaning });
  const isAboutAll = hits.length === 0 && wantsOverview(search.question) && namesNoTopic(search.question);
  return {
    hits: isAboutAll ? await samplesOf(files, search.top) : hits,
    warnings: [...(warning ? [warning] : []), ...(isUnfinished ? [UNFINISHED] : [])],
  };
}
