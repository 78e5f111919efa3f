import type {
  JSONObject,
  LanguageModelV4CallOptions,
  SharedV4ProviderOptions,
  SharedV4Warning,
} from "@ai-sdk/provider";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import type { Model } from "@/lib/models/model";
import { ANSWER_TOOL, type ModelRequest, type OutputFormat } from "@/lib/models/model-request";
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

/** The caller's `providerOptions`, which go under the provider's id or under the SDK's name for it. */
export function ownOptionsOf({ endpoint }: Model, { options }: ModelRequest, sdkName: string): JSONObject | undefined {
  return (options.providerOptions?.[endpoint.id] ?? options.providerOptions?.[sdkName]) as JSONObject | undefined;
}

export function toolChoiceOf({ tools, mustCall, mustNotCall }: ModelRequest): "required" | "none" | undefined {
  if (mustCall) return "required";
  return mustNotCall && tools.length > 0 ? "none" : undefined;
}

export function outputOptions(output: OutputFormat | undefined): Partial<LanguageModelV4CallOptions> {
  if (output?.layer === "native") return { responseFormat: { type: "json", schema: output.schema } };
  if (output?.layer !== "tool") return {};
  return {
    tools: [{ type: "function", ...ANSWER_TOOL, inputSchema: output.schema }],
    toolChoice: { type: "tool", toolName: ANSWER_TOOL.name },
  };
}

const NO_TOOLS_WITH_SEARCH: Warning = {
  code: "TOOLS_UNSUPPORTED",
  message: "This model can't use tools while it searches the web, so it was given none.",
};

export function droppedOptions(warnings: SharedV4Warning[]): Warning[] {
  const ourNames: Record<string, string> = {
    maxOutputTokens: "maxTokens",
    stopSequences: "stop",
    reasoning: "reasoningEffort",
  };
  return warnings.flatMap((warning) => {
    // Parlor asks for a summary of the reasoning unbidden, so a model that has none is no news.
    if (warning.type !== "unsupported" || warning.feature === "reasoningSummary") return [];
    if (warning.feature === "combination of function and provider-defined tools") return NO_TOOLS_WITH_SEARCH;
    return optionDropped(ourNames[warning.feature] ?? warning.feature);
  });
}
