import { closeSync, openSync, renameSync, rmSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { type Cipher, requireRightKey } from "./cipher";
import { COPY_MARK, createLedger, type Migration, pendingMigrations } from "./migration-files";
import { copySqlite } from "./sqlite-files";

/** Creates the file if need be, checks the key, and migrates. This blocks, so it is for the start of a process. */
export function setUpSqlite(
  file: string,
  migrations: Migration[],
  cipher: Cipher,
  isRewriting: boolean,
): Sqlite.Database {
  // SQLite gives its journal files the mode of the database file.
  closeSync(openSync(file, "a", 0o600));
  const connection = new Sqlite(file, { timeout: 10_000 });
  try {
    const isSetUp = connection.prepare("select 1 from sqlite_schema where name = 'installation'").get();
    if (isSetUp) {
      const values = connection.prepare<[], { name: string; value: string }>("select name, value from installation");
      requireRightKey(values.all(), cipher, isRewriting);
    }
    connection.pragma("journal_mode = WAL");
    connection.pragma("synchronous = FULL");
    connection.pragma("secure_delete = ON");
    if (isSetUp) copyAside(connection, file, migrations);
    migrate(connection, migrations);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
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
}
