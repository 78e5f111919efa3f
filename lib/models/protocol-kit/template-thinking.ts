import type { ModelFacts } from "@/lib/models/model";

/** Whether a model can think or must, as far as its chat template shows. */
export type Thinking = "optional" | "always" | "unknown";

export function thinkingOfTemplate(template: string): Thinking {
  if (template.includes("enable_thinking")) return "optional";
  return /<think>|reasoning_effort|\[THINK\]/.test(template) ? "always" : "unknown";
}

export function thinkingFacts(thinking: Thinking | undefined): Pick<ModelFacts, "reasoning" | "hasPlainTemplate"> {
  if (!thinking) return {};
  return thinking === "unknown" ? { hasPlainTemplate: true } : { reasoning: true };
}
