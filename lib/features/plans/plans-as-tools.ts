import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, isNotNull } from "drizzle-orm";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Values } from "@/lib/conversations/templates/syntax";
import { attemptTask, isTransient } from "@/lib/features/tasks/attempt-task";
import { endTask } from "@/lib/features/tasks/task-queue";
import { OPEN, type TaskRow } from "@/lib/features/tasks/task-row";
import { stopRunsOfTask, treeOf } from "@/lib/features/tasks/task-runs";
import { type Owner, ownerOf, visibleTo } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { Persona } from "@/lib/steering/personas/personas";
import { cycle } from "@/lib/steering/tools/offered";
import { argumentsSchema, type CallingRun, type RegisteredTool } from "@/lib/steering/tools/tool";
import { carryOver } from "./carry-over";
import { type Execution, ofStep, type PlanResult, readParameters } from "./execution";
import type { Plan } from "./plan";
import { planTask } from "./plan-task";
import { tokenLimitOf } from "./run-plan";

const MAX_DEPTH = 5;
const MAX_SUB_PLANS = 200;
const PAUSE_MS = 1000;
const WEEK_MS = 7 * 86_400_000;

type Row = Tables["documents"]["$inferSelect"];

const overLimit = (message: string): ParlorError =>
  new ParlorError("TOKEN_LIMIT_EXCEEDED", message, { cause: "plan-limit" });

/** The plan that a tool runs. A persona offered as a tool is wrapped in a plan of one step. */
function planOf({ id, kind, body }: Row): Plan {
  if (kind === "plan") return body as Plan;
  const { name, description } = body as Persona;
  const message = {
    name: "message",
    type: "text" as const,
    required: true,
    description: "All that it needs to know: it sees nothing else.",
  };
  return { name, description, parameters: [message], steps: [{ name: "reply", prompt: "{message}", persona: id }] };
}

function argumentsOf({ parameters }: Plan): RegisteredTool["parameters"] {
  const properties = parameters.map(({ name, type, description, choices }) => [
    name,
    {
      type: type === "text" || type === "choice" ? "string" : type,
      description,
      ...(type === "choice" && { enum: choices }),
    },
  ]);
  const required = parameters.flatMap((each) => (each.required && each.default === undefined ? each.name : []));
  return JSON.parse(JSON.stringify(argumentsSchema(Object.fromEntries(properties), ...required)));
}

async function readTaskRow(id: string): Promise<TaskRow | undefined> {
  const { query, tables } = database();
  return (await query.select().from(tables.tasks).where(eq(tables.tasks.id, id)))[0];
}

/**
 * Returns the id of the sub-plan task for this tool call. A task that the same call created before a crash is reused.
 * Otherwise a new one is inserted, which in a retry resumes from the earlier attempt's task.
 */
async function executionFor(row: Row, values: Values, callId: string, { run, canWait }: CallingRun): Promise<string> {
  const {
    query,
    tables: { tasks },
  } = database();
  const parent = run.taskId ? await readTaskRow(run.taskId) : undefined;
  const siblings = parent
    ? await query
        .select({ id: tasks.id, step: tasks.callStep })
        .from(tasks)
        .where(
          and(eq(tasks.rootId, parent.rootId ?? parent.id), eq(tasks.parentId, parent.id), eq(tasks.callId, callId)),
        )
    : [];
  const known = siblings.find(({ step }) => step === run.step);
  if (known) return known.id;

  const plan = planOf(row);
  const caller = parent?.type === "plan" ? (parent.state as Execution) : undefined;
  const above = caller ? [...(caller.above ?? []), { planId: caller.planId, name: caller.plan.name }] : [];
  const rootId = parent && (parent.rootId ?? parent.id);
  if (above.some(({ planId }) => planId === row.id)) throw cycle([...above.map(({ name }) => name), plan.name]);
  if (above.length > MAX_DEPTH) throw overLimit(`Plans can call each other only ${MAX_DEPTH} levels deep.`);
  if (rootId && (await treeOf(rootId)).length > MAX_SUB_PLANS)
    throw overLimit(`A plan can start at most ${MAX_SUB_PLANS} sub-plans.`);
  const retried = ofStep(caller?.redone, run.step)?.calls.find(({ id }) => id === callId)?.executionId;
  const resumesRetried = retried && (await readTaskRow(retried))?.planId === row.id;
  const start = resumesRetried
    ? await carryOver(run, retried)
    : { planId: row.id, version: row.version, plan, parameters: readParameters(plan, values) };
  const state: Execution = {
    ...start,
    above,
    canWait,
    tokenLimit: caller && tokenLimitOf(caller),
    user: run.caller?.user,
  };
  const id = createId();
  const now = new Date();
  const { parameters } = state;
  await query.insert(tasks).values({
    id,
    ...ownerOf(run),
    keyId: run.keyId,
    requestId: run.requestId,
    type: "plan",
    title: plan.name,
    planId: row.id,
    input: { planId: row.id, parameters },
    state,
    status: "processing",
    progress: 0,
    submittedAt: now,
    startedAt: now,
    parentId: parent?.id,
    rootId,
    callRunId: run.id,
    callStep: run.step,
    callId,
  });
  return id;
}

