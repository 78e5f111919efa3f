import { and, asc, eq, gte, inArray, isNull, lt, notExists, notInArray, or } from "drizzle-orm";
import type { Queries, Transaction } from "@/db/database";
import { startedBy } from "@/lib/access/accounts/scopes";
import { notFound } from "@/lib/base/errors/parlor-error";
import type { ReplyStatus } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { deleteInSteps } from "@/lib/platform/storage/in-steps";
import { type Ending, type RunFeed, runner, runnerSlot } from "./run";
import type { RunRow } from "./run-info";
import { lockConversationOf, readStoredLog } from "./run-store";
import { StoredRun } from "./stored-run";
import { stopRuns } from "./waiting-runs";

const STOP_WAIT_MS = 3000;

export async function requireRun(actor: Owner, runId: string): Promise<RunRow> {
  const {
    query,
    tables: { runs, conversations },
  } = database();
  const [row] = await query
    .select({ run: runs })
    .from(runs)
    .leftJoin(conversations, eq(conversations.id, runs.conversationId))
    .where(and(eq(runs.id, runId), ownedBy(actor, runs), startedBy(actor, runs), isNull(conversations.deletedAt)));
  if (!row) throw notFound("run");
  return row.run;
}

export async function runExists(runId: string): Promise<boolean> {
  const { query, tables } = database();
  return (await query.select({ id: tables.runs.id }).from(tables.runs).where(eq(tables.runs.id, runId))).length > 0;
}

export async function openRun(actor: Owner, runId: string): Promise<RunFeed> {
  const live = runner().live(runId);
  const isOwn = live?.info.userId === actor.userId && live.info.workspaceId === actor.workspaceId;
  // A key with limited scopes may read only the runs that it started.
  const isKeyAllowed = !actor.via?.scopes || live?.info.keyId === actor.via.keyId;
  if (isOwn && isKeyAllowed) return live;
  const run = await requireRun(actor, runId);
  return new StoredRun(run, await readStoredLog(database().query, run));
}

/** Reads a run until it ends. Undefined if `signal` aborts first. */
export function awaitEnding(feed: RunFeed, signal: AbortSignal): Promise<Ending | undefined> {
  return new Promise((resolve) => {
    const unsubscribe = feed.subscribe(check);
    signal.addEventListener("abort", check);
    check();
    function check(): void {
      if (!feed.ending && !signal.aborted) return;
      unsubscribe();
      signal.removeEventListener("abort", check);
      resolve(feed.ending);
    }
  });
}

/**
 * Stops a run on whichever instance produces it, and waits briefly for its text to be saved. Does nothing if the run
 * has ended.
 */
export async function stopRun(actor: Owner, runId: string): Promise<void> {
  const feed = await openRun(actor, runId);
  if (feed.ending) return;
  runner().live(runId)?.stop();
  await database().transaction(async (transaction) => {
    await lockConversationOf(transaction, feed.info);
    await stopRuns(transaction, eq(database().tables.runs.id, runId));
  });
  await awaitEnding(feed, AbortSignal.timeout(STOP_WAIT_MS));
}

export const stopRunsOf = (transaction: Transaction, conversationIds: string[]): Promise<void> =>
  stopRuns(transaction, inArray(database().tables.runs.conversationId, conversationIds));

/** Sets `parts` of each streaming message to its reply so far. Changes `rows` in place, and returns them. */
export async function withLiveText<Row extends { status: ReplyStatus; runId: string | null; parts: Part[] }>(
  queries: Queries,
  rows: Row[],
): Promise<Row[]> {
  const { checkpoints } = database().tables;
  const streaming = rows.flatMap((row) =>
    row.status === "streaming" && row.runId
      ? [{ row, runId: row.runId, live: runnerSlot.find()?.live(row.runId) }]
      : [],
  );
  const elsewhere = streaming.filter(({ live }) => !live).map(({ runId }) => runId);
  const saved =
    elsewhere.length > 0
      ? await queries
          .select()
          .from(checkpoints)
          .where(inArray(checkpoints.runId, elsewhere))
          .orderBy(asc(checkpoints.position))
      : [];
  for (const { row, runId, live } of streaming) {
    const log = live?.log ?? new ReplyLog(row.parts);
    for (const checkpoint of saved) if (checkpoint.runId === runId) log.appendAt(checkpoint.position, checkpoint.parts);
    row.parts = log.since(0);
  }
  return rows;
}

/**
 * Deletes old runs that belong to no conversation, even waiting ones, and checkpoints left over from runs that have
 * ended. A task's runs are kept as long as the task, because they are the only record of which steps are done.
 */
export async function purgeRuns(before: Date): Promise<void> {
  const {
    query,
    tables: { runs, checkpoints, tasks },
  } = database();
  const keptTask = query
    .select({ id: tasks.id })
    .from(tasks)
    .where(and(eq(tasks.id, runs.taskId), or(isNull(tasks.completedAt), gte(tasks.completedAt, before))));
  await deleteInSteps(runs, and(isNull(runs.conversationId), lt(runs.createdAt, before), notExists(keptTask)));
  await query
    .delete(checkpoints)
    .where(notInArray(checkpoints.runId, query.select({ id: runs.id }).from(runs).where(eq(runs.status, "streaming"))));
}
