import { eq } from "drizzle-orm";
import type { Part } from "@/lib/base/message/part";
import { NOT_APPROVED, UNFINISHED } from "@/lib/base/message/tool-parts";
import { upToLastResult } from "@/lib/features/tasks/task-runs";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { openRun, runExists } from "@/lib/runs/runs";
import { type Execution, ofStep, type Redo } from "./execution";
import { readRecord } from "./record";
import type { StepRecord } from "./record-schema";

/**
 * The tool calls of a step's last round that a retry makes again: those that made the step fail, that never ran, or
 * whose sub-plan can resume. Any other unfinished call may have taken effect, so it is not repeated, and the model is
 * told so.
 */
function redoOf({ rounds, error: failure }: StepRecord): Redo | undefined {
  const round = rounds.at(-1);
  const isToolFailure = failure?.details?.cause === "tool";
  const calls = (round?.toolCalls ?? []).filter(({ error, durationMs, executionId }) => {
    if (durationMs !== undefined) return isToolFailure && error !== undefined;
    if (error === NOT_APPROVED) return true;
    const startedSubPlan = executionId !== undefined;
    return error === UNFINISHED && (isToolFailure || startedSubPlan);
  });
  if (!round || calls.length === 0) return undefined;
  return {
    runId: round.runId,
    request: round.request,
    calls: calls.map(({ id, executionId }) => ({ id, executionId })),
  };
}

/** Builds the state for a retry, which resumes where the task `retryOf` ended, with the same version of the plan. */
export async function carryOver(owner: Owner, retryOf: string): Promise<Execution> {
  const {
    query,
    tables: { tasks },
  } = database();
  const { steps } = await readRecord(owner, retryOf);
  const [task] = await query.select({ state: tasks.state }).from(tasks).where(eq(tasks.id, retryOf));
  const before = task?.state as Execution;
  const begun = steps.filter(({ runId }) => runId);
  const finished = begun.filter(({ status }) => status === "completed");
  const unfinished = begun.filter(({ status }) => status !== "completed");
  const byName = <Value>(chosen: StepRecord[], valueOf: (step: StepRecord) => Value): Record<string, Value> =>
    Object.fromEntries(chosen.map((step) => [step.name, valueOf(step)]));
  const runOf = ({ runId }: StepRecord): string => runId ?? "";
  return {
    ...before,
    reused: { ...before.reused, ...byName(finished, runOf) },
    resumed: { ...before.resumed, ...byName(unfinished, runOf) },
    redone: { ...before.redone, ...byName(unfinished, redoOf) },
    retryOf,
    retriedAs: undefined,
  };
}

/**
 * The parts that a retried step's reply starts with. A call that is to be repeated loses its result and approval, so
 * that it runs again and needs a new approval.
 */
export async function seedOf(owner: Owner, { resumed, redone }: Execution, step: string): Promise<Part[] | undefined> {
  const runId = ofStep(resumed, step);
  if (!runId || !(await runExists(runId))) return undefined;
  const repeatedIds = ofStep(redone, step)?.calls.map(({ id }) => id) ?? [];
  return upToLastResult((await openRun(owner, runId)).log.since(0)).filter((part) => {
    const followsCall = part.type === "tool_result" || part.type === "approval" || part.type === "decision";
    const belongsToRepeatedCall = followsCall && repeatedIds.includes(part.id);
    return !belongsToRepeatedCall;
  });
}
