import { and, count, eq, lte } from "drizzle-orm";
import { database } from "@/lib/platform/storage/database";

/** How often a dispatcher looks for jobs whose time has come, or that another process has queued. */
export const DUE_POLL_MS = 500;

/** How many queued jobs could start now, by type. A type with none is left out. */
export async function countDueJobs(): Promise<Map<string, number>> {
  const { query, tables } = database();
  const { jobs } = tables;
  const rows = await query
    .select({ type: jobs.type, due: count() })
    .from(jobs)
    .where(and(eq(jobs.status, "queued"), lte(jobs.startAt, new Date())))
    .groupBy(jobs.type);
  return new Map(rows.map(({ type, due }) => [type, due]));
}
