import { setImmediate as nextTurn } from "node:timers/promises";
import { between, inArray, or } from "drizzle-orm";
import { passageIndex, PASSAGES_PER_FILE } from "@/db/passage-index";
import type { Passage } from "@/lib/base/domain/file";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { type FileRow, passageId } from "@/lib/content/files/files";
import { database } from "@/lib/platform/storage/database";
import { keywordText, tokensFor } from "./index-file";
import { nearest, NEAREST } from "./nearest";
import {
  byValue,
  fuse,
  type QueryEmbedding,
  rankByKeyword,
  rarity,
  type Scored,
  type Scores,
  type Search,
} from "./rank";
import { wordsOf } from "./terms";

/** The fields of a file that a search needs. */
export type Searched = Pick<FileRow, "id" | "name" | "number" | "passages" | "details" | "userId" | "workspaceId">;
/**
 * A passage that a search found. `name` is its file's name, and `position` its index in that file, from 0. `note`
 * says what was left out of the file.
 */
export type Hit = Passage & Scores & { fileId: string; name: string; position: number; note?: string };

const MAX_POSTINGS = 5000;
const CANDIDATES = 80;
// On SQLite a vector scan blocks the process, so scan in slices and let replies stream between them.
const VECTORS_AT_ONCE = 3000;
const RANGES_AT_ONCE = 200;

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

async function readBodies(ids: number[]): Promise<Map<number, Passage>> {
  const { passages } = database().tables;
  const rows = ids.length > 0 ? await database().query.select().from(passages).where(inArray(passages.id, ids)) : [];
  return new Map(rows.map(({ id, body }) => [id, body]));
}

async function byKeyword(files: Searched[], question: string): Promise<Scored<number>[]> {
  const { engine, query } = database();
  const words = wordsOf(question);
  const total = files.reduce((sum, { passages }) => sum + passages, 0);
  // Tokens are hashed per owner, and shared collections mix the files of several owners.
  const groups = [...Map.groupBy(files, ({ userId }) => userId).values()];
  async function find(terms: string[], limit: number): Promise<number[]> {
    const lists = groups.map((group) =>
      passageIndex(engine).find(
        query,
        tokensFor(group[0] as Searched, terms),
        group.map(({ number }) => number),
        limit,
      ),
    );
    return (await Promise.all(lists)).flat().slice(0, limit);
  }
  const lists = await Promise.all(words.map(({ terms }) => find(terms, MAX_POSTINGS)));
  // A list that reached MAX_POSTINGS belongs to a common word. Such a word counts in BM25, but supplies candidates only
  // if no rarer word was found.
  const isCommon = (ids: number[]): boolean => ids.length === MAX_POSTINGS;
  const rarities = lists.map((ids) => rarity(isCommon(ids) ? Math.max(ids.length, total / 4) : ids.length, total));
  const hasOnlyCommonWords = lists.every((ids) => isCommon(ids) || ids.length === 0);
  const candidatesPerCommonWord = hasOnlyCommonWords ? CANDIDATES : 0;
  const proposed = new Map<number, number>();
  for (const [index, ids] of lists.entries()) {
    const value = (rarities[index] ?? 0) * (words[index]?.weight || 0.5);
    const candidates = isCommon(ids) ? ids.slice(0, candidatesPerCommonWord) : ids;
    for (const id of candidates) proposed.set(id, (proposed.get(id) ?? 0) + value);
  }
  const least = Float64Array.from(proposed.values()).sort().at(-CANDIDATES) ?? 0;
  const best: Scored<number>[] = [];
  proposed.forEach((value, id) => {
    if (value >= least) best.push({ id, value });
  });
  best.sort(byValue);
  const present = words.filter(({ weight }, index) => weight > 0 && lists[index]?.length);
  const withAll =
    lists.some(isCommon) && present.length > 1
      ? await find(
          present.flatMap(({ terms }) => terms),
          CANDIDATES / 2,
        )
      : [];
  const bodies = await readBodies([...best.slice(0, CANDIDATES).map(({ id }) => id), ...withAll]);
  const names = new Map(files.map(({ number, name }) => [number, name]));
  const texts = [...bodies].map(([id, body]) => ({
    id,
    heading: body.heading,
    text: keywordText(body, id % PASSAGES_PER_FILE, names.get(Math.floor(id / PASSAGES_PER_FILE)) ?? ""),
  }));
  return rankByKeyword(words, rarities, texts);
}

async function byMeaning(files: Searched[], meaning: QueryEmbedding): Promise<Scored<number>[]> {
  const { passageVectors } = database().tables;
  const found: Scored<number>[] = [];
  let ranges: [number, number][] = [];
  let size: number = 0;
  async function scan(): Promise<void> {
    const scope = or(...ranges.map(([first, last]) => between(passageVectors.id, first, last)));
    found.push(...(await nearest(passageVectors, scope, meaning)));
    ranges = [];
    size = 0;
    await nextTurn();
  }
  for (const file of files) {
    for (let start = 0; start < file.passages; start += VECTORS_AT_ONCE) {
      const count = Math.min(VECTORS_AT_ONCE, file.passages - start);
      ranges.push([passageId(file, start), passageId(file, start + count - 1)]);
      size += count;
      if (size >= VECTORS_AT_ONCE || ranges.length === RANGES_AT_ONCE) await scan();
    }
  }
  if (ranges.length > 0) await scan();
  return found.sort(byValue).slice(0, NEAREST);
}

/** The passages of these files that best answer a question. The caller has checked that the files may be read. */
export async function searchFiles(
  files: Searched[],
  { question, top, minSimilarity, meaning }: Search,
): Promise<Hit[]> {
  if (files.length === 0) return [];
  const keyword = await byKeyword(files, question);
  const alike =
    meaning && (await byMeaning(files, { ...meaning, minSimilarity: minSimilarity ?? meaning.minSimilarity }));
  return readHits(files, fuse(keyword, alike, top));
}
