import { setTimeout as sleep } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import { isParlorError, type ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { ownerOf } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { notifyAwaitingApproval } from "./scheduled-ending";
import { endTask, releaseTask, type TaskEnding } from "./task-queue";
import type { TaskRow } from "./task-row";
import { cancelChannel, isOutage, stopRunsOfTask } from "./task-runs";
import type { AttemptResult, TaskType, TaskWork } from "./task-type";

const OUTAGE_PAUSES_MS = [2000, 6000, 18_000];

/** Whether an error is a transient failure of Parlor itself, so that the task should be attempted again, not failed. */
export const isTransient = ({ code, details }: ParlorError): boolean =>
  code === "STORAGE_UNAVAILABLE" || details?.cause === "interrupted" || details?.cause === "shutting-down";

function createTaskWork(
  task: TaskRow,
  scopes: string[] | null,
  controller: AbortController,
  signal: AbortSignal,
  onAdvance: () => void,
): TaskWork {
  const {
    query,
    tables: { tasks },
  } = database();
  const { id, keyId, requestId, input } = task;
  let savedProgress = task.progress;
  async function report(share: number, state?: unknown): Promise<void> {
    const progress = Math.max(savedProgress, Math.min(99, Math.floor(share * 100)));
    if (progress === savedProgress && state === undefined) return;
    savedProgress = progress;
    onAdvance();
    const open = and(eq(tasks.id, id), eq(tasks.status, "processing"));
    const saved = await query.update(tasks).set({ progress, state }).where(open).returning({ id: tasks.id });
    if (saved.length === 0) controller.abort();
  }
  const owner = { ...ownerOf(task), via: { keyId, scopes, taskId: id } };
  return { id, rootId: task.rootId ?? id, owner, requestId, input, state: task.state ?? undefined, signal, report };
}

/**
 * Runs the task, and retries with backoff during a provider's outage. The task keeps its queue slot meanwhile, so that
 * a short outage does not fail every queued task in turn. Progress resets the backoff.
 */
async function runWithOutageRetries(
  { id }: TaskRow,
  type: Pick<TaskType, "run">,
  controller: AbortController,
  signal: AbortSignal,
): Promise<AttemptResult<unknown>> {
  const {
    query,
    tables: { tasks, apiKeys },
  } = database();
  for (let outages = 0; ;) {
    const [found] = await query
      .select({ task: tasks, scopes: apiKeys.scopes })
      .from(tasks)
      .leftJoin(apiKeys, eq(apiKeys.id, tasks.keyId))
      .where(eq(tasks.id, id));
    if (!found) return { stopped: true };
    const resetBackoff = (): void => {
      outages = 0;
    };
    try {
      return await type.run(createTaskWork(found.task, found.scopes, controller, signal, resetBackoff));
    } catch (error) {
      const canRetry = isParlorError(error) && isOutage(error) && outages < OUTAGE_PAUSES_MS.length;
      if (!canRetry) throw error;
      await sleep(OUTAGE_PAUSES_MS[outages++], undefined, { signal });
    }
  }
}

/** Runs a task until it ends or waits for an approval. Rejects only if another attempt should be made. */
export async function attemptTask(task: TaskRow, type: Pick<TaskType, "run">, outer: AbortSignal): Promise<void> {
  const {
    query,
    transaction,
    tables: { tasks },
  } = database();
  const { id } = task;
  const controller = new AbortController();
  const signal = AbortSignal.any([outer, controller.signal]);
  const unsubscribe = bus().subscribe(cancelChannel(id), () => controller.abort());
  let ending: TaskEnding;
  try {
    const step = await runWithOutageRetries(task, type, controller, signal);
    if ("waitingRuns" in step) {
      await notifyAwaitingApproval(task);
      if (task.jobId) await transaction((each) => releaseTask(each, task, step));
      return;
    }
    ending = "result" in step ? { status: "completed", result: step.result } : { status: "cancelled" };
  } catch (thrown) {
    if (signal.aborted) {
      // A task that is still "processing" was aborted by a shutdown, and its runs are left to finish. Otherwise it was
      // cancelled, and a run that began at that very moment must be stopped.
      const [now] = await query.select({ status: tasks.status }).from(tasks).where(eq(tasks.id, id));
      if (now?.status === "processing") throw thrown;
      return stopRunsOfTask(id);
    }
    const error = publicError(thrown, task.requestId);
    if (isTransient(error)) throw error;
    ending = { status: "failed", failure: toFailure(error) };
  } finally {
    unsubscribe();
  }
  await stopRunsOfTask(id);
  await transaction((each) => endTask(each, task, ending));
}
