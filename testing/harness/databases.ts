import { randomBytes } from "node:crypto";
import pg from "pg";

export async function runSql(url: string, sql: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

/** A new, empty database on a PostgreSQL server. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `parlor_${randomBytes(6).toString("hex")}`;
  await runSql(serverUrl, `create database ${name}`);
  return new URL(name, serverUrl).href;
}

/** A new database where the suite runs on PostgreSQL; otherwise nothing, which means SQLite. */
export async function suiteDatabaseUrl(): Promise<string | undefined> {
  const { PARLOR_TEST_ENGINE, PARLOR_TEST_POSTGRES_URL = "" } = process.env;
  return PARLOR_TEST_ENGINE === "postgres" ? createDatabase(PARLOR_TEST_POSTGRES_URL) : undefined;
}

/** The same database of the suite's server, past any pooler. pg_dump changes its session. */
export const directUrl = (url: string): string =>
  new URL(new URL(url).pathname, process.env.PARLOR_TEST_DIRECT_POSTGRES_URL).href;
