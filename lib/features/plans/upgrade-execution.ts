import { isDeepStrictEqual } from "node:util";
import { bodyOf, requireDocument } from "@/lib/content/library/documents";
import type { Owner } from "@/lib/platform/actor";
import { type Execution, readParameters } from "./execution";
import { plans } from "./plans";

/**
 * Moves a retry to the plan's newest version. Work is kept up to the first step that differs, because that step and all
 * after it may now read other inputs.
 */
export async function upgradeExecution(actor: Owner, execution: Execution): Promise<Execution> {
  const saved = await requireDocument(actor, plans, execution.planId);
  const stillTaken = Object.entries(execution.parameters).filter(([key]) =>
    saved.parameters.some(({ name }) => name === key),
  );
  const parameters = readParameters(saved, Object.fromEntries(stillTaken));
  const hasSameInput = stillTaken.every(([name, value]) => parameters[name] === value);
  const firstChanged = saved.steps.findIndex((step, index) => !isDeepStrictEqual(step, execution.plan.steps[index]));
  const sameSteps = hasSameInput ? saved.steps.slice(0, firstChanged === -1 ? undefined : firstChanged) : [];
  const ofSameSteps = <Value>(bySteps: Record<string, Value> = {}): Record<string, Value> =>
    Object.fromEntries(Object.entries(bySteps).filter(([step]) => sameSteps.some(({ name }) => name === step)));
  return {
    ...execution,
    version: saved.version,
    plan: bodyOf(saved),
    parameters,
    reused: ofSameSteps(execution.reused),
    resumed: ofSameSteps(execution.resumed),
    redone: ofSameSteps(execution.redone),
  };
}
