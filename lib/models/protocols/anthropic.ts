import type { JSONObject } from "@ai-sdk/provider";
import type { Model, Protocol } from "@/lib/models/model";
import type { ModelRequest, Prompt } from "@/lib/models/model-request";
import { cachePoints } from "@/lib/models/protocol-kit/cache-points";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import { strictOutput } from "@/lib/models/protocol-kit/schema-rules";
import { ownOptionsOf } from "@/lib/models/protocol-kit/sdk-options";
import type { SdkProvider } from "@/lib/models/protocol-kit/send-through-sdk";
import { toolSchema } from "@/lib/models/protocol-kit/tool-schema";
import { whenRefused } from "@/lib/models/protocol-kit/workarounds";

// Thinking counts against the reply's limit, and would use up a small one before the first word.
const LEAST_TOKENS_FOR_THINKING = 2000;
const MAX_SEARCHES = 5;

const NO_CACHING = whenRefused("cache_control");
const NO_THINKING = whenRefused("thinking", "no adaptive thinking", /adaptive|\bdisplay\b/);

/** Anthropic's Messages API. */
export const anthropic: Protocol = {
  name: "anthropic",
  async send(model, request, exchange) {
    const { anthropic: sdk, createAnthropic } = await import("@ai-sdk/anthropic");
    const { sendThroughSdk } = await import("@/lib/models/protocol-kit/send-through-sdk");
    const provider: SdkProvider = {
      name: "anthropic",
      createModel: (name, settings) => createAnthropic(settings)(name),
      options: thinkingOf(model, request),
      searchTool: () => ({ web_search: sdk.tools.webSearch_20250305({ maxUses: MAX_SEARCHES }) }),
    };
    const isCachedByCaller = ownOptionsOf(model, request, provider.name)?.cacheControl;
    const caches = request.reusable && !isCachedByCaller && !request.workarounds?.includes(NO_CACHING.name);
    const prompt = caches ? withCachePoints(request.prompt) : request.prompt;
    return sendThroughSdk(provider, model, { ...request, prompt }, exchange);
  },
  keyHeaders: (apiKey) => ({ "x-api-key": apiKey, "anthropic-version": "2023-06-01" }),
  listModels: (endpoint) => fetchModelList(endpoint, "/models?limit=1000"),
  schemas: {
    forTool: toolSchema,
    // Anthropic closes every object, so a schema that cannot be closed, such as a map, would come back empty.
    forOutput: (schema) => strictOutput(schema, { allRequired: false }),
  },
  media: { kinds: ["image"], takenByDefault: true, imagesInToolResults: true, takesPdf: true, scaledImagesOnly: true },
  history: { callIds: () => /^[\w-]+$/, bindsReasoning: () => true, userFirst: true },
  thinksUnasked: ({ adaptiveThinking }) => adaptiveThinking === true,
  workarounds: [NO_CACHING, NO_THINKING],
  forbidsTools: true,
  searchesWeb: true,
};

function withCachePoints(prompt: Prompt): Prompt {
  const points = cachePoints(prompt);
  const providerOptions = { anthropic: { cacheControl: { type: "ephemeral" } } };
  return prompt.map((message, index) => (points.has(index) ? { ...message, providerOptions } : message));
}

/** Whether the turn under way began with tool calls that have no thinking of this model's before them. */
function lacksThinking(prompt: Prompt): boolean {
  const first = prompt[prompt.findLastIndex(({ role }) => role === "user") + 1];
  return (
    first?.role === "assistant" && !first.content.some((part) => part.type === "reasoning" && part.providerOptions)
  );
}

/** With an effort set, the SDK asks for thinking by itself. */
function thinkingOf({ adaptiveThinking }: Model, request: ModelRequest): JSONObject {
  const { reasoningEffort, maxTokens = Infinity, temperature, topP, topK } = request.options;
  const isForced = request.mustCall || request.output?.layer === "tool";
  // An older model cannot begin to think in the middle of a turn, nor think before a forced call.
  const cannotThink = !adaptiveThinking && (isForced || lacksThinking(request.prompt));
  if (reasoningEffort) return cannotThink ? { thinking: { type: "disabled" } } : {};
  // Thinking rules out these three, so a user who has set one keeps it.
  const isSampled = [temperature, topP, topK].some((value) => value !== undefined);
  const isWelcome = !isSampled && !isForced && !request.output && maxTokens >= LEAST_TOKENS_FOR_THINKING;
  const asks = adaptiveThinking && isWelcome && !request.workarounds?.includes(NO_THINKING.name);
  return asks ? { thinking: { type: "adaptive", display: "summarized" } } : {};
}
