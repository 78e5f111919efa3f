import { closeSync, existsSync, openSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { pendingMigrations, readMigrations } from "./migration-files";

function using<Value>(file: string, work: (connection: Sqlite.Database) => Value, timeout = 10_000): Value {
  const connection = new Sqlite(file, { fileMustExist: true, timeout });
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

/** Writes a consistent snapshot, without free pages, that only its owner can read. Does not block writers. */
export function copySqlite(file: string, target: string): void {
  closeSync(openSync(target, "wx", 0o600));
  using(file, (connection) => connection.prepare("vacuum into ?").run(target));
}

/** Whether another process has the file open, which is the only case in which switching the journal mode fails. */
export function isSqliteInUse(file: string): boolean {
  try {
    return using(file, (connection) => connection.pragma("journal_mode = DELETE", { simple: true }) !== "delete", 200);
  } catch (error) {
    if ((error as { code?: string }).code === "SQLITE_BUSY") return true;
    throw error;
  }
}

export function awaitsMigration(file: string): boolean {
  return (
    existsSync(file) &&
    using(file, (connection) => {
      const column = (statement: string): string[] => connection.prepare<[], string>(statement).pluck().all();
      return (
        column("select name from sqlite_schema").includes("parlor_migrations") &&
        pendingMigrations(readMigrations("sqlite"), column("select name from parlor_migrations")).length > 0
      );
    })
  );
}

/** Checks a whole database file's integrity and version, and changes nothing. */
export function inspectSqlite(file: string): { users: number; problem?: string } {
  return using(file, (connection) => {
    const column = (statement: string): unknown[] => connection.prepare(statement).pluck().all();
    if (column("select 1 from sqlite_schema where name = 'users'").length === 0)
      return { users: 0, problem: "it is no database of Parlor's" };
    const users = Number(column("select count(*) from users")[0]);
    const [verdict] = column("pragma integrity_check");
    if (verdict !== "ok") return { users, problem: `its database is damaged (${String(verdict).slice(0, 200)})` };
    try {
      pendingMigrations(readMigrations("sqlite"), column("select name from parlor_migrations") as string[]);
      return { users };
    } catch (error) {
      return { users, problem: (error as Error).message };
    }
  });
}
