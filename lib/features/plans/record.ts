import { asc, inArray } from "drizzle-orm";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Usage } from "@/lib/base/message/outcome";
import { reasoningText, toolCallsOf, totalUsage, visibleText } from "@/lib/base/message/parts";
import type { ReplyLog } from "@/lib/base/message/reply-log";
import { publicOutcome, toolRunsOf } from "@/lib/base/message/tool-parts";
import { OPEN, type TaskRow } from "@/lib/features/tasks/task-row";
import { treeOf } from "@/lib/features/tasks/task-runs";
import { requireTask } from "@/lib/features/tasks/task-status";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { runner } from "@/lib/runs/run";
import type { RunRow } from "@/lib/runs/run-info";
import { readStoredLog } from "@/lib/runs/run-store";
import { type Execution, ofStep, outputOf, type Redo, warningsOf } from "./execution";
import type { ExecutionRecord, PlanRecord, RoundRecord, StepRecord } from "./record-schema";

type Run = RunRow & { log: ReplyLog };
type SubPlan = (callId: string) => ExecutionRecord | undefined;

const STATUSES = {
  streaming: "processing",
  interrupted: "processing",
  waiting: "waiting",
  complete: "completed",
  stopped: "cancelled",
  failed: "failed",
} as const;

/**
 * A round is one request to the model, plus the parts added to the reply before the next request. The tool calls that a
 * retry repeats come first, as an extra round with a duration of 0 that points to the request which first made them.
 */
function roundsOf(run: Run, last: Run, subPlan: SubPlan, redo?: Redo): RoundRecord[] {
  const requests = runner().live(run.id)?.requests.results ?? run.requests ?? [];
  // A tool call that was unfinished at a crash gets its result in the step's next run.
  const outcomes = new Map(
    [run, last].flatMap(({ log }) => toolRunsOf(log.since(0))).map(({ id, outcome }) => [id, outcome]),
  );
  function withCalls(calls: ReturnType<typeof toolCallsOf>, own: Usage[]): Pick<RoundRecord, "toolCalls" | "usage"> {
    const toolCalls = calls.map((call) => {
      const outcome = outcomes.get(call.id);
      return { ...call, ...(outcome && publicOutcome(outcome)), executionId: subPlan(call.id)?.id };
    });
    return { usage: totalUsage([...own, ...calls.flatMap(({ id }) => subPlan(id)?.usage ?? [])]), toolCalls };
  }
  const rounds = requests.map(({ sentAt, durationMs, usage, error, position = 0 }, request) => {
    const parts = run.log.between(position, requests[request + 1]?.position ?? run.log.length);
    return {
      runId: run.id,
      request,
      startedAt: sentAt,
      durationMs,
      reasoning: reasoningText(parts),
      text: visibleText(parts).trim(),
      error,
      ...withCalls(toolCallsOf(parts), [usage]),
    };
  });
  const repeatedCalls = toolCallsOf(run.log.since(0)).filter((call) => redo?.calls.some(({ id }) => id === call.id));
  if (!redo || repeatedCalls.length === 0) return rounds;
  const first = { runId: redo.runId, request: redo.request, startedAt: run.createdAt.toISOString(), durationMs: 0 };
  return [{ ...first, reasoning: "", text: "", error: null, ...withCalls(repeatedCalls, []) }, ...rounds];
}

const stateOf = ({ state }: TaskRow): Execution => state as Execution;

function stepOf(name: string, task: TaskRow, runs: Run[], subPlan: SubPlan): StepRecord {
  const last = runs.at(-1);
  const reused = last !== undefined && last.taskId !== task.id;
  const redo = ofStep(stateOf(task).redone, name);
  const rounds =
    last && !reused ? runs.flatMap((run, index) => roundsOf(run, last, subPlan, index === 0 ? redo : undefined)) : [];
  const failure = task.failure?.details?.step === name ? task.failure : null;
  const runStatus = last ? STATUSES[last.status] : "pending";
  const isCutShort = (runStatus === "processing" || runStatus === "waiting") && !OPEN.includes(task.status);
  const wasFiltered = last?.outcome?.finishReason === "content_filter";
  let status: StepRecord["status"] = runStatus;
  if (failure || wasFiltered) status = "failed";
  else if (isCutShort) status = "cancelled";
  const output = last && status === "completed" ? outputOf(last.log.since(0)) : null;
  return {
    name,
    status,
    reused,
    runId: last?.id ?? null,
    model: last?.model ?? null,
    startedAt: runs[0]?.createdAt.toISOString() ?? null,
    completedAt: status === "processing" ? null : (last?.endedAt?.toISOString() ?? null),
    usage: totalUsage(rounds.map(({ usage }) => usage)),
    output,
    warnings: warningsOf(last?.outcome, output),
    error: status === "failed" ? (last?.outcome?.error ?? failure) : null,
    rounds,
  };
}

/** Reads an execution with its steps, their rounds, and its sub-plans. The steps' progress comes from their runs. */
export async function readRecord(actor: Owner, id: string): Promise<PlanRecord> {
  const { query, tables } = database();
  const { planId, failure } = await requireTask(actor, id);
  if (!planId)
    throw new ParlorError("NOT_FOUND", `This task ran no plan, so it has no record. ${failure?.message ?? ""}`.trim());
  const ids = await treeOf(id);
  const tasks = await query.select().from(tables.tasks).where(inArray(tables.tasks.id, ids));
  const reusedIds = tasks.flatMap((task) => Object.values(stateOf(task).reused ?? {}));
  const runs: Run[] = [];
  for (const chosen of [inArray(tables.runs.id, reusedIds), inArray(tables.runs.taskId, ids)])
    for (const run of await query.select().from(tables.runs).where(chosen).orderBy(asc(tables.runs.createdAt)))
      runs.push({ ...run, log: runner().live(run.id)?.log ?? (await readStoredLog(query, run)) });

  const records = new Map<string, ExecutionRecord>();
  // Deepest sub-plans first, so that each one's usage is known when its caller's is added up.
  for (const task of tasks.sort((first, second) => ids.indexOf(second.id) - ids.indexOf(first.id))) {
    const { planId, version, plan, parameters, reused, retryOf = null, retriedAs = null } = stateOf(task);
    const steps = plan.steps.map(({ name }) => {
      const called = tasks.filter(({ parentId, callStep }) => parentId === task.id && callStep === name);
      const own = runs.filter(
        (run) => run.step === name && (run.taskId === task.id || run.id === ofStep(reused, name)),
      );
      return stepOf(name, task, own, (callId) => records.get(called.find((each) => each.callId === callId)?.id ?? ""));
    });
    records.set(task.id, {
      id: task.id,
      planId,
      name: plan.name,
      version,
      parameters,
      status: task.status,
      parentId: task.parentId,
      rootId: task.rootId ?? task.id,
      call: task.callRunId && task.callId ? { runId: task.callRunId, toolCallId: task.callId } : null,
      retryOf,
      retriedAs,
      startedAt: task.startedAt?.toISOString() ?? null,
      completedAt: task.completedAt?.toISOString() ?? null,
      usage: totalUsage(steps.map(({ usage }) => usage)),
      error: task.failure,
      steps,
    });
  }
  const [root, ...subPlans] = [...records.values()].reverse();
  return { ...(root as ExecutionRecord), subPlans };
}
