import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import type pg from "pg";
import { type Db, PgBoss } from "pg-boss";
import { clientOf, type PostgresDatabase } from "@/db/postgres";
import { log, loggable } from "@/lib/base/process/log";
import { claimValue } from "@/lib/platform/storage/installation-values";
import type { Dispatcher, Ticket } from "./jobs";

const QUEUE_TRIES = 5;
// These options govern only the delivery of a ticket. The worker handles a job's own retries.
const delivery = {
  heartbeatSeconds: 10,
  expireInSeconds: 23 * 3600,
  retryLimit: 1000,
  retryDelay: 2,
  deleteAfterSeconds: 3600,
  retentionSeconds: 366 * 86_400,
};

const on = (client: pg.Pool | pg.PoolClient): Db => ({ executeSql: (text, values) => client.query(text, values) });

/**
 * pg-boss is given a delay rather than a time, because the database's clock may differ from ours. It counts the delay
 * from the start of the transaction, so the transaction's age is added.
 */
async function secondsUntil(time: Date, client: pg.Pool | pg.PoolClient): Promise<number> {
  const seconds = (time.getTime() - Date.now()) / 1000;
  if (seconds <= 0) return 0;
  const { rows } = await client.query<{ age: number }>(
    "select extract(epoch from clock_timestamp() - now())::float8 as age",
  );
  return seconds + (rows[0]?.age ?? 0);
}

/** For PostgreSQL: pg-boss holds the tickets, and hands each to one of the instances. */
export async function createPgBossDispatcher(database: PostgresDatabase): Promise<Dispatcher> {
  const boss = new PgBoss({
    db: on(database.pool),
    schedule: false,
    superviseIntervalSeconds: 5,
    monitorIntervalSeconds: 5,
  });
  let reportedAt = 0;
  boss.on("error", (error) => {
    if (Date.now() - reportedAt > 60_000)
      log().warn({ error: loggable(error) }, "the job queue failed and will try again");
    reportedAt = Date.now();
  });
  await boss.start();
  const workers = new Map<string, string>();

  async function createQueue(name: string, tries = QUEUE_TRIES): Promise<void> {
    // Instances that start at once can deadlock here. The loser retries, and finds that the queue exists.
    await boss
      .createQueue(name, delivery)
      .catch((error: unknown) =>
        tries > 1 ? sleep(200).then(() => createQueue(name, tries - 1)) : Promise.reject(error),
      );
  }

  const dispatcher: Dispatcher = {
    async dispatch(transaction, { id, type, attempts, startAt }) {
      const startAfter = await secondsUntil(startAt, clientOf(transaction));
      await boss.send(type, { id, type, attempts }, { startAfter, db: on(clientOf(transaction)) });
      const worker = workers.get(type);
      if (worker) transaction.afterCommit(() => boss.notifyWorker(worker));
    },
    async prepare(types) {
      for (const { name } of types) await createQueue(name);
      // Jobs that were copied from SQLite have no ticket yet.
      await database.transaction(async (transaction) => {
        const { jobs } = database.tables;
        const isFirstStart = await claimValue("jobsTicketed", "yes", transaction);
        if (!isFirstStart) return;
        for (const job of await transaction.select().from(jobs).where(eq(jobs.status, "queued")))
          await dispatcher.dispatch(transaction, job);
      });
    },
    async start(types, attempt) {
      for (const { name, concurrency } of types) {
        const options = { localConcurrency: concurrency, pollingIntervalSeconds: 0.5 };
        const worker = await boss.work<Ticket>(name, options, async (tickets) => {
          for (const { data } of tickets) await attempt(data);
          // Otherwise the worker would sit out its polling interval although more may be waiting.
          boss.notifyWorker(worker);
        });
        workers.set(name, worker);
      }
    },
    stop: () => boss.stop({ close: false, timeout: 2000 }),
  };
  return dispatcher;
}
