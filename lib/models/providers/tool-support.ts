import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Model } from "@/lib/models/model";

const NO_TOOLS = "no tools";

/** Whether a provider's refusal is about tools as such, and not about one tool's schema. */
export const refusesTools = (message: string): boolean =>
  /not support(ed)?\b.{0,20}\b(tool|function)|\b(tools?|tool.choice|functions?|tool (use|calling)|function calling)\b.{0,30}(not (supported|enabled)|unsupported|requires --)|support tool use/i.test(
    message,
  );

export const rememberToolRefusal = (model: Model): void => learn(model, NO_TOOLS);

/** Undefined where nobody says. */
export const callsTools = (model: Model): boolean | undefined => !lessonsOf(model).includes(NO_TOOLS) && model.tools;
