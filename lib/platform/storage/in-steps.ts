import { type SQL, sql } from "drizzle-orm";
import type { SQLiteTable, SQLiteUpdateSetSource } from "drizzle-orm/sqlite-core";
import { database } from "./database";

const STEP_MS = 25;
const FEWEST_ROWS = 8;
const MOST_ROWS = 2000;

/**
 * Does long work in short transactions. `step` handles up to `size` rows, and returns how many it did; fewer ends the
 * work. Rows differ a thousandfold in their cost, so the size follows from how long the last step took.
 */
export async function inSteps(step: (size: number) => Promise<number>): Promise<void> {
  for (let size = 2 * FEWEST_ROWS; ;) {
    const startedAt = performance.now();
    if ((await step(size)) < size) return;
    const factor = Math.min(2, STEP_MS / (performance.now() - startedAt));
    size = Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, Math.round(size * factor)));
  }
}

/** A condition for at most `limit` of the rows that meet `condition`, because an update or a deletion has no limit. */
export function someRows(table: SQLiteTable, condition: SQL | undefined, limit: number): SQL {
  const rows = sql`from ${table} where ${condition ?? sql`true`} limit ${limit}`;
  return database().engine === "sqlite"
    ? sql`rowid in (select rowid ${rows})`
    : sql`ctid = any(array(select ctid ${rows}))`;
}

/** PostgreSQL passes over a row that somebody else has just changed, so there only a step that finds none is the last. */
function changeInSteps(
  table: SQLiteTable,
  condition: SQL | undefined,
  change: (chosen: SQL) => PromiseLike<unknown>,
): Promise<void> {
  return inSteps(async (size) => {
    const { length } = (await change(someRows(table, condition, size))) as unknown[];
    return length > 0 && database().engine === "postgres" ? size : length;
  });
}

export const deleteInSteps = (table: SQLiteTable, condition: SQL | undefined): Promise<void> =>
  changeInSteps(table, condition, (chosen) =>
    database()
      .query.delete(table)
      .where(chosen)
      .returning({ one: sql`1` }),
  );

/** Setting `fields` must make a row stop meeting `condition`. */
export function updateInSteps<Table extends SQLiteTable>(
  table: Table,
  fields: SQLiteUpdateSetSource<Table>,
  condition: SQL | undefined,
): Promise<void> {
  return changeInSteps(table, condition, (chosen) =>
    database()
      .query.update(table)
      .set(fields)
      .where(chosen)
      .returning({ one: sql`1` }),
  );
}
