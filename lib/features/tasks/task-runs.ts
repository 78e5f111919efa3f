import { and, asc, desc, eq, inArray } from "drizzle-orm";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { toolRunsOf, UNFINISHED } from "@/lib/base/message/tool-parts";
import type { StartedReply } from "@/lib/chat/turns";
import { database } from "@/lib/platform/storage/database";
import { statusOf } from "@/lib/runs/reply";
import type { RunFeed } from "@/lib/runs/run";
import { lockConversationOf } from "@/lib/runs/run-store";
import { awaitEnding, openRun } from "@/lib/runs/runs";
import { stopRuns } from "@/lib/runs/waiting-runs";
import type { AttemptResult, TaskWork } from "./task-type";

const POLL_MS = 500;

export const isOutage = (failure: Failure | null | undefined): boolean =>
  failure?.code === "MODEL_UNAVAILABLE" && failure.details?.retryable === true;

export const cancelChannel = (taskId: string): string => `task:${taskId}`;

/** The ids of a task and of its sub-plans at every depth, each after its parent. */
export async function treeOf(id: string): Promise<string[]> {
  const {
    query,
    tables: { tasks },
  } = database();
  const [task] = await query.select({ rootId: tasks.rootId }).from(tasks).where(eq(tasks.id, id));
  const family = await query
    .select({ id: tasks.id, parentId: tasks.parentId })
    .from(tasks)
    .where(eq(tasks.rootId, task?.rootId ?? id))
    .orderBy(asc(tasks.id));
  const ids = [id];
  for (const parent of ids) ids.push(...family.flatMap(({ id, parentId }) => (parentId === parent ? id : [])));
  return ids;
}

/** Stops the streaming and waiting runs of a task and of its sub-plans. */
export async function stopRunsOfTask(taskId: string): Promise<void> {
  const { runs } = database().tables;
  const open = await database()
    .query.select({ id: runs.id, conversationId: runs.conversationId })
    .from(runs)
    .where(and(inArray(runs.taskId, await treeOf(taskId)), inArray(runs.status, ["streaming", "waiting"])));
  for (const run of open)
    await database().transaction(async (transaction) => {
      await lockConversationOf(transaction, run);
      await stopRuns(transaction, eq(runs.id, run.id));
    });
}

export async function latestRunOf(
  { id }: Pick<TaskWork, "id">,
  step: string | null = null,
): Promise<string | undefined> {
  const { runs } = database().tables;
  const all = await database()
    .query.select({ id: runs.id, step: runs.step })
    .from(runs)
    .where(eq(runs.taskId, id))
    .orderBy(desc(runs.createdAt));
  return all.find((run) => run.step === step)?.id;
}

export const upToLastResult = (parts: Part[]): Part[] =>
  parts.slice(0, parts.findLastIndex(({ type }) => type === "tool_result") + 1);

/** The sub-plans that a run's step has called, in this run or an earlier one. */
async function subPlansOf({ taskId, step }: RunFeed["info"]): Promise<{ id: string; callId: string | null }[]> {
  const { tasks } = database().tables;
  const children = await database()
    .query.select({ id: tasks.id, callId: tasks.callId, callStep: tasks.callStep })
    .from(tasks)
    .where(and(inArray(tasks.id, await treeOf(taskId ?? "")), eq(tasks.parentId, taskId ?? "")));
  return children.filter(({ callStep }) => callStep === step);
}

/**
 * The parts to keep from an interrupted run: all up to the last tool result, so that no call is made twice. An
 * unfinished sub-plan call loses its result, so that the call is repeated and the sub-plan resumes.
 */
async function partsToKeep({ info, log }: RunFeed): Promise<Part[]> {
  const called = await subPlansOf(info);
  return upToLastResult(log.since(0)).filter((part) => {
    const isUnfinishedSubPlan =
      part.type === "tool_result" && part.error === UNFINISHED && called.some(({ callId }) => callId === part.id);
    return !isUnfinishedSubPlan;
  });
}

/** Counts the runs that wait for an approval: this run, or else the runs of the sub-plans that it has called. */
async function waitingRunsOf(feed: RunFeed): Promise<number> {
  const {
    query,
    tables: { runs },
  } = database();
  if (statusOf(feed) === "waiting") return 1;
  if (toolRunsOf(feed.log.since(0)).every(({ outcome }) => outcome)) return 0;
  const subPlanIds: string[] = [];
  for (const { id } of await subPlansOf(feed.info)) subPlanIds.push(...(await treeOf(id)));
  const waiting = and(inArray(runs.taskId, subPlanIds), eq(runs.status, "waiting"));
  return (await query.select({ id: runs.id }).from(runs).where(waiting)).length;
}

/** A reply that was cut short by a crash, a shutdown or a provider's outage. */
export interface Interrupted {
  /** The reply's message, or null if the run belongs to no conversation. */
  messageId: string | null;
  /** The parts that the new run starts with, so that finished tool calls are not repeated. */
  seed: Part[];
}

/**
 * Waits until one reply ends or needs an approval. Follows the run `knownRunId` from an earlier attempt, and calls
 * `start` if there is none or it was interrupted. Calls `onPoll` every POLL_MS meanwhile. Rejects with the reply's
 * failure.
 */
export async function awaitOrRestartReply(
  { owner, signal }: Pick<TaskWork, "owner" | "signal">,
  knownRunId: string | undefined,
  start: (interrupted?: Interrupted) => Promise<StartedReply>,
  onPoll?: (feed: RunFeed) => Promise<void>,
): Promise<AttemptResult<RunFeed>> {
  let feed = knownRunId ? await openRun(owner, knownRunId) : undefined;
  if (!feed || feed.ending?.status === "interrupted" || isOutage(feed.ending?.outcome.error)) {
    signal.throwIfAborted();
    const interrupted = feed && { messageId: feed.info.messageId, seed: await partsToKeep(feed) };
    const { runId } = await start(interrupted);
    feed = await openRun(owner, runId);
  }
  for (;;) {
    const ending = await awaitEnding(feed, AbortSignal.any([signal, AbortSignal.timeout(POLL_MS)]));
    signal.throwIfAborted();
    if (ending?.status === "stopped") return { stopped: true };
    if (ending?.outcome.error) throw withRun(fromFailure(ending.outcome.error), feed.info.id);
    if (ending) return { result: feed };
    const waitingRuns = await waitingRunsOf(feed);
    if (waitingRuns > 0) return { waitingRuns };
    await onPoll?.(feed);
  }
}

const withRun = ({ code, message, details }: ParlorError, runId: string): ParlorError =>
  new ParlorError(code, message, { ...details, runId });
