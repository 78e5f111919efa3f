import { join } from "node:path";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { runSql } from "./databases.ts";
import type { Parlor } from "./parlor.ts";
import { temporaryFolder } from "./programs.ts";

/** What a small database held at one moment. */
export interface Snapshot {
  /** Whether the server is running a reply or a job, or has a job that is due by `time`. */
  hasWorkBy(time: Date): Promise<boolean>;
  /** Puts the database back as it was. Its server may be running, but must have no work. */
  restore(): Promise<unknown>;
}

const workBy = (time: string | number): string => `select 1 from runs where status = 'streaming'
  union all select 1 from jobs where status = 'running' or (status = 'queued' and start_at <= ${time})`;

async function withSqlite<Value>(file: string, work: (connection: Sqlite.Database) => Value): Promise<Awaited<Value>> {
  const connection = new Sqlite(file, { fileMustExist: true });
  try {
    return await work(connection);
  } finally {
    connection.close();
  }
}

async function snapshotSqlite(file: string): Promise<Snapshot> {
  const copy = join(temporaryFolder(), "snapshot.db");
  await withSqlite(file, (live) => live.backup(copy));
  return {
    hasWorkBy: (time) => withSqlite(file, (live) => live.prepare(workBy(time.getTime())).all().length > 0),
    restore: () => withSqlite(copy, (saved) => saved.backup(file)),
  };
}

async function snapshotPostgres(url: string): Promise<Snapshot> {
  const listed = await runSql(url, "select tablename from pg_tables where schemaname = 'public'");
  const tables = listed.map(({ tablename }) => String(tablename));
  const reads = tables.map((table) => `select '${table}' as name, json_agg(${table})::text as rows from ${table}`);
  const filled = (await runSql(url, reads.join(" union all "))).filter(({ rows }) => rows !== null);
  const statements = [
    // This turns off the checks of foreign keys, so that the tables can come in any order.
    "set local session_replication_role = replica",
    ...tables.map((table) => `delete from ${table}`),
    ...filled.map(
      ({ name, rows }) =>
        `insert into ${name} select * from json_populate_recordset(null::${name}, ${pg.escapeLiteral(String(rows))})`,
    ),
  ];
  return {
    hasWorkBy: async (time) => (await runSql(url, workBy(`'${time.toISOString()}'`))).length > 0,
    restore: () => runSql(url, statements.join(";\n")),
  };
}

export function takeSnapshot({ settings: { DATABASE_URL, PARLOR_DATA_DIR = "" } }: Parlor): Promise<Snapshot> {
  return DATABASE_URL ? snapshotPostgres(DATABASE_URL) : snapshotSqlite(join(PARLOR_DATA_DIR, "parlor.db"));
}
