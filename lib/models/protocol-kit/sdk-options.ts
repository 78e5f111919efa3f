import type { LanguageModelV4CallOptions, SharedV4ProviderOptions, SharedV4Warning } from "@ai-sdk/provider";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import { ANSWER_TOOL, type OutputFormat } from "@/lib/models/model-request";
import { optionDropped } from "../option-dropped";

export function sdkOptions({ maxTokens, stop, reasoningEffort, providerOptions, ...sameNames }: ModelOptions) {
  return {
    ...sameNames,
    maxOutputTokens: maxTokens,
    stopSequences: stop,
    reasoning: reasoningEffort,
    providerOptions: providerOptions as SharedV4ProviderOptions | undefined,
  };
}

export function outputOptions(output: OutputFormat | undefined): Partial<LanguageModelV4CallOptions> {
  if (output?.layer === "native") return { responseFormat: { type: "json", schema: output.schema } };
  if (output?.layer !== "tool") return {};
  return {
    tools: [{ type: "function", ...ANSWER_TOOL, inputSchema: output.schema }],
    toolChoice: { type: "tool", toolName: ANSWER_TOOL.name },
  };
}

export function droppedOptions(warnings: SharedV4Warning[]): Warning[] {
  const ourNames: Record<string, string> = {
    maxOutputTokens: "maxTokens",
    stopSequences: "stop",
    reasoning: "reasoningEffort",
  };
  return warnings.flatMap((warning) =>
    warning.type === "unsupported" ? [optionDropped(ourNames[warning.feature] ?? warning.feature)] : [],
  );
}
