import { z } from "zod";
import type { ModelOptions } from "@/lib/base/domain/steering";

const stopText = z.string().min(1).max(1000);
const MAX_PROVIDER_OPTIONS_LENGTH = 65_536;

export const optionsShape = {
  maxTokens: z.int().min(1).max(10_000_000).optional(),
  temperature: z.number().min(0).max(2).optional(),
  topP: z.number().min(0).max(1).optional(),
  topK: z.int().min(0).optional(),
  stop: z
    .union([stopText, z.array(stopText).max(16)], { error: "Give a string, or up to 16" })
    .transform((stop) => (typeof stop === "string" ? [stop] : stop))
    .optional(),
  seed: z.int().optional(),
  presencePenalty: z.number().min(-2).max(2).optional(),
  frequencyPenalty: z.number().min(-2).max(2).optional(),
  reasoningEffort: z.enum(["none", "minimal", "low", "medium", "high", "xhigh"]).optional(),
  providerOptions: z
    .record(z.string(), z.record(z.string(), z.unknown()))
    .refine(
      (value) => JSON.stringify(value).length <= MAX_PROVIDER_OPTIONS_LENGTH,
      `At most ${MAX_PROVIDER_OPTIONS_LENGTH} characters of JSON`,
    )
    .optional()
    .describe("Further fields for the provider's request, under the provider's id."),
};

export const optionsSchema = z.strictObject(optionsShape).meta({ id: "Options" });

export const optionNames = Object.keys(optionsShape) as (keyof ModelOptions)[];

/** The effective options, and in `sources` the level of settings that each came from. */
export interface MergedOptions {
  values: ModelOptions;
  sources: Partial<Record<keyof ModelOptions, string>>;
}

/** Each option comes whole from the first layer that has it. Zero is a value. */
export function mergeOptions(layers: [source: string, options: ModelOptions | undefined][]): MergedOptions {
  const merged: MergedOptions = { values: {}, sources: {} };
  for (const name of optionNames) {
    const [source, options] = layers.find(([, options]) => options?.[name] !== undefined) ?? [];
    if (!options) continue;
    Object.assign(merged.values, { [name]: options[name] });
    merged.sources[name] = source;
  }
  return merged;
}

/** How providers name each option when they refuse it. */
const wireNames: Partial<Record<keyof ModelOptions, RegExp>> = {
  maxTokens: /\bmax_?(output_?|completion_?)?tokens\b/i,
  temperature: /\btemperature\b/i,
  topP: /\btop_?p\b/i,
  topK: /\btop_?k\b/i,
  stop: /['"`]stop['"`]|\bstop_?sequences\b|(parameter|argument|field):? stop\b/i,
  seed: /\bseed\b/i,
  presencePenalty: /\bpresence_?penalty\b|\bpenalty is not/i,
  frequencyPenalty: /\bfrequency_?penalty\b|\bpenalty is not/i,
  reasoningEffort: /\breasoning[_.]?effort\b|\bthink(ing)?\b/i,
};

/**
 * The options that a provider's error names as unsupported. A value that is only out of range is left to the caller.
 */
export function refusedOptions(options: ModelOptions, refusal: string): (keyof ModelOptions)[] {
  if (!/not support|unsupported|unrecognized|unknown|not (allowed|permitted|enabled)|deprecated/i.test(refusal))
    return [];
  return optionNames.filter((name) => options[name] !== undefined && wireNames[name]?.test(refusal));
}
