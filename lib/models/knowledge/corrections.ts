import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { withChanges } from "@/lib/platform/storage/with-changes";

export const MAX_CORRECTED_MODELS = 5000;

export const contextSizeInput = z
  .int()
  .min(256, "Give at least 256 tokens")
  .max(100_000_000, "Give at most 100,000,000 tokens");

const shape = {
  title: z.string().trim().min(1).max(100).describe("The name that people see."),
  hidden: z.boolean().describe("Leaves it out of the list of models. It still answers when it is named."),
  contextSize: contextSizeInput,
  maxOutput: z.int().min(1).max(10_000_000).describe("The most tokens that it writes in one reply."),
  tools: z.boolean(),
  vision: z.boolean(),
  reasoning: z.boolean(),
};

export const correctionSchema = z.object(shape).partial();

export const correctionChanges = z.strictObject({
  title: shape.title.nullish(),
  hidden: shape.hidden.nullish(),
  contextSize: shape.contextSize.nullish(),
  maxOutput: shape.maxOutput.nullish(),
  tools: shape.tools.nullish(),
  vision: shape.vision.nullish(),
  reasoning: shape.reasoning.nullish(),
});

/** What an admin has set for one model. It comes before whatever the provider or the catalogue says. */
export type Correction = z.infer<typeof correctionSchema>;

const parse = (stored: string | undefined): Map<string, Correction> =>
  new Map(Object.entries(JSON.parse(stored || "{}") as Record<string, Correction>));

/** By the model's id. */
export const readCorrections = async (): Promise<Map<string, Correction>> => parse(await readValue("modelCorrections"));

/** An omitted field is unchanged, and null removes the correction. */
export function correctModels(actor: Actor, ids: string[], changes: z.infer<typeof correctionChanges>): Promise<void> {
  requireAdmin(actor);
  return changeValue("modelCorrections", (stored) => {
    const corrections = parse(stored);
    for (const id of ids) {
      const next = withChanges<Correction>(corrections.get(id), changes);
      if (!next.hidden) delete next.hidden;
      if (Object.keys(next).length > 0) corrections.set(id, next);
      else corrections.delete(id);
    }
    if (corrections.size > MAX_CORRECTED_MODELS)
      throw new ParlorError(
        "INVALID_PARAMETER",
        `At most ${formatCount(MAX_CORRECTED_MODELS)} models can be hidden or corrected. Reset some first.`,
      );
    return JSON.stringify(Object.fromEntries(corrections));
  });
}
