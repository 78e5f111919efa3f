import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, gt, inArray } from "drizzle-orm";
import { destroyFile } from "@/lib/content/files/remove-files";
import { purge } from "@/lib/conversations/organize";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { belongsTo, stopWork, type UserScope } from "./stop-work";

const STOP_WAIT_MS = 5000;
const ROWS_AT_ONCE = 20;
const JOBS_AT_ONCE = 500;

/**
 * Deletes a user's jobs, which can hold their settings. Only a job's payload names its owner, so all jobs are scanned.
 */
async function eraseJobs({ userId, workspaceId }: UserScope): Promise<void> {
  const {
    query,
    tables: { jobs },
  } = database();
  for (let after: string | undefined = ""; after !== undefined; await sleep(0)) {
    const page: { id: string; payload: unknown }[] = await query
      .select({ id: jobs.id, payload: jobs.payload })
      .from(jobs)
      .where(gt(jobs.id, after))
      .orderBy(jobs.id)
      .limit(JOBS_AT_ONCE);
    const theirs = page.filter(({ payload }) => {
      const owner = payload as Partial<UserScope> | null;
      return owner?.userId === userId && (!workspaceId || owner.workspaceId === workspaceId);
    });
    if (theirs.length > 0)
      await query.delete(jobs).where(
        inArray(
          jobs.id,
          theirs.map(({ id }) => id),
        ),
      );
    after = page.at(-1)?.id;
  }
}

/**
 * Deletes a user's bulky data in small batches, so that other users' chats are not blocked. The rest is deleted with
 * the user's or workspace's row.
 */
export async function eraseContent(whose: UserScope): Promise<void> {
  const {
    query,
    tables: { runs, checkpoints, conversations, files, extractions, tasks },
  } = database();
  await stopWork(whose);
  const live = query
    .select({ id: runs.id })
    .from(runs)
    .where(and(belongsTo(whose, runs), eq(runs.status, "streaming")));
  const deadline = Date.now() + STOP_WAIT_MS;
  // Each await of `live` runs the query again.
  while ((await live).length > 0 && Date.now() < deadline) await sleep(100);
  await query.delete(checkpoints).where(inArray(checkpoints.runId, live));

  await query
    .update(conversations)
    .set({ deletedAt: new Date(0) })
    .where(belongsTo(whose, conversations));
  await purge(belongsTo(whose, conversations));
  await eraseJobs(whose);
  for (const file of await query.select().from(files).where(belongsTo(whose, files))) await destroyFile(file);
  for (const table of [extractions, tasks, runs]) {
    const ids = (await query.select({ id: table.id }).from(table).where(belongsTo(whose, table))).map(({ id }) => id);
    for (const batch of inBatches(ids, ROWS_AT_ONCE))
      await query
        .delete(table)
        .where(inArray(table.id, batch))
        .then(() => sleep(0));
  }
}
