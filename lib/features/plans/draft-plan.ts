import { z } from "zod";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import { DEFAULT_MAX_ATTEMPTS } from "@/lib/content/library/saved-schemas";
import { extractText, resolveExtraction } from "@/lib/features/extraction/extract-text";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import { modelName } from "@/lib/models/providers/provider-input";
import type { Owner } from "@/lib/platform/actor";
import { listTools } from "@/lib/steering/tools/tools";
import { type Plan, planSchema } from "./plan";
import { referenceProblem } from "./references";

const MAX_TOOLS_SHOWN = 40;
const TASK =
  "The text is a goal. Design a plan of two to six steps that reaches it, each a prompt for a language model. Whatever changes from run to run is a parameter. A prompt reads a parameter, or the output of an earlier step, as {name}, and sees nothing else. Mark neighbouring steps that do not need each other as parallel. The last step's output is the result. Write in the goal's language.";

export const draftInput = z.strictObject({
  goal: z.string().trim().min(1, "Describe the goal").max(10_000),
  model: modelName.optional(),
});

export const draftSchema = z.object({
  plan: z.object(planSchema.shape).describe("It is not saved."),
  problem: z.string().nullable().describe("What must be mended before it can be."),
});

function schemaOf(tools: string[]): JsonSchema {
  const text = (maxLength: number, pattern = "\\S"): object => ({ type: "string", maxLength, pattern });
  const name = text(60, "^[A-Za-z_][A-Za-z0-9_]*$");
  const object = (properties: object, ...required: string[]): JsonSchema => ({
    type: "object",
    properties,
    required,
    additionalProperties: false,
  });
  const parameter = object(
    { name, type: { enum: ["text", "number", "boolean"] }, description: { type: "string", maxLength: 500 } },
    "name",
  );
  const offered = tools.length > 0 && { tools: { type: "array", uniqueItems: true, items: { enum: tools } } };
  const step = object({ name, prompt: text(10_000), parallel: { type: "boolean" }, ...offered }, "name", "prompt");
  const properties = {
    name: text(100, "^[^{}\\s][^{}\\n\\r\\t]*$"),
    description: { type: "string", maxLength: 500 },
    parameters: { type: "array", maxItems: 20, items: parameter },
    steps: { type: "array", minItems: 1, maxItems: 20, items: step },
  };
  return object(properties, "name", "parameters", "steps");
}

export async function draftPlan(
  actor: Owner,
  { goal, model }: z.infer<typeof draftInput>,
  requestId: string,
  signal: AbortSignal,
): Promise<{ plan: Plan; problem: string | null }> {
  const tools = (await listTools(actor)).filter(({ permission }) => permission !== "never").slice(0, MAX_TOOLS_SHOWN);
  const listed = tools.map(({ name, description }) => `\n- ${name}: ${description.slice(0, 120)}`).join("");
  const spec = {
    schema: schemaOf(tools.map(({ name }) => name)),
    maxAttempts: DEFAULT_MAX_ATTEMPTS,
    instructions: `${TASK}\n\nGive a step a tool only if it needs one:${listed}`,
  };
  const resolved = await resolveExtraction(actor, requestId, model, {});
  const { data, error } = await extractText(resolved, undefined, spec, { text: goal }, { signal });
  if (error) throw fromFailure(error);
  const plan = planSchema.parse(data);
  return { plan, problem: referenceProblem(plan) ?? null };
}
