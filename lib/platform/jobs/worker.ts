import { and, eq, lt, sql, type SQL } from "drizzle-orm";
import { watchLeases } from "@/lib/base/process/lease-watch";
import { log, loggable } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import { sweep } from "@/lib/base/process/sweep";
import { database } from "@/lib/platform/storage/database";
import { dispatcherSlot, type Job, type JobType, type Ticket } from "./jobs";

const MAX_RETRY_DELAY_MS = 3_600_000;
const SHUTDOWN = "shutdown";

type Attempt = Pick<Job, "id" | "type" | "attempts">;

/** The handle of this process's job worker. */
export interface Worker {
  /** Aborts the jobs under way and hands them back to the queue. */
  stop(): Promise<void>;
}

export async function startWorker(types: JobType[], leaseMs = 15_000): Promise<Worker> {
  const {
    query,
    tables: { jobs },
  } = database();
  const dispatcher = dispatcherSlot.get();
  const running = new Map<AbortController, Promise<void>>();
  const typeOf = (job: Pick<Job, "type">): JobType | undefined => types.find(({ name }) => name === job.type);
  const newLease = (): Date => new Date(Date.now() + leaseMs);
  const stillOurs = (job: Attempt): SQL | undefined =>
    and(eq(jobs.id, job.id), eq(jobs.status, "running"), eq(jobs.attempts, job.attempts));
  let stopped = false;

  async function attempt(ticket: Ticket, controller: AbortController): Promise<void> {
    const type = typeOf(ticket);
    if (!type) return;
    const [job] = await query
      .update(jobs)
      .set({ status: "running", attempts: ticket.attempts + 1, leaseUntil: newLease() })
      .where(and(eq(jobs.id, ticket.id), eq(jobs.status, "queued"), eq(jobs.attempts, ticket.attempts)))
      .returning({ id: jobs.id, type: jobs.type, attempts: jobs.attempts, payload: sql<string>`${jobs.payload}` });
    if (!job) return;

    const touch = async (fields: Partial<Job>): Promise<void> => {
      const held = await query.update(jobs).set(fields).where(stillOurs(job)).returning({ id: jobs.id });
      if (held.length === 0) controller.abort();
    };
    const heartbeat = repeat("renewing the lease of a job", leaseMs / 15, () => touch({ leaseUntil: newLease() }));
    try {
      // Decoded here, so that a payload which cannot be read fails its job like any other fault.
      await type.run(jobs.payload.mapFromDriverValue(job.payload), {
        signal: controller.signal,
        progress: (percent) => touch({ progress: Math.min(100, Math.max(0, Math.round(percent))) }),
      });
      await touch({ status: "completed", progress: 100, endedAt: new Date(), leaseUntil: null, error: null });
    } catch (error) {
      if (controller.signal.reason === SHUTDOWN) await release(job, { status: "queued" });
      else await fail(job, loggable(error).message, backoff(type, job));
    } finally {
      await heartbeat.stop();
    }
  }

  function fail(job: Attempt, error: string, delayMs: number, condition?: SQL): Promise<void> {
    const dead = job.attempts >= (typeOf(job)?.maxAttempts ?? Infinity);
    return release(
      job,
      dead
        ? { status: "dead", endedAt: new Date(), error }
        : { status: "queued", startAt: new Date(Date.now() + delayMs), error },
      condition,
    );
  }

  function release(job: Attempt, fields: Partial<Job>, condition?: SQL): Promise<void> {
    return database().transaction(async (transaction) => {
      const [released] = await transaction
        .update(jobs)
        .set({ ...fields, leaseUntil: null })
        .where(and(stillOurs(job), condition))
        .returning({
          id: jobs.id,
          type: jobs.type,
          attempts: jobs.attempts,
          startAt: jobs.startAt,
          status: jobs.status,
        });
      if (released?.status === "queued") await dispatcher.dispatch(transaction, released);
      if (released?.status === "dead")
        log().warn({ jobId: job.id, type: job.type }, 'a job failed for the last time; "parlor jobs dead" lists it');
    });
  }

  const watcher = watchLeases("looking for abandoned jobs", leaseMs, async (lapsedBefore) => {
    const lapsed = lt(jobs.leaseUntil, lapsedBefore);
    const abandoned = await query
      .select({ id: jobs.id, type: jobs.type, attempts: jobs.attempts })
      .from(jobs)
      .where(and(eq(jobs.status, "running"), lapsed));
    await sweep(abandoned, (job) => fail(job, "Its worker stopped answering.", 0, lapsed));
  });

  await dispatcher.start(types, (ticket) => {
    if (stopped) return Promise.reject(new Error("The worker has stopped."));
    const controller = new AbortController();
    const done = attempt(ticket, controller).finally(() => running.delete(controller));
    running.set(controller, done);
    return done;
  });

  return {
    async stop() {
      stopped = true;
      for (const controller of running.keys()) controller.abort(SHUTDOWN);
      await Promise.allSettled([watcher.stop(), ...running.values()]);
      await dispatcher.stop();
    },
  };
}

function backoff({ retryDelayMs, maxRetryDelayMs = MAX_RETRY_DELAY_MS }: JobType, { attempts }: Attempt): number {
  return Math.min(maxRetryDelayMs, retryDelayMs * 2 ** (attempts - 1)) * (1 + Math.random() / 4);
}
