import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, gt, inArray, isNull, or } from "drizzle-orm";
import { destroyBlobs } from "@/lib/content/blobs/remove-blobs";
import { destroyFile } from "@/lib/content/files/remove-files";
import { DOOMED, purge } from "@/lib/conversations/purge";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps, updateInSteps } from "@/lib/platform/storage/in-steps";
import { destroyExtractions } from "../extraction/store-extraction";
import { belongsTo, stopWork, type UserScope } from "./stop-work";

const STOP_WAIT_MS = 5000;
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
    tables: { runs, checkpoints, conversations, files, extractions, tasks, blobs },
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

  const isSpared = or(isNull(conversations.busySince), gt(conversations.busySince, DOOMED.busySince));
  await updateInSteps(conversations, DOOMED, and(belongsTo(whose, conversations), isSpared));
  await purge(belongsTo(whose, conversations));
  await eraseJobs(whose);
  for (const file of await query.select().from(files).where(belongsTo(whose, files))) await destroyFile(file);
  await destroyExtractions(belongsTo(whose, extractions));
  for (const table of [tasks, runs]) await deleteInSteps(table, belongsTo(whose, table));
  await destroyBlobs(belongsTo(whose, blobs));
}
