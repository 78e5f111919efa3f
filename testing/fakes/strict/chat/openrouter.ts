import { cacheMarkerLimit, checkCallIds } from "../anthropic/anthropic-rules.ts";
import { fitsWindow, noImagesForTextModels } from "../common-rules.ts";
import type { ChatRequest, Dialect, Json, MockModel, Rule } from "../dialect.ts";
import type { PromptCache } from "../prompt-cache.ts";
import { CREATED, HEX, partsOf, randomId } from "../wire.ts";
import { callDeltas, callsOf, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";
import { callIdLength, callsArePaired } from "./chat-rules.ts";
import { mistralConversationRules } from "./mistral-rules.ts";
import { claudeDetails, geminiDetails, openAiDetails, reasoningDeltas, reasons } from "./openrouter-reasoning.ts";

/** Dollars for a token. */
const PRICES = { prompt: 0.000003, completion: 0.000015, input_cache_read: 0.0000003, input_cache_write: 0.00000375 };
// OpenRouter maps an effort to the nearest that the model has, and ignores the options that it lacks.
const efforts = ["none", "minimal", "low", "medium", "high", "xhigh"];

interface RoutedModel extends MockModel {
  upstream: string;
  callId(name: string): string;
}

/** The rules of the providers behind OpenRouter, whose errors it wraps in one of its own. */
function behind(upstreams: string[], rules: Rule[]): Rule<RoutedModel>[] {
  return rules.map((rule) => ({
    ...rule,
    check: (request) => upstreams.includes(request.model.upstream) && rule.check(request),
    errorBody: (message, { model }) => ({
      error: {
        message: "Provider returned error",
        code: 400,
        metadata: { raw: JSON.stringify({ error: { message } }), provider_name: model.upstream },
      },
    }),
  }));
}

export const openrouter: Dialect<RoutedModel> = {
  ...chatCompletions,
  basePath: "/api/v1",
  badKey: [401, "Missing Authentication header"],
  unknownModel: (id) => [400, `${id} is not a valid model ID`],
  errorBody: (message, code) => ({ error: { message, code } }),
  models: [
    {
      id: "google/gemini-3.8-flash",
      window: 1_048_576,
      efforts,
      defaultEffort: "medium",
      upstream: "Google",
      callId: (name) => `tool_${name}_${randomId(20)}`,
    },
    {
      id: "anthropic/claude-sonnet-4.6",
      window: 1_000_000,
      efforts,
      upstream: "Anthropic",
      callId: () => `toolu_bdrk_01${randomId(22)}`,
    },
    { id: "mistralai/mistral-medium-3.1", window: 131_072, upstream: "Mistral", callId: () => randomId(9) },
    {
      id: "openai/gpt-6.2-sol",
      window: 1_050_000,
      efforts,
      defaultEffort: "medium",
      upstream: "OpenAI",
      callId: () => `call_${randomId(24)}`,
    },
    {
      id: "meta-llama/llama-3.3-70b-instruct",
      window: 131_072,
      textOnly: true,
      upstream: "DeepInfra",
      callId: () => `chatcmpl-tool-${randomId(32, HEX)}`,
    },
  ],
  rules: [
    {
      ...noImagesForTextModels(
        "https://openrouter.ai/docs/guides/overview/multimodal/images",
        "No endpoints found that support image input",
      ),
      status: 404,
    },
    fitsWindow(
      "https://openrouter.ai/docs/guides/features/message-transforms",
      (tokens, window) =>
        `This endpoint's maximum context length is ${window} tokens. However, you requested about ${tokens} tokens. Please reduce the length of either one.`,
      { countsOutput: true },
    ),
    ...behind(["Google", "Anthropic", "Mistral", "OpenAI"], [callsArePaired]),
    ...behind(["Google"], geminiDetails),
    ...behind(["Mistral"], mistralConversationRules),
    ...behind(["OpenAI"], [openAiDetails, callIdLength("https://github.com/AnswerDotAI/fastllm/issues/45", 64)]),
    ...behind(
      ["Anthropic"],
      [
        claudeDetails,
        cacheMarkerLimit(blocksOf),
        {
          name: "call-ids",
          source: "https://github.com/BerriAI/litellm/issues/23510",
          check: ({ body }) => checkCallIds(body.messages.flatMap(callsOf)),
        },
      ],
    ),
  ],
  list: ({ pathname }, models) => pathname === "/api/v1/models" && { data: models.map(entryOf) },
  stream(request, answer, cache) {
    const calls = callDeltas(answer, request.model.callId);
    const firstCall: Json = calls[0]?.tool_calls[0];
    const usage = usageOf(request, answer, reasons(request) ? answer.reasoning : "");
    const { read, written } = cacheUse(request, cache);
    const cost =
      (usage.prompt_tokens - read - written) * PRICES.prompt +
      read * PRICES.input_cache_read +
      written * PRICES.input_cache_write +
      usage.completion_tokens * PRICES.completion;
    return [
      ": OPENROUTER PROCESSING\n\n",
      ...chunkFrames(request, answer, {
        deltas: [
          ...reasoningDeltas(request, answer.reasoning, firstCall?.id),
          ...fieldDeltas("content", answer.text),
          ...calls,
        ],
        always: { provider: request.model.upstream },
        atFinish: {
          usage: { ...usage, cost, prompt_tokens_details: { cached_tokens: read, cache_write_tokens: written } },
        },
      }),
    ];
  },
};

/** The blocks that Claude is sent. A marker on a message counts as one on its last block. */
function blocksOf(body: Json): Json[] {
  const blocks = body.messages.flatMap((message: Json) =>
    [...partsOf(message.content || null), ...callsOf(message)].map((block, index, all) => ({
      role: message.role,
      cache_control: index === all.length - 1 ? message.cache_control : undefined,
      ...block,
    })),
  );
  return [...(body.tools ?? []), ...blocks];
}

function cacheUse({ body, model, inputTokens }: ChatRequest<RoutedModel>, cache: PromptCache) {
  if (model.upstream !== "Anthropic") return { read: 0, written: 0 };
  return cache.use({
    scope: model.id,
    blocks: blocksOf(body),
    automatic: Boolean(body.cache_control),
    inputTokens,
    minimumTokens: 1024,
  });
}

function entryOf({ id, window, textOnly, efforts, upstream }: RoutedModel): object {
  const inputs = textOnly ? ["text"] : ["text", "image"];
  return {
    id,
    canonical_slug: id,
    name: `${upstream}: ${id.split("/")[1]}`,
    created: CREATED,
    context_length: window,
    architecture: { modality: `${inputs.join("+")}->text`, input_modalities: inputs, output_modalities: ["text"] },
    pricing: Object.fromEntries(Object.entries(PRICES).map(([name, price]) => [name, price.toFixed(8)])),
    top_provider: { context_length: window, max_completion_tokens: null, is_moderated: false },
    supported_parameters: [
      "max_tokens",
      "temperature",
      "tools",
      "tool_choice",
      ...(efforts ? ["reasoning", "include_reasoning"] : []),
    ],
  };
}
