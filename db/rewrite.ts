import { type Column, getTableColumns, getTableName, sql, type SQL } from "drizzle-orm";
import type { Sealing } from "./column-kit";
import type { Database, Queries } from "./database";
import type { Tables } from "./schema";
import { raw } from "./token-index";

const ROWS_AT_ONCE = 100;
const PAGES_AT_ONCE = 2;

type Table = Tables[keyof Tables];
type Stored = string | Buffer | null;

const sealingOf = (column: Column): Sealing["sealed"] | undefined =>
  (column as unknown as { config: { fieldConfig?: Sealing } }).config.fieldConfig?.sealed;

export async function execute({ engine }: Database, queries: Queries, statement: SQL): Promise<unknown[][]> {
  if (engine === "sqlite") return raw(queries).values(statement);
  return (await raw(queries).execute(statement)).rows.map((row) => Object.values(row));
}

/**
 * Reads a table in batches by physical row id (rowid or ctid), because its primary key may be among the columns that
 * are rewritten. Each row starts with the SQL condition that selects it.
 */
async function* batchesOf(database: Database, table: Table, columns: SQL): AsyncGenerator<[place: SQL, ...Stored[]][]> {
  const read = (statement: SQL): Promise<unknown[][]> => execute(database, database.query, statement);
  if (database.engine === "sqlite") {
    for (let last = -1n; ;) {
      const rows = await read(
        sql`select cast(rowid as text), ${columns} from ${table} where rowid > ${last} order by rowid limit ${ROWS_AT_ONCE}`,
      );
      if (rows.length === 0) return;
      last = BigInt(rows.at(-1)?.[0] as string);
      yield rows.map(([id, ...values]) => [sql`rowid = ${BigInt(id as string)}`, ...(values as Stored[])]);
    }
  }
  const [[pages] = []] = await read(
    sql`select pg_relation_size(${getTableName(table)}) / current_setting('block_size')::int`,
  );
  for (let page = 0; page < Number(pages); page += PAGES_AT_ONCE) {
    const from = `(${page},0)`;
    const to = `(${page + PAGES_AT_ONCE},0)`;
    const rows = await read(
      sql`select ctid, ${columns} from ${table} where ctid >= ${from}::tid and ctid < ${to}::tid`,
    );
    yield rows.map(([id, ...values]) => [sql`ctid = ${id}::tid`, ...(values as Stored[])]);
  }
}

/** Re-encrypts every encrypted column with the cipher's first key. Skips values that have it, so it can be resumed. */
export async function rewriteAll(database: Database, progress: (table: string, rows: number) => void): Promise<void> {
  const { cipher } = database;
  for (const table of Object.values(database.tables)) {
    const columns = (Object.values(getTableColumns(table)) as Column[]).filter(sealingOf);
    if (columns.length === 0) continue;
    const names = columns.map(({ name }) =>
      sql.identifier(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    );
    let done = 0;
    for await (const rows of batchesOf(database, table, sql.join(names, sql`, `))) {
      await database.transaction(async (transaction) => {
        for (const [place, ...values] of rows) {
          const changes = values.flatMap((value, index) => {
            if (value === null || cipher.keyIndexOf(value) === 0) return [];
            const deterministic = sealingOf(columns[index] as Column) === "label";
            const sealed =
              typeof value === "string"
                ? cipher.sealText(cipher.openText(value), deterministic)
                : cipher.seal(cipher.open(value));
            return sql`${names[index]} = ${sealed}`;
          });
          if (changes.length > 0)
            await execute(database, transaction, sql`update ${table} set ${sql.join(changes, sql`, `)} where ${place}`);
        }
      });
      done += rows.length;
      progress(getTableName(table), done);
    }
  }
}

/** Empties both indexes of tokens, at once rather than row by row. */
export async function dropTokens(database: Database, transaction: Queries): Promise<void> {
  const statements =
    database.engine === "sqlite"
      ? [
          ...["search_tokens", "passage_tokens"].map((name) => `insert into ${name} (${name}) values ('delete-all')`),
          "delete from search_entries",
          "delete from search_packs",
        ]
      : ["truncate search_entries, search_tokens, search_packs, search_buckets, passage_tokens"];
  for (const statement of statements) await execute(database, transaction, sql.raw(statement));
}
