import { type Column, getTableColumns, getTableName } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";

/**
 * Inserts any number of rows, and returns those that were added. With `skipsKnown`, which needs a column `id`, a row that
 * breaks a unique index is left out, and is no error.
 */
export type InsertRows = <Table extends SQLiteTable, Row extends Table["$inferInsert"]>(
  table: Table,
  rows: Row[],
  options?: { skipsKnown: boolean },
) => Promise<Row[]>;

function driverValueOf(column: Column, given: unknown): unknown {
  const value = given === undefined ? column.default : given;
  return value === undefined || value === null ? null : column.mapToDriverValue(value);
}

type Fields = Record<string, unknown>;

/** The columns that any row has a value for, by their keys, and the start of a statement that inserts them. */
function insertOf(table: SQLiteTable, rows: Fields[]): { columns: [string, Column][]; start: string } {
  const columns = Object.entries(getTableColumns(table)).filter(([key]) => rows.some((row) => row[key] !== undefined));
  const names = columns.map(([, { name }]) => `"${toSnakeCase(name)}"`).join(", ");
  return { columns, start: `insert into "${getTableName(table)}" (${names})` };
}

/** For PostgreSQL: sends each column as one array. That is several times faster than a parameter for each value. */
export function insertingByColumn(run: (sql: string, values: unknown[][]) => Promise<Fields[]>): InsertRows {
  return async (table, rows, options) => {
    if (rows.length === 0) return rows;
    const records = rows as Fields[];
    const { columns, start } = insertOf(table, records);
    const arrays = columns.map(([, column], index) => `$${index + 1}::${column.getSQLType()}[]`).join(", ");
    const onConflict = options?.skipsKnown ? " on conflict do nothing returning id" : "";
    const added = await run(
      `${start} select * from unnest(${arrays})${onConflict}`,
      columns.map(([key, column]) => records.map((row) => driverValueOf(column, row[key]))),
    );
    if (!options?.skipsKnown) return rows;
    const ids = new Set(added.map(({ id }) => id));
    return rows.filter((row) => ids.has(String((row as Fields).id)));
  };
}

/**
 * For SQLite: has one prepared statement run for each row. That is several times faster than building and compiling a
 * statement of many rows. `runEach` returns how many rows each run has added.
 */
export function insertingOneByOne(runEach: (sql: string, rows: unknown[][]) => Promise<unknown[]>): InsertRows {
  return async (table, rows, options) => {
    if (rows.length === 0) return rows;
    const records = rows as Fields[];
    const { columns, start } = insertOf(table, records);
    const places = columns.map(() => "?").join(", ");
    const onConflict = options?.skipsKnown ? " on conflict do nothing" : "";
    const changes = await runEach(
      `${start} values (${places})${onConflict}`,
      records.map((row) => columns.map(([key, column]) => driverValueOf(column, row[key]))),
    );
    return rows.filter((_, index) => changes[index] !== 0);
  };
}
