import { and, inArray } from "drizzle-orm";
import { z } from "zod";
import { notFoundOrNotShared } from "@/lib/base/errors/parlor-error";
import { type Owner, visibleTo } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

export const collectionIdsSchema = z
  .array(z.string().min(1).max(100))
  .max(20)
  .optional()
  .describe("Collections to answer from. Those of the request, the conversation and the persona all count.");

/** The names of those of `ids` that the actor may use. */
export async function nameCollections(actor: Owner, ids: string[]): Promise<Map<string, string>> {
  const { collections } = database().tables;
  if (ids.length === 0) return new Map();
  const rows = await database()
    .query.select({ id: collections.id, name: collections.name })
    .from(collections)
    .where(and(inArray(collections.id, ids), visibleTo(actor, collections)));
  return new Map(rows.map(({ id, name }) => [id, name]));
}

/** Filters `ids` to the collections that the actor may use. */
export async function usableCollectionIds(actor: Owner, ids: string[]): Promise<string[]> {
  return [...(await nameCollections(actor, ids)).keys()];
}

/**
 * Throws NOT_FOUND for a collection that the actor may not use. Ids in `before` are exempt, so that a collection
 * deleted since does not block other changes.
 */
export async function checkCollectionIds(actor: Owner, ids: string[] = [], before: string[] = []): Promise<void> {
  const fresh = [...new Set(ids)].filter((id) => !before.includes(id));
  if ((await usableCollectionIds(actor, fresh)).length < fresh.length) throw notFoundOrNotShared("collection");
}
