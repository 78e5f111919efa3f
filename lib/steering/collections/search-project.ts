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
import { isIndexed } from "./collection-files";
import { embedFile } from "./embed-file";
import { findEmbedding, meaningOf } from "./embedder";

export const embedFilesJob: JobType<Owner & { fileIds: string[] }> = {
  name: "embed-files",
  concurrency: 1,
  maxAttempts: 3,
  retryDelayMs: 5000,
  async run({ fileIds, ...owner }, { signal }) {
    const { embedder } = await findEmbedding();
    if (!embedder) return;
    try {
      for (const file of (await findFiles(owner, fileIds)).values()) await embedFile(file, embedder, signal);
    } catch (error) {
      // The next search reports a failing model to the user, and starts this again.
      if (!isParlorError(error)) throw error;
    }
  },
};

/** Files are indexed when first searched, so those that always fit the window cost nothing. Vectors follow by a job. */
export async function searchProjectFiles(
  actor: Owner,
  files: FileRow[],
  search: Omit<Search, "meaning">,
  signal: AbortSignal,
  guards?: ChainEntry[],
): Promise<{ hits: Hit[]; warnings: Warning[] }> {
  for (const file of files) await indexFile(file, signal);
  const { meaning, warning } = await meaningOf(actor, search.question, signal, guards);
  const fileIds = files
    .filter((file) => !isIndexed({ ...file, indexed: file.passages }, meaning?.model))
    .map(({ id }) => id);
  if (fileIds.length > 0)
    await database().transaction((transaction) =>
      enqueueJob(transaction, embedFilesJob, { ...ownerOf(actor), fileIds }),
    );
  const found = await searchFiles(files, { ...search, meaning });
  const samples = wantsOverview(search.question) ? await samplesOf(files, search.top) : [];
  const isNew = (sample: Hit): boolean =>
    !found.some(({ fileId, position }) => fileId === sample.fileId && position === sample.position);
  return { hits: [...found, ...samples.filter(isNew)], warnings: warning ? [warning] : [] };
}
