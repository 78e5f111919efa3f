import { and, asc, eq, gt, inArray, lt } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { slot } from "@/lib/base/process/slot";
import { sweep } from "@/lib/base/process/sweep";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "../storage/in-steps";

/** A row of the `jobs` table. */
export type Job = Tables["jobs"]["$inferSelect"];

/** What the worker passes to one attempt of a job. */
export interface JobContext {
  /** Aborts when the job is cancelled, taken over by another worker, or the process shuts down. */
  signal: AbortSignal;
  /** Records the job's progress, from 0 to 100. Aborts `signal` if this worker no longer holds the job. */
  progress(percent: number): Promise<void>;
}

/** A kind of background work. An attempt can be cut short at any point, so `run` must be safe to repeat. */
export interface JobType<Payload = unknown> {
  name: string;
  /** Jobs of this type that one instance runs at once. */
  concurrency: number;
  /** After this many failures a job is a dead letter. */
  maxAttempts: number;
  /** The wait after the first failure. It doubles with each further one. */
  retryDelayMs: number;
  /** The cap on the doubled wait. Default: one hour. */
  maxRetryDelayMs?: number;
  /** Set if the job is meant for a time of day, rather than for some time after it was queued. */
  isForFixedTime?: boolean;
  /** Called once per attempt. Resolving completes the job. Rejecting is a failure, except during a shutdown. */
  run(payload: Payload, context: JobContext): Promise<void>;
}

/** A request for one attempt of a job. Duplicates do no harm: only the first delivery can claim the job. */
export type Ticket = Pick<Job, "id" | "type" | "attempts" | "startAt">;

/** Delivers tickets to workers when they are due. On both database engines, a job's state is in the `jobs` table. */
export interface Dispatcher {
  /** Schedules the ticket for its `startAt`, provided that the transaction commits. */
  dispatch(transaction: Transaction, ticket: Ticket): Promise<void>;
  /** Creates the queues. Must be called before the first ticket of these types is dispatched. */
  prepare(types: JobType[]): Promise<void>;
  /** Starts delivering, to at most each type's `concurrency` calls of `attempt` at once. */
  start(types: JobType[], attempt: (ticket: Ticket) => Promise<void>): Promise<void>;
  stop(): Promise<void>;
}

export const dispatcherSlot = slot<Dispatcher>("job dispatcher");

/** The job exists if, and only if, the transaction commits. */
export async function enqueueJob<Payload>(
  transaction: Transaction,
  type: JobType<Payload> | Pick<JobType, "name">,
  payload: Payload,
  { delayMs = 0 } = {},
): Promise<string> {
  const ticket: Ticket = { id: createId(), type: type.name, attempts: 0, startAt: new Date(Date.now() + delayMs) };
  await transaction
    .insert(database().tables.jobs)
    .values({ ...ticket, status: "queued", progress: 0, createdAt: new Date(), payload });
  await dispatcherSlot.get().dispatch(transaction, ticket);
  return ticket.id;
}

export async function readJob(id: string): Promise<Job | undefined> {
  const {
    query,
    tables: { jobs },
  } = database();
  return (await query.select().from(jobs).where(eq(jobs.id, id)))[0];
}

/** False if the job had already ended. A running one is aborted when its worker next renews its lease. */
export async function cancelJob(id: string): Promise<boolean> {
  const {
    query,
    tables: { jobs },
  } = database();
  const cancelled = await query
    .update(jobs)
    .set({ status: "cancelled", endedAt: new Date(), leaseUntil: null })
    .where(and(eq(jobs.id, id), inArray(jobs.status, ["queued", "running"])))
    .returning({ id: jobs.id });
  return cancelled.length > 0;
}

export function listDeadJobs(): Promise<Job[]> {
  const {
    query,
    tables: { jobs },
  } = database();
  return query.select().from(jobs).where(eq(jobs.status, "dead")).orderBy(asc(jobs.endedAt)).limit(1000);
}

/** Gives a dead letter one more attempt. False if there is no such dead letter. */
export function reviveJob(id: string): Promise<boolean> {
  const { jobs } = database().tables;
  return database().transaction(async (transaction) => {
    const [job] = await transaction
      .update(jobs)
      .set({ status: "queued", startAt: new Date(), endedAt: null })
      .where(and(eq(jobs.id, id), eq(jobs.status, "dead")))
      .returning();
    if (job) await dispatcherSlot.get().dispatch(transaction, job);
    return job !== undefined;
  });
}

export function purgeJobs(endedBefore: Date): Promise<void> {
  const { jobs } = database().tables;
  return deleteInSteps(jobs, lt(jobs.endedAt, endedBefore));
}

/**
 * Brings forward the waiting jobs of these types after the clock was set back: by `setBackMs`, or by as much as a job's
 * creation lies in the future.
 */
export async function rewindJobs(types: JobType[], setBackMs: number, slackMs: number): Promise<void> {
  const { query, tables } = database();
  const { jobs } = tables;
  const now = Date.now();
  const isWaiting = and(eq(jobs.status, "queued"), gt(jobs.startAt, new Date(now)));
  const isAffected = setBackMs >= slackMs ? undefined : gt(jobs.createdAt, new Date(now + slackMs));
  const { id, type, attempts, startAt, createdAt } = jobs;
  const waiting = await query
    .select({ id, type, attempts, startAt, createdAt })
    .from(jobs)
    .where(
      and(
        isWaiting,
        isAffected,
        inArray(
          type,
          types.map(({ name }) => name),
        ),
      ),
    );
  await sweep(waiting, (job) =>
    database().transaction(async (transaction) => {
      const shiftMs = Math.max(setBackMs, job.createdAt.getTime() - now);
      const times = {
        startAt: new Date(Math.max(now, job.startAt.getTime() - shiftMs)),
        createdAt: new Date(Math.min(now, job.createdAt.getTime())),
      };
      const isUnchanged = and(eq(id, job.id), eq(jobs.status, "queued"), eq(startAt, job.startAt));
      const moved = await transaction.update(jobs).set(times).where(isUnchanged).returning({ id });
      if (moved.length > 0) await dispatcherSlot.get().dispatch(transaction, { ...job, ...times });
    }),
  );
}
