import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import type { Model } from "@/lib/models/model";
import { optionDropped } from "@/lib/models/option-dropped";
import { optionsShape } from "@/lib/models/options";

type Effort = NonNullable<ModelOptions["reasoningEffort"]>;

const LEVELS = optionsShape.reasoningEffort.unwrap().options;

/** The level that the model has nearest to the one wanted. A wish for some reasoning is never rounded down to none. */
function nearestEffort({ reasoning, efforts }: Model, wanted: Effort): Effort | undefined {
  if (reasoning === false) return undefined;
  if (!efforts) return wanted;
  const distance = (level: Effort): number => Math.abs(LEVELS.indexOf(level) - LEVELS.indexOf(wanted));
  const offered = LEVELS.filter((level) => efforts.includes(level) && (level !== "none" || wanted === "none"));
  return offered.sort((first, second) => distance(first) - distance(second))[0];
}

/** Keeps the options within what the model is known to take, and says what that changed. */
export function adaptOptions(model: Model, given: ModelOptions): { options: ModelOptions; warnings: Warning[] } {
  const refused = model.endpoint.protocol.refusedOptions?.(model).filter((name) => given[name] !== undefined) ?? [];
  const options: ModelOptions = { ...given, ...Object.fromEntries(refused.map((name) => [name, undefined])) };
  const warnings = refused.map(optionDropped);
  if (options.maxTokens && model.maxOutput) options.maxTokens = Math.min(options.maxTokens, model.maxOutput);

  const wanted = options.reasoningEffort;
  const effort = wanted && nearestEffort(model, wanted);
  const isAsWanted = effort === wanted || (wanted === "none" && model.reasoning === false);
  if (!isAsWanted && !effort) warnings.push(optionDropped("reasoningEffort"));
  if (!isAsWanted && effort)
    warnings.push({
      code: "OPTION_CHANGED",
      message: `This model has no reasoning effort "${wanted}", so it was asked for "${effort}".`,
    });
  return { options: { ...options, reasoningEffort: effort }, warnings };
}
