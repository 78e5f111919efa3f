import { asc, type Column, count, getTableColumns, getTableName, sql, type SQL } from "drizzle-orm";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Database, Queries, Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { ParlorError } from "@/lib/base/errors/parlor-error";

const ROWS_PER_BATCH = 200;
/** Each engine keeps the search index its own way, so it is built anew. */
const SEARCH_INDEX: (keyof Tables)[] = ["searchEntries", "searchPacks", "searchBuckets"];

type CopyProgress = (table: string, copied: number, total: number) => void;

async function countRows(queries: Queries, table: SQLiteTable): Promise<number> {
  return (await queries.select({ rows: count() }).from(table))[0]?.rows ?? 0;
}

/**
 * Copies every row of a SQLite database into an empty one, all or nothing. The source's write lock is held meanwhile,
 * so the copy is a consistent snapshot. Returns the number of rows.
 */
export function copyTables(
  source: Database,
  target: Database,
  progress: CopyProgress,
  finish: (target: Transaction) => Promise<void>,
): Promise<number> {
  const names = (Object.keys(source.tables) as (keyof Tables)[]).filter((name) => !SEARCH_INDEX.includes(name));
  return source.transaction((from) =>
    target.transaction(async (to) => {
      for (const name of names) {
        if ((await countRows(to, target.tables[name])) > 0)
          throw new ParlorError(
            "CONFLICT",
            "That database is not empty, so nothing was copied. Create a new one for the copy.",
          );
      }
      let rows = 0;
      for (const name of names) rows += await copyTable(from, source.tables[name], to, target.tables[name], progress);
      await finish(to);
      return rows;
    }),
  );
}

async function copyTable(
  from: Queries,
  sourceTable: SQLiteTable,
  to: Queries,
  targetTable: SQLiteTable,
  progress: CopyProgress,
): Promise<number> {
  const name = getTableName(sourceTable);
  const total = await countRows(from, sourceTable);
  const rowId: SQL<number> = sql`rowid`;
  const columns: Record<string, Column> = getTableColumns(sourceTable);
  for (let copied = 0, last = 0; copied < total;) {
    const batch = await from
      .select({ rowId, row: columns as Record<string, never> })
      .from(sourceTable)
      .where(sql`rowid > ${last}`)
      .orderBy(asc(rowId))
      .limit(ROWS_PER_BATCH);
    if (batch.length === 0) break;
    await to.insert(targetTable).values(batch.map(({ row }) => row));
    last = batch.at(-1)?.rowId ?? last;
    copied += batch.length;
    progress(name, copied, total);
  }
  const arrived = await countRows(to, targetTable);
  if (arrived !== total)
    throw new ParlorError(
      "CONFLICT",
      `The table ${name} has ${total} rows, but ${arrived} arrived, so nothing was copied.`,
    );
  return total;
}
