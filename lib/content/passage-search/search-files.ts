import { PASSAGES_PER_FILE } from "@/db/passage-index";
import type { Passage } from "@/lib/base/domain/file";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { byKeyword } from "./by-keyword";
import { byMeaning } from "./by-meaning";
import { fuse, type Scores, type Search } from "./rank";
import { readBodies, type Searched } from "./searched-files";

/**
 * A passage that a search found. `name` is its file's name, and `position` its index in that file, from 0. `note`
 * says what was left out of the file.
 */
export type Hit = Passage & Scores & { fileId: string; name: string; position: number; note?: string };

export async function readHits(files: Searched[], ranked: [number, Scores][]): Promise<Hit[]> {
  const byNumber = new Map(files.map((file) => [file.number, file]));
  const bodies = await readBodies(ranked.map(([id]) => id));
  return ranked.flatMap(([id, scores]) => {
    const file = byNumber.get(Math.floor(id / PASSAGES_PER_FILE));
    const body = bodies.get(id);
    return file && body
      ? {
          fileId: file.id,
          name: file.name,
          position: id % PASSAGES_PER_FILE,
          note: readingNoteOf(file.details),
          ...body,
          ...scores,
        }
      : [];
  });
}

/** The passages of these files that best answer a question. The caller has checked that the files may be read. */
export async function searchFiles(
  files: Searched[],
  { question, top, minSimilarity, meaning, by }: Search,
): Promise<Hit[]> {
  if (files.length === 0) return [];
  const keyword = by === "meaning" ? undefined : await byKeyword(files, question);
  const alike =
    meaning && (await byMeaning(files, { ...meaning, minSimilarity: minSimilarity ?? meaning.minSimilarity }));
  return readHits(files, fuse(keyword, alike, top));
}
