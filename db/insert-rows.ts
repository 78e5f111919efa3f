import { type Column, getTableColumns, getTableName } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { SqliteRemoteDatabase } from "drizzle-orm/sqlite-proxy";

/** Few enough rows for the parameters of one statement. */
const ROWS_PER_STATEMENT = 500;

/**
 * Inserts any number of rows, and returns those that were added. With `skipsKnown`, a row that breaks a unique index is
 * left out, and is no error.
 */
export type InsertRows = <Table extends SQLiteTable & { id: SQLiteColumn }, Row extends Table["$inferInsert"]>(
  table: Table,
  rows: Row[],
  options?: { skipsKnown: boolean },
) => Promise<Row[]>;

/** Sends the rows in statements of many. */
export function insertingInBatches(queries: Pick<SqliteRemoteDatabase, "insert">): InsertRows {
  return async (table, rows, options) => {
    const added = new Set<unknown>();
    for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
      const insert = queries.insert(table).values(rows.slice(start, start + ROWS_PER_STATEMENT));
      if (!options?.skipsKnown) await insert;
      else for (const { id } of await insert.onConflictDoNothing().returning({ id: table.id })) added.add(id);
    }
    return options?.skipsKnown ? rows.filter((row) => added.has((row as { id?: unknown }).id)) : rows;
  };
}

function driverValueOf(column: Column, given: unknown): unknown {
  const value = given === undefined ? column.default : given;
  return value === undefined || value === null ? null : column.mapToDriverValue(value);
}

/**
 * Has one prepared statement run for each row. On SQLite that is several times faster than building and compiling a
 * statement of many rows. `runEach` returns how many rows each run has added.
 */
export function insertingOneByOne(runEach: (sql: string, rows: unknown[][]) => Promise<unknown[]>): InsertRows {
  return async (table, rows, options) => {
    if (rows.length === 0) return rows;
    const records = rows as Record<string, unknown>[];
    const columns = Object.entries(getTableColumns(table)).filter(([key]) =>
      records.some((row) => row[key] !== undefined),
    );
    const names = columns.map(([, { name }]) => `"${toSnakeCase(name)}"`).join(", ");
    const places = columns.map(() => "?").join(", ");
    const onConflict = options?.skipsKnown ? " on conflict do nothing" : "";
    const changes = await runEach(
      `insert into "${getTableName(table)}" (${names}) values (${places})${onConflict}`,
      records.map((row) => columns.map(([key, column]) => driverValueOf(column, row[key]))),
    );
    return rows.filter((_, index) => changes[index] !== 0);
  };
}