/**
 * Runs a sub-plan until it ends. A sub-plan has no job and runs inside its tool call, so it cannot deadlock waiting for
 * a queue slot that its caller holds. After a crash the caller's step repeats the call, and the sub-plan resumes.
 */
async function runSubPlan(id: string, signal: AbortSignal): Promise<TaskRow> {
  for (let isFirst = true; ; isFirst = false) {
    const task = await readTaskRow(id);
    if (!task) throw new Error("The plan's execution has been deleted.");
    if (!OPEN.includes(task.status)) return task;
    if (!isFirst) await sleep(PAUSE_MS, undefined, { signal });
    await attemptTask(task, planTask, signal).catch((error: ParlorError) =>
      signal.aborted || !isTransient(error) ? Promise.reject(error) : undefined,
    );
  }
}

function toolOf(row: Row, { userId }: Owner): RegisteredTool {
  const plan = planOf(row);
  return {
    name: row.toolName ?? "",
    description: plan.description || plan.name,
    parameters: argumentsOf(plan),
    source: row.kind as "plan" | "persona",
    isOthers: row.userId !== userId,
    // The call needs no approval, because each tool inside the plan asks for its own.
    approval: "always",
    timeoutMs: WEEK_MS,
    async call(values, { callId, temporary, signal }, calling) {
      if (!calling)
        throw new Error("Only a model calls this as a tool. Run a plan from Plans, or chat with a persona.");
      if (temporary) throw new Error("A plan's run is recorded, so a temporary chat cannot start one.");
      const id = await executionFor(row, values as Values, callId, calling).catch((error: ParlorError) => {
        this.failsRun ||= error.details?.cause === "plan-limit";
        throw error;
      });
      const { result, failure } = await runSubPlan(id, signal).catch(async (error: unknown) => {
        if (signal.reason !== "interrupted") {
          await database().transaction((each) => endTask(each, { id, userId }, { status: "cancelled" }));
          await stopRunsOfTask(id);
        }
        throw error;
      });
      if (failure) {
        // Fail the calling run too: a plan must not complete with work missing, nor any task continue past a limit.
        const { step, taskId } = calling.run;
        const calledByPlanStep = step !== null;
        const taskHitLimit = taskId !== null && failure.details?.cause === "plan-limit";
        this.failsRun ||= calledByPlanStep || taskHitLimit;
        throw fromFailure(failure);
      }
      if (!result) {
        // The sub-plan may have been cancelled along with its caller. Give the caller's abort signal time to arrive.
        await sleep(PAUSE_MS, undefined, { signal });
        throw new Error("The user cancelled it. Do not call it again unless asked to.");
      }
      const { data, output } = result as PlanResult;
      return { result: data ?? output };
    },
  };
}

/** The plans and personas that the actor offers as tools. */
export async function loadPlanTools(actor: Owner): Promise<RegisteredTool[]> {
  const {
    query,
    tables: { documents },
  } = database();
  return (
    await query
      .select()
      .from(documents)
      .where(and(visibleTo(actor, documents), isNotNull(documents.toolName)))
  ).map((row) => toolOf(row, actor));
}
