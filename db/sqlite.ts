import { drizzle, type RemoteCallback } from "drizzle-orm/sqlite-proxy";
import { Cipher } from "./cipher";
import { type Database, type OpenOptions, type Queries, transact } from "./database";
import { insertingOneByOne } from "./insert-rows";
import { type Migration, readMigrations } from "./migration-files";
import { defineTables } from "./schema";
import { SqlitePool } from "./sqlite-pool";
import { setUpSqlite } from "./sqlite-setup";
import { SqliteThread } from "./sqlite-thread";
import type { Order } from "./sqlite-worker";

/** How long a query waits for another process's lock, counted from when it was asked for. */
const BUSY_MS = 10_000;
const BUSY_STEP_MS = 500;
const SCRUB_WAIT_MS = 50;
const SCRUB_AGAIN_MS = 2000;

type Statement = Exclude<Order, string>;

const command = (sql: string, busyMs = BUSY_MS): Statement => ({
  connection: "write",
  sql,
  values: [],
  method: "all",
  busyMs,
});

/** Opens and migrates a database. Its queries run on other threads. */
export async function openSqlite(
  file: string,
  migrations: Migration[] = readMigrations("sqlite"),
  { cipher = new Cipher(), isRewriting = false }: OpenOptions = {},
): Promise<Database> {
  const setUp = setUpSqlite(file, migrations, cipher, isRewriting);
  const pool = new SqlitePool(file);

  // SQLite has one writer at a time. A queue serves them in order, where its own lock would make each of them poll.
  let lastWrite: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(work: (thread: SqliteThread, busyMs: number) => Promise<Result>): Promise<Result> {
    const askedAt = performance.now();
    const result = lastWrite.then(() => {
      // Without this, the tenth write behind another process's lock would wait ten times as long for its refusal.
      const queuedSteps = Math.floor((performance.now() - askedAt) / BUSY_STEP_MS);
      return pool.use("write", (thread) => work(thread, Math.max(0, BUSY_MS - queuedSteps * BUSY_STEP_MS)));
    });
    lastWrite = result.catch(() => undefined);
    return result;
  }

  // The first connection stays until a thread has read, so that other processes never find the file unused.
  await inTurn((thread) => thread.send(command("select 1 from sqlite_schema"))).finally(() => setUp.close());

  // Drizzle caches column names in each instance, so there is one for each thread rather than each transaction.
  const queriesOfThread = new WeakMap<SqliteThread, Queries>();
  const transaction: Database["transaction"] = (work) =>
    inTurn((thread, busyMs) => {
      const queries =
        queriesOfThread.get(thread) ??
        queriesOn(async (sql, values, method) => ({
          rows: await thread.send({ ...command(sql), values, method, needsTransaction: true }),
        }));
      queriesOfThread.set(thread, queries);
      const steps = {
        begin: () => thread.send(command("begin immediate", busyMs)),
        commit: () => thread.send(command("commit")),
        rollback: () => thread.isOpen && thread.send("rollback"),
      };
      const insertRows = insertingOneByOne((sql, values) =>
        thread.send({ ...command(sql), values, method: "each", needsTransaction: true }),
      );
      return transact(queries, insertRows, (step) => steps[step](), work);
    });

  // Truncating the WAL holds up writers until every reader is done, and a backup reads for minutes. So wait only
  // briefly, and try again later.
  let scrubAgain: NodeJS.Timeout | undefined;
  async function scrub(thread: SqliteThread): Promise<void> {
    if (scrubAgain) return;
    const [[busy]] = (await thread.send(command("pragma wal_checkpoint(TRUNCATE)", SCRUB_WAIT_MS))) as [[number]];
    if (busy === 0) return;
    scrubAgain = setTimeout(() => {
      scrubAgain = undefined;
      inTurn(scrub).catch(() => undefined);
    }, SCRUB_AGAIN_MS).unref();
  }

  let vectors: Promise<boolean> | undefined;
  let needsVectors = false;
  const read = (statement: Statement): Promise<unknown[]> =>
    pool.use("read", (thread) => thread.send({ needsVectors, ...statement, connection: "read" }));

  return {
    engine: "sqlite",
    hasVectors() {
      vectors ??= read({ ...command("select 1"), needsVectors: true }).then(
        () => (needsVectors = true),
        () => false,
      );
      return vectors;
    },
    tables: defineTables("sqlite", cipher),
    cipher,
    compact: () =>
      inTurn(async (thread) => {
        for (const sql of ["vacuum", "pragma wal_checkpoint(TRUNCATE)"]) await thread.send(command(sql));
      }),
    query: queriesOn(async (sql, values, method) => ({
      rows: sql.startsWith("select")
        ? await read({ ...command(sql), values, method })
        : await inTurn((thread, busyMs) => thread.send({ ...command(sql, busyMs), values, method })),
    })),
    transaction,
    scrub: () => inTurn(scrub),
    async close() {
      await lastWrite;
      clearTimeout(scrubAgain);
      await pool.close();
    },
  };
}

// Drizzle ignores the casing unless its options are the third argument.
const queriesOn = (execute: RemoteCallback): Queries => drizzle(execute, undefined, { casing: "snake_case" });
