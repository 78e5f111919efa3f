import { fitsWindow, isReasoning, knownEffort, knownFields, noImagesForTextModels } from "../common-rules.ts";
import type { Dialect } from "../dialect.ts";
import { HEX, randomId } from "../wire.ts";
import { bareList, callDeltas, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";
import { atMostFourStops, messageFields } from "./chat-rules.ts";

const TYPES = "@cerebras/cerebras_cloud_sdk/resources/chat/completions.d.ts";
const DOCS = "@ai-sdk/cerebras/docs/40-cerebras.mdx";
const FIELDS = `messages model clear_thinking disable_reasoning frequency_penalty logit_bias logprobs max_completion_tokens
  max_tokens min_completion_tokens min_tokens n parallel_tool_calls prediction presence_penalty prompt_cache_key
  reasoning_effort reasoning_format response_format seed service_tier stop stream stream_options temperature
  tool_choice tools top_logprobs top_p user`;
const EFFORTS = ["low", "medium", "high"];

const unsupported = (path: string): string => `${path}: property '${path}' is unsupported`;

export const cerebras: Dialect = {
  ...chatCompletions,
  errorBody: (message) => ({
    message,
    type: "invalid_request_error",
    param: "validation_error",
    code: "wrong_api_format",
  }),
  models: [
    { id: "gpt-oss-120b", window: 131_072, textOnly: true, efforts: EFFORTS, defaultEffort: "medium" },
    { id: "qwen-3.8-27b", window: 65_536, efforts: ["none", ...EFFORTS], defaultEffort: "high" },
  ],
  rules: [
    knownFields(TYPES, FIELDS, unsupported),
    messageFields(
      "https://github.com/QwenLM/qwen-code/issues/11045",
      {
        system: "name",
        developer: "name",
        user: "name",
        assistant: "name reasoning tool_calls",
        tool: "name tool_call_id",
      },
      unsupported,
    ),
    knownEffort(DOCS, ({ model }) => `reasoning_effort: Input should be one of ${model.efforts?.join(", ")}`),
    atMostFourStops(TYPES),
    noImagesForTextModels(DOCS, "Content type 'image_url' is not supported by selected model."),
    fitsWindow(
      TYPES,
      (tokens, window) =>
        `Please reduce the length of the messages or completion. Current length is ${tokens} while limit is ${window}`,
    ),
  ],
  list: ({ pathname }, models) => pathname === "/v1/models" && bareList("Cerebras", models),
  stream(request, answer) {
    const reasoning = isReasoning(request) ? answer.reasoning : "";
    return chunkFrames(request, answer, {
      deltas: [
        ...fieldDeltas("reasoning", reasoning),
        ...fieldDeltas("content", answer.text),
        ...callDeltas(answer, () => randomId(9, HEX)),
      ],
      atFinish: { usage: usageOf(request, answer, reasoning) },
    });
  },
};
