import { and, type Column, eq, lt, lte, or, type SQL } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";

/** One page of a list with cursor pagination. */
export interface Page<Item> {
  items: Item[];
  /** Null on the last page. */
  nextCursor: string | null;
}

/** Which page of a list to return. */
export interface PageRequest {
  limit: number;
  /** The previous page's `nextCursor`. Absent for the first page. */
  cursor?: string | undefined;
}

export function invalidCursor(): ParlorError {
  return new ParlorError("INVALID_PARAMETER", "cursor: Pass the nextCursor of the page before, unchanged.");
}

/** The rows after a cursor, in a list sorted by time and then id, both descending. */
export function olderThan(cursor: string | undefined, time: Column, id: Column): SQL | undefined {
  if (!cursor) return undefined;
  const [, milliseconds, lastId] = /^(\d{1,14})_(.+)$/.exec(cursor) ?? [];
  if (!milliseconds || !lastId) throw invalidCursor();
  const lastTime = new Date(Number(milliseconds));
  // The first condition is redundant, but it is the one that lets both engines seek in the index.
  return and(lte(time, lastTime), or(lt(time, lastTime), and(eq(time, lastTime), lt(id, lastId))));
}

/** Makes a page from up to `limit + 1` rows: the extra one only shows that there are more. */
export function pageOf<Row extends { id: string }>(rows: Row[], limit: number, timeOf: (row: Row) => Date): Page<Row> {
  const items = rows.slice(0, limit);
  const last = rows.length > limit ? items.at(-1) : undefined;
  return { items, nextCursor: last ? `${timeOf(last).getTime()}_${last.id}` : null };
}

/** A page of a short list that is already in memory. */
export function pageOfList<Item>(items: Item[], { limit, cursor = "0" }: PageRequest): Page<Item> {
  if (!/^\d{0,9}$/.test(cursor)) throw invalidCursor();
  const end = Number(cursor) + limit;
  return { items: items.slice(Number(cursor), end), nextCursor: end < items.length ? String(end) : null };
}
