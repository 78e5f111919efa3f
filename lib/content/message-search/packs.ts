import { and, eq, gte, inArray, isNotNull, lt } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { BUCKETS, decodeBucket, encodeBucket, PostingsBuilder } from "@/db/postings";
import { decodeIds, encodeIds, NO_ENTRY, storePack } from "@/db/token-packs";
import { createId } from "@/lib/base/create-id";
import { log, loggable } from "@/lib/base/process/log";
import { sweep } from "@/lib/base/process/sweep";
import { mapYielding } from "@/lib/base/process/yielding";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { fold } from "./fold";
import { addEntries, type Findable } from "./search-index";
import { everyToken } from "./tokens";

const BUCKETS_AT_ONCE = 128;

/** The index of many messages, ready to be stored. */
export interface PackDraft {
  findables: Findable[];
  buckets: Buffer[];
}

/** Does the costly part of indexing, which needs no transaction. */
export async function draftPack(owner: Owner, messages: Findable[]): Promise<PackDraft> {
  const { cipher } = database();
  const findables = messages.filter(({ text }) => text);
  const builder = new PostingsBuilder();
  await mapYielding(findables, ({ text }) => builder.add(cipher.keyed(everyToken(owner, fold(text), "index"))));
  const buckets = await mapYielding(Array.from({ length: BUCKETS }), (_, bucket) => builder.take(bucket));
  return { findables, buckets };
}

/** As `addToIndex`, for those of a draft's messages whose conversations are in `conversationIds`. */
export async function addPack(
  transaction: Transaction,
  owner: Owner,
  { findables, buckets }: PackDraft,
  conversationIds: Set<string>,
): Promise<void> {
  const id = createId();
  const stored = findables.filter(({ conversationId }) => conversationIds.has(conversationId));
  if (stored.length === 0) return;
  const ids = await addEntries(transaction, stored, id);
  const entryIds = findables.map((findable) => ids.get(findable) ?? NO_ENTRY);
  await storePack(database(), transaction, { id, ...ownerOf(owner), entryIds, buckets });
}

/**
 * Rewrites the packs that have lost entries, so that nothing is left of their words. Returns whether there were any. One
 * that fails may be anybody's, so it is only logged, and stays marked for the next time.
 */
export async function tidyPacks(): Promise<boolean> {
  const { query, tables } = database();
  const { searchPacks: packs } = tables;
  const stale = await query.select({ id: packs.id }).from(packs).where(isNotNull(packs.staleMark));
  await sweep(stale, ({ id }) => tidyPack(id)).catch((error: unknown) =>
    log().warn({ error: loggable(error) }, "a purge failed, and will be tried again in an hour"),
  );
  return stale.length > 0;
}

async function tidyPack(id: string): Promise<void> {
  const { query, transaction, tables } = database();
  const { searchPacks: packs, searchEntries: entries } = tables;
  const [pack] = await query.select().from(packs).where(eq(packs.id, id));
  if (!pack?.staleMark) return;
  const before = decodeIds(pack.entryIds);
  const alive = new Set<number>();
  for (const ids of inBatches(before)) {
    const isAlive = and(inArray(entries.id, ids), eq(entries.packId, id));
    for (const entry of await query.select({ id: entries.id }).from(entries).where(isAlive)) alive.add(entry.id);
  }
  if (alive.size === 0) return void (await query.delete(packs).where(eq(packs.id, id)));
  const after = before.map((entryId) => (alive.has(entryId) ? entryId : NO_ENTRY));
  for (let first = 0; first < BUCKETS; first += BUCKETS_AT_ONCE)
    await transaction((each) => tidyBuckets(each, id, first, after));
  // If it has lost more meanwhile, it stays marked for whoever removed those.
  await query
    .update(packs)
    .set({ entryIds: encodeIds(after), staleMark: null })
    .where(and(eq(packs.id, id), eq(packs.staleMark, pack.staleMark)));
}

async function tidyBuckets(transaction: Transaction, packId: string, first: number, entryIds: number[]): Promise<void> {
  const { searchPacks: packs, searchBuckets: buckets } = database().tables;
  // A no-op update locks the pack, so that nobody else rewrites these buckets from an older reading.
  await transaction.update(packs).set({ staleMark: packs.staleMark }).where(eq(packs.id, packId));
  const rows = await transaction
    .delete(buckets)
    .where(and(eq(buckets.packId, packId), gte(buckets.bucket, first), lt(buckets.bucket, first + BUCKETS_AT_ONCE)))
    .returning();
  const kept = rows.flatMap((row) => {
    const postings = decodeBucket(row.postings);
    for (const [token, places] of postings)
      postings.set(
        token,
        places.filter((place) => entryIds[place] !== NO_ENTRY),
      );
    const bytes = encodeBucket(postings);
    return bytes.length > 0 ? { ...row, postings: bytes } : [];
  });
  await transaction.insertRows(buckets, kept);
}
