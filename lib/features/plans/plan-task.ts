import type { z } from "zod";
import { resolveReply } from "@/lib/chat/resolve/resolve-reply";
import { bodyOf, requireDocument } from "@/lib/content/library/documents";
import type { Accepted, TaskType } from "@/lib/features/tasks/task-type";
import type { Owner } from "@/lib/platform/actor";
import { type Execution, planTaskInput, readParameters } from "./execution";
import { plans } from "./plans";
import { inStep, replyRequestOf, runPlan } from "./run-plan";

/**
 * Resolves every step up front, so that no tokens are spent on a plan whose later step names a missing model or
 * persona.
 */
export async function accept(actor: Owner, execution: Execution, requestId: string): Promise<Accepted> {
  const { plan, planId } = execution;
  for (const step of plan.steps)
    await replyRequestOf(actor, planId, step, requestId)
      .then((request) => resolveReply(actor, request))
      .catch((error: unknown) => Promise.reject(inStep(step.name, error)));
  return { title: plan.name, planId, state: execution };
}

export const planTask: TaskType<z.infer<typeof planTaskInput>, Execution> = {
  input: planTaskInput,
  async check(actor, input, requestId) {
    const saved = await requireDocument(actor, plans, input.planId);
    const plan = bodyOf(saved);
    const parameters = readParameters(saved, input.parameters);
    return accept(actor, { planId: saved.id, version: saved.version, plan, parameters, user: input.user }, requestId);
  },
  run: (task) => runPlan(task, task.state as Execution),
};
