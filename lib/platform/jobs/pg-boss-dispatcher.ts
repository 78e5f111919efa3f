import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import type pg from "pg";
import { type Db, PgBoss } from "pg-boss";
import { clientOf, type PostgresDatabase } from "@/db/postgres";
import { log, loggable } from "@/lib/base/process/log";
import { repeat, type Repeater } from "@/lib/base/process/repeat";
import { claimValue } from "@/lib/platform/storage/installation-values";
import { countDueJobs, DUE_POLL_MS } from "./due-jobs";
import type { Dispatcher, Ticket } from "./jobs";

const QUEUE_TRIES = 5;
const START_ATTEMPTS = 3;
// Workers are woken when a job is due. Left alone they still look this often, which clears the tickets of cancelled jobs.
const WORKER_POLL_SECONDS = 30;
// These options govern only the delivery of a ticket. The worker handles a job's own retries.
const delivery = {
  heartbeatSeconds: 10,
  expireInSeconds: 23 * 3600,
  retryLimit: 1000,
  retryDelay: 2,
  deleteAfterSeconds: 3600,
  retentionSeconds: 366 * 86_400,
};

/** A worker of pg-boss, which handles one ticket at a time. */
interface QueueWorker {
  id: string;
  type: string;
  isBusy: boolean;
}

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
  // Instances that start at once can both try to create the schema.
  await boss.start({ attempts: START_ATTEMPTS });
  const workers: QueueWorker[] = [];
  let poller: Repeater | undefined;

  function wakeWorkers(type: string, count: number): void {
    const idle = workers.filter((worker) => worker.type === type && !worker.isBusy);
    for (const { id } of idle.slice(0, count)) boss.notifyWorker(id);
  }

  async function addWorker(type: string, attempt: (ticket: Ticket) => Promise<void>): Promise<void> {
    const worker: QueueWorker = { id: "", type, isBusy: false };
    worker.id = await boss.work<Ticket>(type, { pollingIntervalSeconds: WORKER_POLL_SECONDS }, async (tickets) => {
      worker.isBusy = true;
      try {
        for (const { data } of tickets) await attempt(data);
      } finally {
        worker.isBusy = false;
      }
      // More may be waiting.
      boss.notifyWorker(worker.id);
    });
    workers.push(worker);
  }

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
      transaction.afterCommit(() => wakeWorkers(type, 1));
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
      for (const { name, concurrency } of types)
        for (let added = 0; added < concurrency; added++) await addWorker(name, attempt);
      // One query stands in for the polls of some forty workers.
      poller = repeat("looking for jobs", DUE_POLL_MS, async () => {
        for (const [type, count] of await countDueJobs()) wakeWorkers(type, count);
      });
    },
    async stop() {
      await poller?.stop();
      await boss.stop({ close: false, timeout: 2000 });
    },
  };
  return dispatcher;
}
