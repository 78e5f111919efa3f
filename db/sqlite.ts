import { drizzle, type RemoteCallback } from "drizzle-orm/sqlite-proxy";
import { Cipher } from "./cipher";
import { type Database, type OpenOptions, type Queries, transact } from "./database";
import { type Migration, readMigrations } from "./migration-files";
import { defineTables } from "./schema";
import { SqliteConnection } from "./sqlite-connection";
import { SqliteReaders } from "./sqlite-readers";
import { setUpSqlite } from "./sqlite-setup";
import type { Order } from "./sqlite-thread";

/** How long a query waits for another process's lock, counted from when it was asked for. */
const BUSY_MS = 10_000;
const BUSY_STEP_MS = 500;
const SCRUB_WAIT_MS = 50;
const SCRUB_AGAIN_MS = 2000;

const command = (sql: string, busyMs = BUSY_MS): Exclude<Order, string> => ({ sql, values: [], method: "all", busyMs });

/** Opens and migrates a database. Its queries run on other threads: one writes, and a few read. */
export async function openSqlite(
  file: string,
  migrations: Migration[] = readMigrations("sqlite"),
  { cipher = new Cipher(), isRewriting = false }: OpenOptions = {},
): Promise<Database> {
  const setUp = setUpSqlite(file, migrations, cipher, isRewriting);
  let writer = new SqliteConnection(file, { readonly: false });
  const readers = new SqliteReaders(file);
  // The first connection stays until the writer has read, so that other processes never find the file unused.
  await writer.send(command("select 1 from sqlite_schema")).finally(() => setUp.close());
  let isClosed = false;

  // All writes share one connection, so they are queued. Otherwise one writer's rollback would erase another's insert.
  let lastWrite: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(work: (busyMs: number) => Promise<Result>): Promise<Result> {
    const askedAt = performance.now();
    const result = lastWrite.then(() => {
      if (!writer.isOpen && !isClosed) writer = new SqliteConnection(file, { readonly: false });
      // Without this, the tenth write behind another process's lock would wait ten times as long for its refusal.
      const queuedSteps = Math.floor((performance.now() - askedAt) / BUSY_STEP_MS);
      return work(Math.max(0, BUSY_MS - queuedSteps * BUSY_STEP_MS));
    });
    lastWrite = result.catch(() => undefined);
    return result;
  }

  const inTransaction = queriesOn(async (sql, values, method) => ({
    rows: await writer.send({ sql, values, method, busyMs: BUSY_MS, needsTransaction: true }),
  }));
  function step(name: "begin" | "commit" | "rollback", busyMs: number): Promise<unknown> | undefined {
    if (name === "begin") return writer.send(command("begin immediate", busyMs));
    if (name === "commit") return writer.send(command("commit"));
    return writer.isOpen ? writer.send("rollback") : undefined;
  }

  // Truncating the WAL holds up writers until every reader is done, and a backup reads for minutes. So wait only
  // briefly, and try again later.
  let scrubAgain: NodeJS.Timeout | undefined;
  async function scrub(): Promise<void> {
    if (scrubAgain) return;
    const [[busy]] = (await writer.send(command("pragma wal_checkpoint(TRUNCATE)", SCRUB_WAIT_MS))) as [[number]];
    if (busy === 0) return;
    scrubAgain = setTimeout(() => {
      scrubAgain = undefined;
      inTurn(scrub).catch(() => undefined);
    }, SCRUB_AGAIN_MS).unref();
  }

  let vectors: Promise<boolean> | undefined;

  return {
    engine: "sqlite",
    hasVectors() {
      vectors ??= readers.loadVectors().then(
        () => true,
        () => false,
      );
      return vectors;
    },
    tables: defineTables("sqlite", cipher),
    cipher,
    compact: () =>
      inTurn(async () => {
        for (const sql of ["vacuum", "pragma wal_checkpoint(TRUNCATE)"]) await writer.send(command(sql));
      }),
    query: queriesOn(async (sql, values, method) => ({
      rows: sql.startsWith("select")
        ? await readers.read({ sql, values, method, busyMs: BUSY_MS })
        : await inTurn((busyMs) => writer.send({ sql, values, method, busyMs })),
    })),
    transaction: (work) => inTurn((busyMs) => transact(inTransaction, (name) => step(name, busyMs), work)),
    scrub: () => inTurn(scrub),
    close: () =>
      inTurn(async () => {
        isClosed = true;
        clearTimeout(scrubAgain);
        // The last connection to close empties the WAL, which only a writer can.
        await readers.close();
        await writer.close();
      }),
  };
}

// Drizzle ignores the casing unless its options are the third argument.
const queriesOn = (execute: RemoteCallback): Queries => drizzle(execute, undefined, { casing: "snake_case" });
