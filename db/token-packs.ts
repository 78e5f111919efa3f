// Adding a row to FTS5 or GIN costs several times as much as storing its message. So the entries of a large batch get an
// index of their own, a pack, which is built outside the database and written once.
import { and, desc, eq, gte, inArray, isNotNull, lt, type SQL, sql } from "drizzle-orm";
import type { Database, Transaction } from "./database";
import { bucketOf, bytesOf, placesOf } from "./postings";
import type { TokenQuery } from "./token-query";

/** Stands in a pack's list of entries for one that is gone, or was never stored. */
export const NO_ENTRY = -1;
const ID_BYTES = 8;
/** A common token fills a page from the first few packs. A rare one takes many. */
const FIRST_PACKS = 2;
const GROWTH = 10;
const MAX_PACKS_AT_ONCE = 100;
/** So many of a query's tokens are looked for by the database, which spares it sending most packs for a rare one. */
const SIFTING_TOKENS = 4;

export interface Pack {
  id: string;
  userId: string;
  workspaceId: string;
  /** The id of the entry in each place. */
  entryIds: number[];
  /** Each bucket's postings, encoded. */
  buckets: Buffer[];
}

export function encodeIds(ids: number[]): Buffer {
  const bytes = Buffer.alloc(ids.length * ID_BYTES);
  ids.forEach((id, place) => bytes.writeDoubleLE(id, place * ID_BYTES));
  return bytes;
}

const idAt = (bytes: Buffer, place: number): number => bytes.readDoubleLE(place * ID_BYTES);

export const decodeIds = (bytes: Buffer): number[] =>
  Array.from({ length: bytes.length / ID_BYTES }, (_, place) => idAt(bytes, place));

export async function storePack({ tables }: Database, transaction: Transaction, pack: Pack): Promise<void> {
  const { id, userId, workspaceId, entryIds, buckets } = pack;
  const present = entryIds.filter((entryId) => entryId !== NO_ENTRY);
  await transaction.insert(tables.searchPacks).values({
    id,
    userId,
    workspaceId,
    lowest: Math.min(...present),
    highest: Math.max(...present),
    staleMark: present.length < entryIds.length ? id : null,
    entryIds: encodeIds(entryIds),
  });
  const rows = buckets.flatMap((postings, bucket) => (postings.length > 0 ? { packId: id, bucket, postings } : []));
  await transaction.insertRows(tables.searchBuckets, rows);
}

function packMayHave({ engine }: Database, token: number): SQL {
  const bytes = bytesOf(token);
  const position = engine === "sqlite" ? sql`instr(postings, ${bytes})` : sql`position(${bytes}::bytea in postings)`;
  return sql`(select ${position} from search_buckets where pack_id = search_packs.id and bucket = ${bucketOf(token)}) > 0`;
}

/** The places that have every token, by pack. A pack that has none is left out. */
async function placesWithAll(database: Database, packIds: string[], tokens: number[]): Promise<Map<string, number[]>> {
  const { searchBuckets: buckets } = database.tables;
  let found = new Map<string, number[]>();
  for (const [index, token] of tokens.entries()) {
    const rows = await database.query
      .select({ packId: buckets.packId, postings: buckets.postings })
      .from(buckets)
      .where(
        and(inArray(buckets.packId, index === 0 ? packIds : [...found.keys()]), eq(buckets.bucket, bucketOf(token))),
      );
    const narrowed = new Map<string, number[]>();
    for (const { packId, postings } of rows) {
      const earlier = new Set(found.get(packId));
      const places = placesOf(postings, token).filter((place) => index === 0 || earlier.has(place));
      if (places.length > 0) narrowed.set(packId, places);
    }
    found = narrowed;
    if (found.size === 0) break;
  }
  return found;
}

async function idsWithAll(database: Database, packIds: string[], tokens: number[]): Promise<number[]> {
  const { searchPacks: packs } = database.tables;
  const places = await placesWithAll(database, packIds, tokens);
  if (places.size === 0) return [];
  const rows = await database.query
    .select({ id: packs.id, entryIds: packs.entryIds })
    .from(packs)
    .where(inArray(packs.id, [...places.keys()]));
  return rows.flatMap(({ id, entryIds }) => (places.get(id) ?? []).map((place) => idAt(entryIds, place)));
}

/** The pack of each packed entry of the conversations in a folder. */
async function packsOfFolder({ query, tables }: Database, folderId: string): Promise<Map<number, string | null>> {
  const { searchEntries: entries, conversations } = tables;
  const rows = await query
    .select({ id: entries.id, packId: entries.packId })
    .from(entries)
    .innerJoin(conversations, eq(conversations.id, entries.conversationId))
    .where(and(eq(conversations.folderId, folderId), isNotNull(entries.packId)));
  return new Map(rows.map(({ id, packId }) => [id, packId]));
}

/** Adds what the packs hold to `found`, and returns the highest ids of both. Some may be of entries that have just gone. */
export async function findInPacks(database: Database, query: TokenQuery, found: number[]): Promise<number[]> {
  const { userId, tokens, lowest, below, limit, folderId } = query;
  const { searchPacks: packs } = database.tables;
  const floor = (): number => found[limit - 1] ?? lowest;
  const mayHaveAll = tokens.slice(0, SIFTING_TOKENS).map((token) => packMayHave(database, token));
  let waiting = await database.query
    .select({ id: packs.id, highest: packs.highest })
    .from(packs)
    .where(and(eq(packs.userId, userId), gte(packs.highest, floor()), lt(packs.lowest, below), ...mayHaveAll))
    .orderBy(desc(packs.highest));
  const inFolder = folderId && waiting.length > 0 ? await packsOfFolder(database, folderId) : undefined;
  if (inFolder) {
    const used = new Set(inFolder.values());
    waiting = waiting.filter(({ id }) => used.has(id));
  }
  for (let count = FIRST_PACKS; waiting.length > 0; count = Math.min(count * GROWTH, MAX_PACKS_AT_ONCE)) {
    const packIds = waiting.splice(0, count).map(({ id }) => id);
    const ids = await idsWithAll(database, packIds, tokens);
    const wanted = ids.filter((id) => id >= floor() && id < below && (inFolder?.has(id) ?? true));
    found = [...new Set([...found, ...wanted])].sort((first, second) => second - first).slice(0, limit);
    waiting = waiting.filter(({ highest }) => highest >= floor());
  }
  return found;
}
