import { setTimeout as sleep } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import { isParlorError, type ParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import { ownerOf } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { tellOfWaiting } from "./scheduled-ending";
import { endTask, releaseTask, type TaskEnding } from "./task-queue";
import type { TaskRow } from "./task-row";
import { cancelChannel, isOutage, stopRunsOfTask } from "./task-runs";
import type { Step, TaskType, TaskWork } from "./task-type";

const OUTAGE_PAUSES_MS = [2000, 6000, 18_000];

/** Whether it was Parlor that failed for a moment, rather than the task. */
export const isPassing = ({ code, details }: ParlorError): boolean =>
  code === "STORAGE_UNAVAILABLE" || details?.cause === "interrupted" || details?.cause === "shutting-down";

function workOn(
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
  let shown = task.progress;
  async function report(share: number, state?: unknown): Promise<void> {
    const progress = Math.max(shown, Math.min(99, Math.floor(share * 100)));
    if (progress === shown && state === undefined) return;
    shown = progress;
    onAdvance();
    const open = and(eq(tasks.id, id), eq(tasks.status, "processing"));
    const saved = await query.update(tasks).set({ progress, state }).where(open).returning({ id: tasks.id });
    if (saved.length === 0) controller.abort();
  }
  const owner = { ...ownerOf(task), via: { keyId, scopes, taskId: id } };
  return { id, rootId: task.rootId ?? id, owner, requestId, input, state: task.state ?? undefined, signal, report };
}

/** Sits out a provider's short outage in the task's turn, so that it does not take the whole queue with it. */
async function patiently(
  { id }: TaskRow,
  type: Pick<TaskType, "run">,
  controller: AbortController,
  signal: AbortSignal,
): Promise<Step<unknown>> {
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
    try {
      return await type.run(workOn(found.task, found.scopes, controller, signal, () => (outages = 0)));
    } catch (error) {
      if (!isParlorError(error) || !isOutage(error) || outages === OUTAGE_PAUSES_MS.length) throw error;
      await sleep(OUTAGE_PAUSES_MS[outages++], undefined, { signal });
    }
  }
}

/** Works on a task until it ends or waits. It rejects only if another attempt should be made. */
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
    const step = await patiently(task, type, controller, signal);
    if ("waitingRuns" in step) {
      await tellOfWaiting(task);
      return void (task.jobId && (await transaction((each) => releaseTask(each, task, step))));
    }
    ending = "result" in step ? { status: "completed", result: step.result } : { status: "cancelled" };
  } catch (thrown) {
    if (signal.aborted) {
      // A run may have begun just as the task was cancelled. At a shutdown, though, runs are left to finish.
      const [now] = await query.select({ status: tasks.status }).from(tasks).where(eq(tasks.id, id));
      if (now?.status === "processing") throw thrown;
      return stopRunsOfTask(id);
    }
    const error = publicError(thrown, task.requestId);
    if (isPassing(error)) throw error;
    ending = { status: "failed", failure: toFailure(error) };
  } finally {
    unsubscribe();
  }
  await stopRunsOfTask(id);
  await transaction((each) => endTask(each, task, ending));
}
