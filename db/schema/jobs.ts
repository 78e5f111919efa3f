import type { ColumnKit } from "../column-kit";

type JobStatus = "queued" | "running" | "completed" | "cancelled" | "dead";

export function jobTables({ table, index, text, integer, time, content }: ColumnKit) {
  const jobs = table(
    "jobs",
    {
      id: text().primaryKey(),
      type: text().notNull(),
      status: text().$type<JobStatus>().notNull(),
      /** Attempts begun so far. Also a fencing token: a worker may write only while this is its attempt's number. */
      attempts: integer().notNull(),
      progress: integer().notNull(),
      startAt: time().notNull(),
      leaseUntil: time(),
      createdAt: time().notNull(),
      endedAt: time(),
      error: content<string>(),
      payload: content<unknown>().notNull(),
    },
    (row) => [index("jobs_by_turn").on(row.status, row.type, row.startAt)],
  );
  return { jobs };
}
