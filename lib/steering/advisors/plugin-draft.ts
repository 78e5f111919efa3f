import { z } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { optionsSchema } from "@/lib/models/options";
import type { Draft } from "@/lib/models/prompts/draft";

const part = z
  .looseObject({ type: z.string() })
  .refine(({ type, text }) => type !== "text" || typeof text === "string", "A text part needs a text");

const draft = z.object({
  system: z.array(z.string()),
  messages: z.array(z.looseObject({ role: z.enum(["user", "assistant"]), parts: z.array(part) })).min(1),
  options: optionsSchema,
  tools: z.array(z.looseObject({ name: z.string(), parameters: z.record(z.string(), z.unknown()) })),
});

/** Validates the result of a plugin's `before` hook. Throws unless it is a draft or an answer. */
export function requireDraft(given: unknown): Draft | { answer: string } {
  const { answer } = given as { answer?: unknown };
  if (typeof answer === "string") return { answer };
  const { data, error } = draft.safeParse(given);
  if (error) throw new Error(`it returned neither a prompt nor an answer: ${invalidInput(error).message}`);
  return data as Draft;
}
