import { isReasoning, knownEffort, toolNames } from "./common-rules.ts";
import type { MockModel, Rule } from "./dialect.ts";
import { firstOf } from "./wire.ts";

export const OPENAI_CATALOG = "@ai-sdk/openai/src/openai-model-catalog.ts";
const EFFORTS = ["none", "low", "medium", "high", "xhigh"];

export const gpt41: MockModel = { id: "gpt-4.1", window: 1_047_576 };
export const gpt54Mini: MockModel = { id: "gpt-5.4-mini", window: 272_000, efforts: EFFORTS };
export const gpt6Sol: MockModel = {
  id: "gpt-6-sol",
  window: 922_000,
  efforts: [...EFFORTS, "max"],
  defaultEffort: "medium",
};

/** What OpenAI's models require, through either API. */
export const openAiModelRules: Rule[] = [
  toolNames("openai/resources/shared.d.ts", /^[a-zA-Z0-9_-]{1,64}$/),
  knownEffort(OPENAI_CATALOG, ({ body, model, effort }) => {
    const field = body.reasoning ? "reasoning.effort" : "reasoning_effort";
    return model.efforts
      ? `Unsupported value: '${field}' does not support '${effort}' with this model. Supported values are: ${model.efforts.join(", ")}.`
      : `Unsupported parameter: '${field}' is not supported with this model.`;
  }),
  {
    name: "no-sampling-while-reasoning",
    source: OPENAI_CATALOG,
    check: (request) =>
      isReasoning(request) &&
      firstOf(
        ["temperature", "top_p"],
        (field) =>
          (request.body[field] ?? 1) !== 1 && `Unsupported parameter: '${field}' is not supported with this model.`,
      ),
  },
];

export function openAiError(message: string): object {
  return { error: { message, type: "invalid_request_error", param: null, code: null } };
}

export function tooLong(field: string, value: string, limit: number): string | false {
  return (
    value.length > limit &&
    `Invalid '${field}': string too long. Expected a string with maximum length ${limit}, but got a string with length ${value.length} instead.`
  );
}
