import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { type FileRow, findFiles } from "@/lib/content/files/files";
import { samplesOf } from "@/lib/content/passage-search/excerpts";
import { indexFile } from "@/lib/content/passage-search/index-file";
import { wantsOverview } from "@/lib/content/passage-search/questions";
import type { Search } from "@/lib/content/passage-search/rank";
import { type Hit, searchFiles } from "@/lib/content/passage-search/search-files";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { enqueueJob, type JobType } from "@/lib/platform/jobs/jobs";
import { database } from "@/lib/platform/storage/database";
import type { ChainEntry } from "@/lib/steering/advisors/advisor";
import { findAdvisor } from "@/lib/steering/advisors/registry";
import { isIndexed } from "./collection-files";
import { embedFile } from "./embed-file";
import { findEmbedding, meaningOf } from "./embedder";

export const embedFilesJob: JobType<Owner & { fileIds: string[]; guards?: ChainEntry[] }> = {
  name: "embed-files",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 5000,
  async run({ fileIds, guards, ...owner }, { signal }) {
    const { embedder } = await findEmbedding();
    if (!embedder) return;
    try {
      for (const file of (await findFiles(owner, fileIds)).values()) await embedFile(file, embedder, signal, guards);
    } catch (error) {
      // The next search reports a failing model to the user, and starts this again.
      if (!isParlorError(error)) throw error;
    }
  },
};

/** Searches some of the files that it was made for. It embeds each question once. */
export type LooseSearch = (
  files: FileRow[],
  search: Omit<Search, "meaning">,
) => Promise<{ hits: Hit[]; warnings: Warning[] }>;

/**
 * For the files of a chat or a project, which are indexed when first searched, so that those that always fit the window
 * cost nothing. Vectors follow by a job.
 */
export function looseSearch(actor: Owner, signal: AbortSignal, chain: ChainEntry[]): LooseSearch {
  const guards = chain.filter(({ name }) => findAdvisor(name)?.guard);
  const meanings = new Map<string, ReturnType<typeof meaningOf>>();
  const queued = new Set<string>();
  return async (files, search) => {
    for (const file of files) await indexFile(file, signal);
    const embedding = meanings.get(search.question) ?? meaningOf(actor, search.question, signal, guards);
    meanings.set(search.question, embedding);
    const { meaning, warning } = await embedding;
    const fileIds = files
      .filter((file) => !queued.has(file.id) && !isIndexed({ ...file, indexed: file.passages }, meaning?.model))
      .map(({ id }) => id);
    for (const id of fileIds) queued.add(id);
    if (meaning && fileIds.length > 0)
      await database().transaction((transaction) =>
        enqueueJob(transaction, embedFilesJob, { ...ownerOf(actor), fileIds, guards }),
      );
    return { hits: await searchFiles(files, { ...search, meaning }), warnings: warning ? [warning] : [] };
  };
}

export async function searchProjectFiles(
  searchAmong: LooseSearch,
  files: FileRow[],
  search: Omit<Search, "meaning">,
): ReturnType<LooseSearch> {
  const { hits: found, warnings } = await searchAmong(files, search);
  const samples = wantsOverview(search.question) ? await samplesOf(files, search.top) : [];
  const isNew = (sample: Hit): boolean =>
    !found.some(({ fileId, position }) => fileId === sample.fileId && position === sample.position);
  return { hits: [...found, ...samples.filter(isNew)], warnings };
}
