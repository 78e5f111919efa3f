import { closeSync, openSync, renameSync, rmSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { drizzle, type RemoteCallback } from "drizzle-orm/sqlite-proxy";
import { Cipher, requireRightKey } from "./cipher";
import { type Database, type OpenOptions, type Queries, transact } from "./database";
import { COPY_MARK, createLedger, type Migration, pendingMigrations, readMigrations } from "./migration-files";
import { defineTables } from "./schema";
import { copySqlite } from "./sqlite-files";

const MAX_CACHED_STATEMENTS = 500;
const MAX_CACHED_LENGTH = 2000;
const BUSY_MS = 10_000;
const SCRUB_WAIT_MS = 50;
const SCRUB_AGAIN_MS = 2000;
type Method = "run" | "all" | "values" | "get";

export function openSqlite(
  file: string,
  migrations: Migration[] = readMigrations("sqlite"),
  { cipher = new Cipher(), isRewriting = false }: OpenOptions = {},
): Database {
  // SQLite gives its journal files the mode of the database file.
  closeSync(openSync(file, "a", 0o600));
  const writer = new Sqlite(file, { timeout: BUSY_MS });
  try {
    const isSetUp = writer.prepare("select 1 from sqlite_schema where name = 'installation'").get();
    if (isSetUp)
      requireRightKey(
        writer.prepare<[], { name: string; value: string }>("select name, value from installation").all(),
        cipher,
        isRewriting,
      );
    writer.pragma("journal_mode = WAL");
    writer.pragma("synchronous = FULL");
    writer.pragma("secure_delete = ON");
    if (isSetUp) copyAside(writer, file, migrations);
    migrate(writer, migrations);
  } catch (error) {
    writer.close();
    throw error;
  }
  const reader = new Sqlite(file, { readonly: true, timeout: BUSY_MS });
  const read = executor(reader);
  const write = executor(writer);

  // All writes share one connection, so they are queued. Otherwise one writer's rollback would erase another's insert.
  let lastWrite: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = lastWrite.then(work);
    lastWrite = result.catch(() => undefined);
    return result;
  }

  const writerQueries = queriesOn(async (sql, values, method) => write(sql, values, method));
  const step = (name: string): unknown => {
    if (name === "begin") return writer.exec("begin immediate");
    // A full disk makes SQLite roll back by itself.
    const isRolledBack = name !== "commit" && !writer.inTransaction;
    return isRolledBack ? undefined : writer.exec(name);
  };

  // Truncating the WAL blocks the whole process until every reader is done, and a backup reads for minutes. So wait
  // only briefly, and try again later.
  let scrubAgain: NodeJS.Timeout | undefined;
  function scrub(): void {
    if (scrubAgain) return;
    writer.pragma(`busy_timeout = ${SCRUB_WAIT_MS}`);
    try {
      const busy = writer.pragma("wal_checkpoint(TRUNCATE)", { simple: true });
      if (busy === 0) return;
    } finally {
      writer.pragma(`busy_timeout = ${BUSY_MS}`);
    }
    scrubAgain = setTimeout(() => {
      scrubAgain = undefined;
      inTurn(scrub).catch(() => undefined);
    }, SCRUB_AGAIN_MS).unref();
  }

  let vectors: Promise<boolean> | undefined;

  return {
    engine: "sqlite",
    hasVectors() {
      vectors ??= import("sqlite-vec")
        .then(({ load }) => {
          load(reader);
          return true;
        })
        .catch(() => false);
      return vectors;
    },
    tables: defineTables("sqlite", cipher),
    cipher,
    compact: () => inTurn(() => void writer.exec("vacuum").pragma("wal_checkpoint(TRUNCATE)")),
    query: queriesOn(async (sql, values, method) =>
      sql.startsWith("select") ? read(sql, values, method) : inTurn(() => write(sql, values, method)),
    ),
    transaction: (work) => inTurn(() => transact(writerQueries, step, work)),
    scrub: () => inTurn(scrub),
    close: () =>
      inTurn(() => {
        clearTimeout(scrubAgain);
        reader.close();
        writer.close();
      }),
  };
}

// Drizzle ignores the casing unless its options are the third argument.
const queriesOn = (execute: RemoteCallback): Queries => drizzle(execute, undefined, { casing: "snake_case" });

function executor(
  connection: Sqlite.Database,
): (sql: string, values: unknown[], method: Method) => { rows: unknown[] } {
  const statements = new Map<string, Sqlite.Statement>();
  return (sql, values, method) => {
    let statement = statements.get(sql);
    if (!statement) {
      if (statements.size >= MAX_CACHED_STATEMENTS) statements.clear();
      statement = connection.prepare(sql);
      if (statement.reader) statement.raw();
      // Long statements are not cached: they are batches of rows, and the next batch will have another length.
      if (sql.length <= MAX_CACHED_LENGTH) statements.set(sql, statement);
    }
    if (!statement.reader) return { rows: [], ...statement.run(values) };
    return { rows: method === "get" ? (statement.get(values) as unknown[]) : statement.all(values) };
  };
}

/** Backs up the file before pending migrations run. The copy is named after the first of them. */
function copyAside(connection: Sqlite.Database, file: string, migrations: Migration[]): void {
  const ledger = connection.prepare<[], string>("select name from parlor_migrations").pluck();
  const firstDue = (): Migration | undefined => pendingMigrations(migrations, ledger.all())[0];
  const first = firstDue();
  if (!first) return;
  const target = `${file}${COPY_MARK}${first.name}`;
  const draft = `${target}.${process.pid}`;
  try {
    copySqlite(file, draft);
    // Check again: another process may have migrated meanwhile, and then this copy must not replace its backup.
    if (firstDue() === first) renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

function migrate(connection: Sqlite.Database, migrations: Migration[]): void {
  // A migration may rebuild a table by dropping it, which with foreign keys on deletes every child row.
  // The switch is ignored inside a transaction, so it comes first.
  connection.pragma("foreign_keys = OFF");
  connection
    .transaction(() => {
      connection.exec(createLedger);
      const applied = connection.prepare<[], string>("select name from parlor_migrations").pluck().all();
      for (const { name, sql } of pendingMigrations(migrations, applied)) {
        connection.exec(sql);
        if ((connection.pragma("foreign_key_check") as unknown[]).length > 0) {
          throw new Error(`migration ${name} would leave rows without their parent, so nothing was changed`);
        }
        connection.prepare("insert into parlor_migrations values (?)").run(name);
      }
    })
    .immediate();
  connection.pragma("foreign_keys = ON");
}
