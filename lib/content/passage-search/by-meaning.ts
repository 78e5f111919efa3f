import { setImmediate as nextTurn } from "node:timers/promises";
import { between, or } from "drizzle-orm";
import { nearestByIndex } from "@/db/vector-index";
import { passageId } from "@/lib/content/files/files";
import { database } from "@/lib/platform/storage/database";
import { nearest, scoredBy } from "./nearest";
import { byValue, NEAREST, type QueryEmbedding, type Scored } from "./rank";
import { passageCountOf, type Searched } from "./searched-files";

// On SQLite a vector scan blocks its thread, so scan in slices and let other queries run between them.
const VECTORS_AT_ONCE = 3000;
const RANGES_AT_ONCE = 200;
/** Fewer vectors are compared exactly, which takes no longer than asking an index. */
export const MIN_INDEXED_VECTORS = 2000;

async function scanAll(files: Searched[], meaning: QueryEmbedding): Promise<Scored<number>[]> {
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

export async function byMeaning(files: Searched[], meaning: QueryEmbedding): Promise<Scored<number>[]> {
  const numbers = files.map(({ number }) => number);
  const isLarge = passageCountOf(files) >= MIN_INDEXED_VECTORS;
  const rows = isLarge ? await nearestByIndex(database(), { ...meaning, numbers, limit: NEAREST }) : [];
  // The index gives up if few of the vectors near the question are in these files.
  return rows.length === NEAREST ? scoredBy(meaning, rows) : scanAll(files, meaning);
}
