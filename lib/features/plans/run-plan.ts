import { settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import type { Warning } from "@/lib/base/message/outcome";
import { figure } from "@/lib/base/text/figure";
import type { ReplyRequest } from "@/lib/chat/resolve/resolve-reply";
import { startStandaloneReply } from "@/lib/chat/turns";
import { requireDocument } from "@/lib/content/library/documents";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { latestRunOf, seeThrough } from "@/lib/features/tasks/task-runs";
import type { Step, TaskWork } from "@/lib/features/tasks/task-type";
import type { Owner } from "@/lib/platform/actor";
import type { RunFeed } from "@/lib/runs/run";
import { runExists } from "@/lib/runs/runs";
import { personas } from "@/lib/steering/personas/personas";
import { seedOf } from "./carry-over";
import { type Execution, ofStep, outputOf, type PlanResult, spentBy, warningsOf } from "./execution";
import { DEFAULT_TOKEN_LIMIT, type PlanStep } from "./plan";
import { schemaOfStep } from "./plans";
import { awaitedBy, fillPrompt } from "./references";

const STEPS_AT_ONCE = 8;
const MAX_STEPS_IN_ALL = 200;
const LIMITS_MS = 2000;

type PlanWork = Pick<TaskWork, "id" | "rootId" | "owner" | "requestId" | "signal" | "report">;

export const tokenLimitOf = ({ plan, tokenLimit = Infinity }: Execution): number =>
  Math.min(tokenLimit, plan.tokenLimit ?? DEFAULT_TOKEN_LIMIT);

/** A sub-plan spends from its root's limits, and from its own. */
async function requireWithinLimits({ id, rootId }: PlanWork, execution: Execution, stepsToAdd: number): Promise<void> {
  const all = await spentBy(rootId);
  const own = rootId === id ? all : await spentBy(id);
  const over = (what: string): ParlorError =>
    new ParlorError("TOKEN_LIMIT_EXCEEDED", `The plan has reached its limit of ${what}, sub-plans included.`, {
      cause: "plan-limit",
    });
  if (all.steps + stepsToAdd > MAX_STEPS_IN_ALL) throw over(`${MAX_STEPS_IN_ALL} steps`);
  for (const [{ usage }, limit] of [
    [own, tokenLimitOf(execution)],
    [all, execution.tokenLimit ?? Infinity],
  ] as const)
    if ((usage.totalTokens ?? 0) >= limit) throw over(`${figure(limit)} tokens`);
}

export async function askOf(owner: Owner, planId: string, step: PlanStep, requestId: string): Promise<ReplyRequest> {
  const { persona, model, options, maxSteps, collectionIds } = step;
  // A step that names no tool has its persona's, and never the chat's defaults.
  const tools = step.tools ?? (persona ? undefined : []);
  return {
    requestId,
    persona: persona && (await requireDocument(owner, personas, persona, planId)).id,
    model,
    options,
    tools,
    maxSteps,
    collectionIds,
    schema: await schemaOfStep(owner, step, planId),
  };
}

async function runStep(
  work: PlanWork,
  execution: Execution,
  step: PlanStep,
  values: Map<string, string>,
): Promise<Step<RunFeed>> {
  const { plan, planId, reused, user, canWait = true } = execution;
  const owner = { ...work.owner, via: { ...work.owner.via, step: step.name } };
  const earlier = ofStep(reused, step.name);
  if (earlier && !(await runExists(earlier)))
    throw new ParlorError("TASK_EXPIRED", "It was done over 30 days ago, and its output has gone. Run the plan anew.");
  const known = earlier ?? (await latestRunOf(work, step.name));
  let checkedAt = Date.now();
  const taken = await seeThrough(
    { owner, signal: work.signal },
    known,
    async (interrupted) => {
      await requireWithinLimits(work, execution, interrupted ? 0 : 1);
      const prompt = fillPrompt(step, plan, values, MAX_MESSAGE_LENGTH);
      if (!prompt.trim()) throw new ParlorError("INVALID_PARAMETER", "Filled in, its prompt is empty.");
      const ask = {
        ...(await askOf(owner, planId, step, work.requestId)),
        canWait,
        caller: user ? { user } : null,
        seed: interrupted?.seed ?? (await seedOf(owner, execution, step.name)),
      };
      return startStandaloneReply(owner, ask, [textMessage("user", prompt)]);
    },
    async () => {
      if (Date.now() - checkedAt < LIMITS_MS) return;
      checkedAt = Date.now();
      await requireWithinLimits(work, execution, 0);
    },
  );
  if ("result" in taken && taken.result.ending?.outcome.finishReason === "content_filter")
    throw new ParlorError("CONTENT_POLICY_VIOLATION", "Its reply was filtered.");
  return taken;
}

export const inStep = (name: string, error: unknown): unknown =>
  isParlorError(error)
    ? new ParlorError(error.code, `Step "${name}": ${error.message}`, { ...error.details, step: name })
    : error;

/**
 * Takes each step as soon as those that it awaits are done. A finished step is only read again. When one fails, those
 * beside it are left to finish, so that a retry need not repeat them.
 */
export async function runPlan(work: PlanWork, execution: Execution): Promise<Step<PlanResult>> {
  const { plan, planId, version, parameters } = execution;
  const values = new Map(Object.entries(parameters));
  const open = new Set(plan.steps);
  const running = new Set<Promise<unknown>>();
  const errors = [] as unknown[];
  const awaited = new Map(plan.steps.map((step) => [step, awaitedBy(step, plan)]));
  const warnings: Warning[] = [];
  let done = 0;
  let waitingRuns = 0;
  let stopped = false;

  async function take(step: PlanStep): Promise<void> {
    const taken = await runStep(work, execution, step, values);
    if ("waitingRuns" in taken) waitingRuns += taken.waitingRuns;
    else if ("stopped" in taken) stopped = true;
    else {
      const output = outputOf(taken.result.log.since(0));
      values.set(step.name, output);
      for (const warning of warningsOf(taken.result.ending?.outcome, output))
        warnings.push({ ...warning, message: `Step "${step.name}": ${warning.message}` });
      await work.report(++done / plan.steps.length);
    }
  }

  do {
    for (const step of errors.length > 0 || stopped ? [] : open) {
      if (running.size >= Math.min(STEPS_AT_ONCE, settings().maxConcurrent)) break;
      if (!awaited.get(step)?.every((name) => values.has(name))) continue;
      open.delete(step);
      const taking: Promise<unknown> = take(step)
        .catch((error: unknown) => errors.push(inStep(step.name, error)))
        .finally(() => running.delete(taking));
      running.add(taking);
    }
  } while (running.size > 0 && (await Promise.race(running).then(() => true)));

  work.signal.throwIfAborted();
  if (errors.length > 0) throw errors[0];
  if (stopped) return { stopped };
  if (waitingRuns > 0) return { waitingRuns };
  const outputs = Object.fromEntries(plan.steps.map(({ name }) => [name, values.get(name) ?? ""]));
  const last = plan.steps.at(-1) as PlanStep;
  const output = values.get(last.name) ?? "";
  const data: unknown = last.schema && JSON.parse(output);
  return { result: { planId, version, output, data, outputs, usage: (await spentBy(work.id)).usage, warnings } };
}
