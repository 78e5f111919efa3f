import { z } from "zod";
import { documentName } from "@/lib/content/library/documents";
import { jsonSchemaInput } from "@/lib/content/library/saved-schema";
import { MAX_TEMPLATE_LENGTH, variableSchema } from "@/lib/conversations/templates/template";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { collectionIdsSchema } from "@/lib/steering/collections/collection-ids";
import { offeredAs, toolChoiceShape } from "@/lib/steering/tools/tool-input";

const MAX_STEPS = 50;
export const DEFAULT_TOKEN_LIMIT = 2_000_000;

const reference = z.string().min(1).max(100);

const stepSchema = z
  .strictObject({
    name: documentName.describe("Later steps read its output as {name}."),
    prompt: z
      .string()
      .max(MAX_TEMPLATE_LENGTH)
      .regex(/\S/, "A step needs a prompt")
      .describe("May hold {parameter}, {earlierStep} and, of one with a schema, {earlierStep.field}."),
    parallel: z
      .boolean()
      .optional()
      .describe("Neighbouring steps with this run side by side, unless one reads another."),
    persona: reference.optional(),
    model: modelName.optional(),
    options: optionsSchema.optional(),
    ...toolChoiceShape,
    collectionIds: collectionIdsSchema,
    schema: z.union([reference, jsonSchemaInput]).optional().describe("A JSON Schema, or the name of a saved one."),
  })
  .meta({ id: "PlanStep" });

export const planSchema = z.strictObject({
  name: documentName,
  description: z.string().max(500).default(""),
  parameters: z.array(variableSchema).max(100).default([]),
  steps: z.array(stepSchema).min(1, "A plan needs a step").max(MAX_STEPS),
  toolName: offeredAs,
  tokenLimit: z
    .int()
    .min(1)
    .max(1_000_000_000)
    .optional()
    .describe("For one run, with its sub-plans. Default: 2,000,000."),
});

export type Plan = z.infer<typeof planSchema>;
export type PlanStep = Plan["steps"][number];
