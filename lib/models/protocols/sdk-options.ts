import type { SharedV4ProviderOptions, SharedV4Warning } from "@ai-sdk/provider";
import type { Warning } from "@/db/schema/reply-types";
import type { ModelOptions } from "../model";

export function sdkOptions({ maxTokens, stop, providerOptions, ...sameNames }: ModelOptions) {
  return {
    ...sameNames,
    maxOutputTokens: maxTokens,
    stopSequences: stop,
    providerOptions: providerOptions as SharedV4ProviderOptions | undefined,
  };
}

export function droppedOptions(warnings: SharedV4Warning[]): Warning[] {
  const ourNames: Record<string, string> = { maxOutputTokens: "maxTokens", stopSequences: "stop" };
  return warnings.flatMap((warning) =>
    warning.type === "unsupported"
      ? [
          {
            code: "OPTION_DROPPED",
            message: `This model does not take ${ourNames[warning.feature] ?? warning.feature}, so it was left out.`,
          },
        ]
      : [],
  );
}
