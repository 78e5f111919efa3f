import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type DocumentKind, findDocument, requireDocument } from "@/lib/content/library/documents";
import { loadTarget, savedSchemas } from "@/lib/content/library/saved-schemas";
import { valueText } from "@/lib/conversations/templates/render";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Owner } from "@/lib/platform/actor";
import { checkCollectionIds } from "@/lib/steering/collections/collection-ids";
import { personas } from "@/lib/steering/personas/personas";
import { checkToolNameAndCycles } from "@/lib/steering/tools/offered";
import { checkToolNames } from "@/lib/steering/tools/registry";
import { type Plan, planSchema, type PlanStep } from "./plan";
import { referenceProblem } from "./references";
import { shippedPlans } from "./shipped-plans";

export async function schemaOfStep(
  actor: Owner,
  { name, schema }: PlanStep,
  planId?: string,
): Promise<JsonSchema | undefined> {
  if (typeof schema === "string") return (await requireDocument(actor, savedSchemas, schema, planId)).schema;
  return schema && (await loadTarget(schema, `The schema of the step "${name}"`)).schema;
}

export const plans: DocumentKind<Plan> = {
  name: "plan",
  schema: planSchema,
  shipped: shippedPlans,
  async check(actor, plan, id) {
    const last = id ? await findDocument(actor, plans, id) : undefined;
    const steps: PlanStep[] = [];
    for (const step of plan.steps) steps.push({ ...step, schema: await schemaOfStep(actor, step) });
    const problem = referenceProblem({ ...plan, steps }, last);
    if (problem) throw new ParlorError("INVALID_PARAMETER", problem, { cause: "reference" });
    for (const parameter of plan.parameters)
      if (parameter.default !== undefined) valueText(parameter, parameter.default);
    await checkToolNameAndCycles(actor, "plan", plan, id);
    const before = last?.steps ?? [];
    for (const step of plan.steps) {
      if (step.persona) await requireDocument(actor, personas, step.persona);
      await checkToolNames(
        actor,
        step.tools,
        before.flatMap(({ tools = [] }) => tools),
      );
      await checkCollectionIds(
        actor,
        step.collectionIds,
        before.flatMap(({ collectionIds = [] }) => collectionIds),
      );
    }
  },
};
