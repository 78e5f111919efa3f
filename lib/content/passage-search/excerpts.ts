import { type FileRow, passageId, readPassages } from "@/lib/content/files/files";
import { pageAskedFor, wantsOverview } from "./questions";
import { type Hit, readHits } from "./search-files";

const MAX_PASSAGES_OF_A_PAGE = 8;

/** Up to `count` positions: the start, then ever finer steps through the rest. */
function spread(length: number, count: number): number[] {
  const positions = new Set([0]);
  for (let parts = 2; positions.size < Math.min(count, length); parts *= 2)
    for (let part = 1; part < parts; part += 2) positions.add(Math.floor((length * part) / parts));
  return [...positions].slice(0, count);
}

const hitsAt = (file: FileRow, positions: number[], score: number): Promise<Hit[]> =>
  readHits(
    [file],
    positions.map((position) => [passageId(file, position), { score }]),
  );

async function onPage(file: FileRow, page: number | undefined): Promise<Hit[]> {
  if (!page || !file.details.pages) return [];
  // Binary search for the page's first passage.
  let low = 0;
  let high = file.passages;
  while (low < high) {
    const middle = (low + high) >> 1;
    const [passage] = await readPassages(file, middle, middle + 1);
    if ((passage?.page ?? 0) < page) low = middle + 1;
    else high = middle;
  }
  const positions = Array.from({ length: MAX_PASSAGES_OF_A_PAGE }, (_, index) => low + index);
  return (await hitsAt(file, positions, 1)).filter((hit) => hit.page === page);
}

/** Merges the lists round-robin. Within a round, the higher keyword score comes first. */
function interleave(lists: Hit[][]): Hit[] {
  return lists
    .flatMap((hits) => hits.map((hit, round) => ({ hit, round })))
    .sort((first, second) => first.round - second.round || (second.hit.keyword ?? 0) - (first.hit.keyword ?? 0))
    .map(({ hit }) => hit);
}

/** Up to `count` passages, sampled evenly across the files. */
export async function samplesOf(files: FileRow[], count: number): Promise<Hit[]> {
  const lists = await Promise.all(files.slice(0, count).map((file) => hitsAt(file, spread(file.passages, count), 0)));
  return interleave(lists).slice(0, count);
}

/**
 * Chooses passages from files that are too long to send whole, best first. For each file, takes the page that the
 * newest question asks for, or else the matches of the first of `questions` that has any. If nothing matches, or the
 * user wants an overview, evenly spaced samples fill the rest.
 */
export async function excerptsOf(
  files: FileRow[],
  questions: string[],
  count: number,
  search: (file: FileRow, question: string) => Promise<Hit[]>,
): Promise<Hit[]> {
  const [newest = ""] = questions;
  const lists: Hit[][] = [];
  for (const file of files) {
    let found = await onPage(file, pageAskedFor(newest));
    for (const question of questions) if (found.length === 0) found = await search(file, question);
    const needsSamples = found.length === 0 || wantsOverview(newest);
    const samples = await samplesOf([file], needsSamples ? count : 1);
    lists.push([...found, ...samples.filter(({ position }) => !found.some((hit) => hit.position === position))]);
  }
  return interleave(lists);
}
