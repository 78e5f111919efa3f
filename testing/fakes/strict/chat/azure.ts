import { fitsWindow, isReasoning, knownFields } from "../common-rules.ts";
import type { Dialect, MockModel } from "../dialect.ts";
import { gpt41, gpt54Mini, gpt6Sol, OPENAI_CATALOG, openAiModelRules } from "../openai-models.ts";
import { openai } from "../responses/openai.ts";
import { CREATED, dataFrame, randomId } from "../wire.ts";
import { callDeltas, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";
import { assistantHasContent, atMostFourStops, callIdLength, callsArePaired, OPENAI_CHAT_TYPES } from "./chat-rules.ts";

const FIELDS = `messages model audio frequency_penalty function_call functions logit_bias logprobs max_completion_tokens
  max_tokens metadata modalities n parallel_tool_calls prediction presence_penalty prompt_cache_key prompt_cache_options
  prompt_cache_retention reasoning_effort response_format safety_identifier seed service_tier stop store stream
  stream_options temperature tool_choice tools top_logprobs top_p user verbosity`;

// Later versions of the API have no list of deployments.
const LISTING_VERSIONS = ["2022-12-01", "2023-03-15-preview"];

interface Deployment extends MockModel {
  /** A deployment's id is its owner's choice, and need not name the model. */
  deployed: string;
}

export const azure: Dialect<Deployment> = {
  ...chatCompletions,
  basePath: "/openai/v1",
  also: { chatPath: openai.chatPath, rules: openai.rules, read: openai.read, stream: openai.stream },
  keyOf: (headers) => headers["api-key"],
  badKey: [401, "Access denied due to invalid subscription key or wrong API endpoint."],
  unknownModel: () => [404, "The API deployment for this resource does not exist."],
  models: [
    { ...gpt41, deployed: gpt41.id },
    { ...gpt54Mini, id: "team-chat", deployed: gpt54Mini.id },
    { ...gpt6Sol, deployed: gpt6Sol.id },
  ],
  rules: [
    knownFields(OPENAI_CHAT_TYPES, FIELDS, (field) => `Unrecognized request argument supplied: ${field}`),
    ...openAiModelRules,
    {
      name: "max-completion-tokens",
      source: OPENAI_CHAT_TYPES,
      check: ({ body, model }) =>
        model.efforts &&
        "max_tokens" in body &&
        "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.",
    },
    {
      name: "no-tools-while-reasoning",
      source: OPENAI_CATALOG,
      check: (request) =>
        request.model.efforts &&
        request.tools.length > 0 &&
        isReasoning(request) &&
        `Function tools with reasoning_effort are not supported for ${request.model.deployed} in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.`,
    },
    atMostFourStops(OPENAI_CHAT_TYPES),
    callIdLength("https://github.com/vercel/ai/issues/5171", 40),
    callsArePaired,
    assistantHasContent,
    fitsWindow(
      OPENAI_CHAT_TYPES,
      (tokens, window) =>
        `This model's maximum context length is ${window} tokens. However, your messages resulted in ${tokens} tokens. Please reduce the length of the messages.`,
    ),
  ],
  list({ pathname, searchParams }, models) {
    // This is the catalogue of what could be deployed, so most of it cannot be asked.
    if (pathname === "/openai/v1/models")
      return {
        object: "list",
        data: ["dall-e-3-3.0", "gpt-4o-2024-11-20", "gpt-4.1-2025-04-14"].map((id) => ({
          id,
          object: "model",
          created_at: CREATED,
        })),
      };
    if (pathname !== "/openai/deployments" || !LISTING_VERSIONS.includes(searchParams.get("api-version") ?? ""))
      return undefined;
    const deployments = [...models, { id: "search", deployed: "text-embedding-3-small" }];
    return {
      object: "list",
      data: deployments.map(({ id, deployed }) => ({
        id,
        model: deployed,
        object: "deployment",
        status: "succeeded",
        created_at: CREATED,
      })),
    };
  },
  stream(request, answer) {
    const usage = usageOf(request, answer, isReasoning(request) ? answer.reasoning : "");
    return [
      dataFrame({ id: "", choices: [], prompt_filter_results: [{ prompt_index: 0, content_filter_results: {} }] }),
      ...chunkFrames(request, answer, {
        deltas: [...fieldDeltas("content", answer.text), ...callDeltas(answer, () => `call_${randomId(24)}`)],
        usageAfter: request.body.stream_options?.include_usage && usage,
      }),
    ];
  },
};
