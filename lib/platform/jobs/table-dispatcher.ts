import { and, asc, eq, lte, notInArray } from "drizzle-orm";
import { log, loggable } from "@/lib/base/process/log";
import { repeat, type Repeater } from "@/lib/base/process/repeat";
import { database } from "@/lib/platform/storage/database";
import { countDueJobs, DUE_POLL_MS } from "./due-jobs";
import type { Dispatcher } from "./jobs";

/** For SQLite: the `jobs` table is itself the queue, and this process polls it. */
export function createTableDispatcher(): Dispatcher {
  const {
    query,
    tables: { jobs },
  } = database();
  let poller: Repeater | undefined;
  return {
    dispatch: async (transaction) => transaction.afterCommit(() => poller?.wake()),
    prepare: async () => undefined,
    async start(types, attempt) {
      const queues = types.map((type) => ({ type, busy: new Set<string>() }));
      poller = repeat("looking for jobs", DUE_POLL_MS, async () => {
        const dueCounts = await countDueJobs();
        for (const { type, busy } of queues) {
          if (!dueCounts.has(type.name)) continue;
          if (busy.size >= type.concurrency) continue;
          const due = await query
            .select({ id: jobs.id, type: jobs.type, attempts: jobs.attempts, startAt: jobs.startAt })
            .from(jobs)
            .where(
              and(
                eq(jobs.status, "queued"),
                eq(jobs.type, type.name),
                lte(jobs.startAt, new Date()),
                notInArray(jobs.id, [...busy]),
              ),
            )
            .orderBy(asc(jobs.startAt))
            .limit(type.concurrency - busy.size);
          for (const ticket of due) {
            busy.add(ticket.id);
            attempt(ticket).then(
              () => {
                const wasBusy = busy.delete(ticket.id);
                if (wasBusy) poller?.wake();
              },
              (error: unknown) => {
                const wasBusy = busy.delete(ticket.id);
                if (wasBusy) log().warn({ jobId: ticket.id, error: loggable(error) }, "a job could not be recorded");
              },
            );
          }
        }
      });
    },
    stop: async () => poller?.stop(),
  };
}
