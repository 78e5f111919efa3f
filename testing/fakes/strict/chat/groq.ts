import {
  fitsWindow,
  isReasoning,
  knownEffort,
  knownFields,
  noImagesForTextModels,
  outputLimit,
} from "../common-rules.ts";
import type { ChatRequest, Dialect, MockModel } from "../dialect.ts";
import { CREATED, firstOf, randomId } from "../wire.ts";
import { callDeltas, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";
import { atMostFourStops, messageFields } from "./chat-rules.ts";

const TYPES = "groq-sdk/resources/chat/completions.d.ts";
const FIELDS = `messages model citation_options compound_custom disable_tool_validation documents frequency_penalty
  function_call functions include_reasoning logit_bias logprobs max_completion_tokens max_tokens metadata n
  parallel_tool_calls presence_penalty reasoning_effort reasoning_format response_format search_settings seed
  service_tier stop store stream stream_options temperature tool_choice tools top_logprobs top_p user`;
const EFFORTS = ["low", "medium", "high"];

export const groq: Dialect = {
  ...chatCompletions,
  basePath: "/openai/v1",
  models: [
    {
      id: "openai/gpt-oss-120b",
      window: 131_072,
      maxOutput: 65_536,
      textOnly: true,
      efforts: EFFORTS,
      defaultEffort: "medium",
    },
    { id: "llama-3.3-70b-versatile", window: 131_072, maxOutput: 32_768, textOnly: true },
    {
      id: "qwen/qwen3.8-27b",
      window: 131_072,
      maxOutput: 16_384,
      efforts: ["none", "default", ...EFFORTS],
      defaultEffort: "medium",
    },
  ],
  rules: [
    knownFields(TYPES, FIELDS, (field) => `property '${field}' is unsupported`),
    messageFields(
      TYPES,
      {
        system: "name",
        developer: "name",
        user: "name",
        assistant: "name reasoning tool_calls",
        tool: "name tool_call_id",
      },
      (path) => `'${path}' : property '${path.split(".").at(-1)}' is unsupported`,
    ),
    knownEffort(TYPES, ({ model }) =>
      model.efforts
        ? `\`reasoning_effort\` must be one of ${model.efforts.map((effort) => `\`${effort}\``).join(", ")}`
        : "`reasoning_effort` is not supported with this model",
    ),
    {
      name: "reasoning-format",
      source: "@ai-sdk/groq/docs/09-groq.mdx",
      check: ({ body, model }) =>
        !model.efforts &&
        firstOf(
          ["reasoning_format", "include_reasoning"],
          (field) => field in body && `\`${field}\` is not supported with this model`,
        ),
    },
    atMostFourStops(TYPES),
    noImagesForTextModels("https://console.groq.com/docs/vision", "messages[0].content must be a string"),
    outputLimit(
      "https://console.groq.com/docs/models",
      (_, limit) => `\`max_tokens\` must be less than or equal to \`${limit}\``,
    ),
    fitsWindow(TYPES, () => "Please reduce the length of the messages or completion."),
  ],
  list({ pathname }, models) {
    if (pathname !== "/openai/v1/models") return undefined;
    const speech = {
      ...entryOf({ id: "canopylabs/orpheus-v1-english", window: 4000, textOnly: true }),
      output_modalities: ["speech"],
      supported_features: [],
    };
    return { object: "list", data: [speech, ...models.map(entryOf)] };
  },
  stream(request, answer) {
    const reasoning = isReasoning(request) ? answer.reasoning : "";
    return chunkFrames(request, answer, {
      deltas: [
        ...reasoningDeltas(request, reasoning),
        ...fieldDeltas("content", answer.text),
        ...callDeltas(answer, () => randomId(9).toLowerCase(), { whole: true }),
      ],
      atFinish: { x_groq: { id: `req_${randomId(26)}`, usage: usageOf(request, answer, reasoning) } },
    });
  },
};

function entryOf({ id, window, maxOutput, textOnly, efforts }: MockModel): object {
  return {
    id,
    object: "model",
    created: CREATED,
    owned_by: "Groq",
    active: true,
    name: id.split("/").at(-1),
    context_window: window,
    max_completion_tokens: maxOutput,
    input_modalities: textOnly ? ["text"] : ["text", "image"],
    output_modalities: ["text"],
    pricing: { prompt: "0.00000015", completion: "0.0000006" },
    supported_features: ["tools", "json_mode", ...(efforts ? ["reasoning"] : [])],
  };
}

/** Qwen's reasoning comes in tags within the text, unless the request has tools or asks for it parsed. */
function reasoningDeltas({ body, model, tools }: ChatRequest, reasoning: string): object[] {
  if (!reasoning || body.include_reasoning === false || body.reasoning_format === "hidden") return [];
  const isRaw = model.id.startsWith("qwen/") && tools.length === 0 && body.reasoning_format !== "parsed";
  return isRaw ? fieldDeltas("content", `<think>\n${reasoning}\n</think>\n\n`) : fieldDeltas("reasoning", reasoning);
}
