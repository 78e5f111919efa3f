import type { Owner } from "@/lib/accounts/actor";
import { type FileRow, passageId } from "@/lib/files/files";
import { indexFile } from "./index-file";
import { DEFAULT_MIN_SIMILARITY } from "./rank";
import { type Hit, readHits, searchFiles } from "./search-files";

/** Up to `count` positions: the start, then ever finer steps through the rest. */
function spread(length: number, count: number): number[] {
  const positions = new Set([0]);
  for (let parts = 2; positions.size < Math.min(count, length); parts *= 2)
    for (let part = 1; part < parts; part += 2) positions.add(Math.floor((length * part) / parts));
  return [...positions].slice(0, count);
}

/**
 * The passages to send of files that are too long, best first, with each file's turn in every round. A question that
 * matches nothing in a file, such as "Sum this up", gets passages from all over it.
 */
export async function excerptsOf(
  owner: Owner,
  files: FileRow[],
  question: string,
  count: number,
  signal: AbortSignal,
): Promise<Hit[]> {
  const lists: Hit[][] = [];
  for (const file of files) {
    await indexFile(file, signal);
    const found = await searchFiles(owner, [file], { question, top: count, minSimilarity: DEFAULT_MIN_SIMILARITY });
    const others = spread(file.passages, found.length > 0 ? 1 : count).filter(
      (position) => !found.some((hit) => hit.position === position),
    );
    lists.push([
      ...found,
      ...(await readHits(
        [file],
        others.map((position) => [passageId(file, position), { score: 0 }]),
      )),
    ]);
  }
  return lists
    .flatMap((hits) => hits.map((hit, round) => ({ hit, round })))
    .sort((first, second) => first.round - second.round || (second.hit.keyword ?? 0) - (first.hit.keyword ?? 0))
    .map(({ hit }) => hit);
}
