import { setTimeout as sleep } from "node:timers/promises";
import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import { Cipher, requireRightKey } from "./cipher";
import { type Database, type OpenOptions, type Queries, transact, type Transaction } from "./database";
import { insertingByColumn } from "./insert-rows";
import { createLedger, type Migration, pendingMigrations, readMigrations } from "./migration-files";
import {
  acceptsTimeouts,
  BEGIN_WITH_TIMEOUTS,
  connectionTo,
  ignore,
  STATEMENT_TIMEOUT_MS,
  TIMEOUTS,
  withClient,
} from "./postgres-connection";
import { defineTables } from "./schema";

const POOL_SIZE = 10;
const APPLICATION = "parlor";
const WATCH_MS = 3000;
const RECHECK_MS = 600_000;
const MIGRATION_LOCK = 7_061_726;

/** A `Database` that also exposes its connection pool, for libraries that write their own SQL. */
export interface PostgresDatabase extends Database {
  pool: pg.Pool;
  /** Gives `work` a connection of its own, for a statement that takes long. */
  withoutTimeout(work: (client: pg.Client) => Promise<void>): Promise<void>;
}

export async function openPostgres(
  url: string,
  migrations: Migration[] = readMigrations("postgres"),
  { cipher = new Cipher(), isRewriting = false }: OpenOptions = {},
): Promise<PostgresDatabase> {
  const connection = { ...connectionTo(url), application_name: APPLICATION };
  await migrate(new pg.Client(connection).on("error", ignore), migrations, (rows) =>
    requireRightKey(rows, cipher, isRewriting),
  );

  const hasTimeouts = await acceptsTimeouts(url);
  const begin = hasTimeouts ? "begin" : BEGIN_WITH_TIMEOUTS;
  const pool = new pg.Pool({
    ...connection,
    max: POOL_SIZE,
    keepAlive: true,
    ...(hasTimeouts && TIMEOUTS),
    // A client-side timeout too, because `statement_timeout` cannot fire when the server is down.
    query_timeout: STATEMENT_TIMEOUT_MS + 1_000,
  });
  pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));

  // Drizzle caches column names in each instance, so there is one for each connection rather than each transaction.
  const queriesOfClient = new WeakMap<pg.PoolClient, Queries>();

  let vectors = { found: false, until: 0 };

  return {
    engine: "postgres",
    async hasVectors() {
      if (vectors.until > Date.now()) return vectors.found;
      // Only a superuser may create the extension. If this fails, one may have created it already.
      await pool.query("create extension if not exists vector").catch(ignore);
      const found = (await pool.query("select 1 from pg_extension where extname = 'vector'")).rows.length > 0;
      vectors = { found, until: found ? Infinity : Date.now() + RECHECK_MS };
      return found;
    },
    tables: defineTables("postgres", cipher),
    cipher,
    // The planner's statistics hold sample values, so `analyze` replaces them first. `vacuum full` rewrites the
    // statistics table only for a superuser.
    compact: () =>
      withClient(url, async (client) => {
        for (const statement of ["analyze", "vacuum full"]) await client.query(statement);
      }),
    withoutTimeout: (work) => withClient(url, work),
    pool,
    query: queriesOn(pool),
    async transaction(work) {
      const client = await pool.connect();
      const queries = queriesOfClient.get(client) ?? queriesOn(client);
      queriesOfClient.set(client, queries);
      let broken = false;
      const step = (name: string): Promise<unknown> => {
        if (name === "rollback") return client.query(name).catch(() => (broken = true));
        return client.query(name === "begin" ? begin : name);
      };
      const insertRows = insertingByColumn(
        async (sql, values) => (await client.query<Record<string, unknown>>(sql, values)).rows,
      );
      try {
        return await transact(queries, insertRows, step, work);
      } finally {
        client.release(broken);
      }
    },
    // Autovacuum reclaims deleted rows, in its own time.
    scrub: async () => undefined,
    close: () => pool.end(),
  };
}

/**
 * Whether an instance is running. Behind a pooler, a connection keeps Parlor's name after Parlor has stopped, so only
 * one that is used counts. An instance looks for due work every second.
 */
export async function isPostgresInUse(url: string): Promise<boolean> {
  const isPooled = !(await acceptsTimeouts(url));
  const others = `select 1 from pg_stat_activity where application_name = '${APPLICATION}'
    and datname = current_database() and pid <> pg_backend_pid()`;
  return withClient(url, async (client) => {
    if (!isPooled) return (await client.query(others)).rows.length > 0;
    // The transaction keeps the pooler from giving this connection to an instance, and fixes now().
    await client.query("begin");
    await sleep(WATCH_MS);
    const { rows } = await client.query(`${others} and (state <> 'idle' or state_change > now())`);
    await client.query("commit");
    return rows.length > 0;
  });
}

export function awaitsMigration(url: string): Promise<boolean> {
  return withClient(url, async (client) => {
    const names = async (statement: string): Promise<string[]> =>
      (await client.query<{ name: string }>(statement)).rows.map(({ name }) => name);
    const [ledger] = await names("select to_regclass('parlor_migrations')::text as name");
    if (ledger === null) return false;
    return pendingMigrations(readMigrations("postgres"), await names("select name from parlor_migrations")).length > 0;
  });
}

/** The tables of a database that Parlor has never opened. */
export async function foreignTables(url: string): Promise<string[]> {
  const { rows } = await withClient(url, (client) =>
    client.query<{ name: string }>("select tablename as name from pg_tables where schemaname = current_schema()"),
  );
  const names = rows.map(({ name }) => name);
  return names.includes("parlor_migrations") ? [] : names;
}

/** The connection that a transaction runs on, for a library that writes its own SQL. */
export function clientOf(transaction: Transaction): pg.PoolClient {
  return (transaction as unknown as { $client: pg.PoolClient }).$client;
}

function queriesOn(client: pg.Pool | pg.PoolClient): Queries {
  return drizzle({ client, casing: "snake_case" }) as unknown as Queries;
}

async function migrate(
  client: pg.Client,
  migrations: Migration[],
  check: (rows: { name: string; value: string }[]) => void,
): Promise<void> {
  await client.connect();
  try {
    // A managed server often gives the role a timeout, which a migration of a large table would pass.
    await client.query("begin; set local statement_timeout = 0");
    await client.query("select pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
    await client.query(createLedger);
    const { rows } = await client.query<{ name: string }>("select name from parlor_migrations");
    if (rows.length > 0)
      check((await client.query<{ name: string; value: string }>("select name, value from installation")).rows);
    const applied = rows.map((row) => row.name);
    for (const { name, sql } of pendingMigrations(migrations, applied)) {
      await client.query(sql);
      await client.query("insert into parlor_migrations values ($1)", [name]);
    }
    await client.query("commit");
  } finally {
    await client.end();
  }
}
