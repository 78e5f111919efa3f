import Sqlite from "better-sqlite3";
import { pendingMigrations, readMigrations } from "./migration-files";

const ROWS_AT_ONCE = 200;
/** A damaged stretch is probed row by row for this long, which is more than a page holds, and then in growing leaps. */
const SINGLE_STEPS = 2000n;
const LAST_ROWID = 2n ** 62n;

/** Yields every row that can be read, with its rowid first. Calls `onDamage` for each place that cannot. */
function* readableRows(
  source: Sqlite.Database,
  table: string,
  columns: string,
  onDamage: () => void,
): Generator<unknown[]> {
  const from = source
    .prepare<[bigint], [bigint, ...unknown[]]>(
      `select rowid, ${columns} from "${table}" where rowid >= ? order by rowid`,
    )
    .raw()
    .safeIntegers();
  let misses = 0n;
  for (let next = 0n; next < LAST_ROWID;) {
    try {
      for (const row of from.iterate(next)) {
        // A damaged page may hold anything, even rows out of their order.
        if (row[0] < next) throw new RangeError("A row is out of order.");
        next = row[0] + 1n;
        misses = 0n;
        yield row;
      }
      return;
    } catch {
      if (misses === 0n) onDamage();
      misses++;
      next += misses <= SINGLE_STEPS ? 1n : 2n ** ((misses - SINGLE_STEPS) / 100n);
    }
  }
}

const columnsOf = (database: Sqlite.Database, table: string): string[] =>
  (database.pragma(`table_info("${table}")`) as { name: string }[]).map(({ name }) => name);

function copyTable(source: Sqlite.Database, target: Sqlite.Database, table: string): { isDamaged: boolean } {
  // An older version lacks some tables and columns.
  const names = columnsOf(source, table).filter((name) => columnsOf(target, table).includes(name));
  if (names.length === 0) return { isDamaged: false };
  const columns = names.map((name) => `"${name}"`).join(", ");
  const insert = target.prepare(
    `insert or ignore into "${table}" (${columns}) values (${names.map(() => "?").join(", ")})`,
  );
  let isDamaged = false;
  let copied = 0;
  target.exec("begin");
  for (const [, ...values] of readableRows(source, table, columns, () => (isDamaged = true))) {
    if (insert.run(values).changes === 0) isDamaged = true;
    if (++copied % ROWS_AT_ONCE === 0) target.exec("commit; begin");
  }
  target.exec("commit");
  return { isDamaged };
}

/** A table whose definition is lost looks like one that never existed. */
function isSchemaWhole(source: Sqlite.Database): boolean {
  let isWhole = true;
  Array.from(readableRows(source, "sqlite_schema", "sql", () => (isWhole = false)));
  return isWhole;
}

/** Refuses a newer version's file. The list of migrations may itself be lost or garbled, which stops nothing. */
function requireKnownVersion(source: Sqlite.Database): void {
  if (columnsOf(source, "parlor_migrations").length === 0) return;
  const applied = [...readableRows(source, "parlor_migrations", "name", () => undefined)]
    .map(([, name]) => String(name))
    .filter((name) => /^\d{4}-[\w-]+$/.test(name));
  pendingMigrations(readMigrations("sqlite"), applied);
}

/**
 * Copies the readable rows of some tables from a damaged file, which is not changed, into `target`: an empty database of
 * the current version. It uses no index, because those may be damaged too. Returns the tables that have lost rows.
 */
export function salvage(file: string, target: string, tables: string[], onTable: (name: string) => void): string[] {
  const source = new Sqlite(file, { readonly: true, fileMustExist: true });
  const copy = new Sqlite(target, { fileMustExist: true });
  try {
    // With this, SQLite also reads a file that has been cut short.
    source.unsafeMode().pragma("writable_schema = ON");
    requireKnownVersion(source);
    for (const pragma of ["foreign_keys = OFF", "synchronous = OFF"]) copy.pragma(pragma);
    const damaged = tables.filter((table) => {
      onTable(table);
      return copyTable(source, copy, table).isDamaged;
    });
    return isSchemaWhole(source) ? damaged : ["sqlite_schema", ...damaged];
  } finally {
    source.close();
    copy.close();
  }
}
