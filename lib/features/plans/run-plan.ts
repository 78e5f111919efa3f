import { settings } from "@/lib/base/config/settings";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import type { Warning } from "@/lib/base/message/outcome";
import { formatCount } from "@/lib/base/text/format-count";
import type { ReplyRequest } from "@/lib/chat/resolve/resolve-reply";
import { startStandaloneReply } from "@/lib/chat/turns";
import { requireDocument } from "@/lib/content/library/documents";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { awaitOrRestartReply, latestRunOf } from "@/lib/features/tasks/task-runs";
import type { AttemptResult, TaskWork } from "@/lib/features/tasks/task-type";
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
const LIMIT_CHECK_INTERVAL_MS = 2000;

type PlanWork = Pick<TaskWork, "id" | "rootId" | "owner" | "requestId" | "signal" | "report">;

export const tokenLimitOf = ({ plan, tokenLimit = Infinity }: Execution): number =>
  Math.min(tokenLimit, plan.tokenLimit ?? DEFAULT_TOKEN_LIMIT);

/** Throws once a limit of steps or tokens is reached. A sub-plan counts against its root's limits and its own. */
async function requireWithinLimits({ id, rootId }: PlanWork, execution: Execution, stepsToAdd: number): Promise<void> {
  const all = await spentBy(rootId);
  const own = rootId === id ? all : await spentBy(id);
  const over = (what: string): ParlorError =>
    new ParlorError("TOKEN_LIMIT_EXCEEDED", `The plan has reached its limit of ${what}, sub-plans included.`, {
      cause: "plan-limit",
    });
  if (all.steps + stepsToAdd > MAX_STEPS_IN_ALL) throw over(`${MAX_STEPS_IN_ALL} steps`);
  const ownLimit = tokenLimitOf(execution);
  if ((own.usage.totalTokens ?? 0) >= ownLimit) throw over(`${formatCount(ownLimit)} tokens`);
  const inheritedLimit = execution.tokenLimit ?? Infinity;
  if ((all.usage.totalTokens ?? 0) >= inheritedLimit) throw over(`${formatCount(inheritedLimit)} tokens`);
}

export async function replyRequestOf(
  owner: Owner,
  planId: string,
  step: PlanStep,
  requestId: string,
): Promise<ReplyRequest> {
  const { persona, model, options, maxSteps, collectionIds } = step;
  // A step that lists no tools gets its persona's tools or none, and never the chat's default tools.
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
): Promise<AttemptResult<RunFeed>> {
  const { plan, planId, reused, user, canWait = true } = execution;
  const owner = { ...work.owner, via: { ...work.owner.via, step: step.name } };
  const earlier = ofStep(reused, step.name);
  if (earlier && !(await runExists(earlier)))
    throw new ParlorError("TASK_EXPIRED", "It was done over 30 days ago, and its output has gone. Run the plan anew.");
  const known = earlier ?? (await latestRunOf(work, step.name));
  let checkedAt = performance.now();
  const attempt = await awaitOrRestartReply(
    { owner, signal: work.signal },
    known,
    async (interrupted) => {
      await requireWithinLimits(work, execution, interrupted ? 0 : 1);
      const prompt = fillPrompt(step, plan, values, MAX_MESSAGE_LENGTH);
      if (!prompt.trim()) throw new ParlorError("INVALID_PARAMETER", "Filled in, its prompt is empty.");
      const request = {
        ...(await replyRequestOf(owner, planId, step, work.requestId)),
        canWait,
        caller: user ? { user } : null,
        seed: interrupted?.seed ?? (await seedOf(owner, execution, step.name)),
      };
      return startStandaloneReply(owner, request, [textMessage("user", prompt)]);
    },
    async () => {
      if (performance.now() - checkedAt < LIMIT_CHECK_INTERVAL_MS) return;
      checkedAt = performance.now();
      await requireWithinLimits(work, execution, 0);
    },
  );
  if ("result" in attempt && attempt.result.ending?.outcome.finishReason === "content_filter")
    throw new ParlorError("CONTENT_POLICY_VIOLATION", "Its reply was filtered.");
  return attempt;
}

export const inStep = (name: string, error: unknown): unknown =>
  isParlorError(error)
    ? new ParlorError(error.code, `Step "${name}": ${error.message}`, { ...error.details, step: name })
    : error;

/**
 * Starts each step as soon as the steps that it depends on are done. A step that finished in an earlier attempt is read
 * from its run, not repeated. When a step fails, those running in parallel are left to finish, so that a retry need not
 * repeat them.
 */
export async function runPlan(work: PlanWork, execution: Execution): Promise<AttemptResult<PlanResult>> {
  const { plan, planId, version, parameters } = execution;
  const values = new Map(Object.entries(parameters));
  const unstarted = new Set(plan.steps);
  const running = new Set<Promise<unknown>>();
  const errors = [] as unknown[];
  const dependencies = new Map(plan.steps.map((step) => [step, awaitedBy(step, plan)]));
  const warnings: Warning[] = [];
  let done = 0;
  let waitingRuns = 0;
  let stopped = false;

  async function runAndRecord(step: PlanStep): Promise<void> {
    const attempt = await runStep(work, execution, step, values);
    if ("waitingRuns" in attempt) waitingRuns += attempt.waitingRuns;
    else if ("stopped" in attempt) stopped = true;
    else {
      const output = outputOf(attempt.result.log.since(0));
      values.set(step.name, output);
      for (const warning of warningsOf(attempt.result.ending?.outcome, output))
        warnings.push({ ...warning, message: `Step "${step.name}": ${warning.message}` });
      done++;
      await work.report(done / plan.steps.length);
    }
  }

  function startReadySteps(): void {
    if (errors.length > 0 || stopped) return;
    for (const step of unstarted) {
      if (running.size >= Math.min(STEPS_AT_ONCE, settings().maxConcurrent)) break;
      if (!dependencies.get(step)?.every((name) => values.has(name))) continue;
      unstarted.delete(step);
      const promise: Promise<unknown> = runAndRecord(step)
        .catch((error: unknown) => errors.push(inStep(step.name, error)))
        .finally(() => running.delete(promise));
      running.add(promise);
    }
  }

  startReadySteps();
  while (running.size > 0) {
    await Promise.race(running);
    startReadySteps();
  }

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
