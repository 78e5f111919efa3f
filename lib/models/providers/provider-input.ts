import { z } from "zod";
import { contextSizeInput } from "@/lib/models/knowledge/corrections";
import { baseUrlInput, headersInput } from "@/lib/platform/outbound/header-input";
import { presetIds } from "./presets";

export const modelName = z
  .string()
  .trim()
  .min(1)
  .max(500)
  .regex(/^\P{Cc}*$/u, "A model's name has no control characters");

export const providerInput = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z0-9][a-z0-9-]{0,39}$/, "Use up to 40 lower-case letters, digits and hyphens")
    .refine((id) => id !== "demo", "That name belongs to the offline demo")
    .describe("What comes before the slash in its models' ids."),
  preset: z.enum(presetIds),
  baseUrl: baseUrlInput.optional().describe("The preset's, if left out."),
  apiKey: z
    .string()
    .trim()
    .max(8000)
    .regex(/^[!-~]*$/, "A key has no spaces or special characters")
    .optional()
    .describe("Left out, the saved key stays. Empty, it is removed."),
  headers: headersInput.optional().describe("Left out, the saved headers stay."),
  defaultModel: modelName.nullish(),
  contextSize: contextSizeInput.nullish().describe("In tokens, for all of its models. Null finds it out for each."),
});

export type ProviderInput = z.infer<typeof providerInput>;
