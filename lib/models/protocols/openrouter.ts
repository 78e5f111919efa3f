import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { ProviderData } from "@/lib/base/message/part";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { cachePoints } from "@/lib/models/protocol-kit/cache-points";
import { chatHistory, chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import type { ReasoningDetail } from "@/lib/models/protocol-kit/chat-reply";
import { type ChatBody, type ChatMessage, mapAnswers, renamed } from "@/lib/models/protocol-kit/chat-request";
import { NO_THOUGHT_SIGNATURE } from "@/lib/models/protocol-kit/chat-workarounds";
import { askProvider } from "@/lib/models/transport/ask-provider";

/** The company before the slash. A tilde marks an alias for its newest model. */
const makerOf = (modelName: string): string | undefined => /^~?([^/]+)\//.exec(modelName)?.[1];
const isClaude = (modelName: string): boolean => makerOf(modelName) === "anthropic";

/** OpenRouter passes a request on to the model's maker, whose rules then hold. */
export const openrouter = chatProtocol({
  name: "openrouter",
  ...hosted,
  adaptBody,
  searchesWeb: true,
  history: {
    ...hosted.history,
    callIds: (modelName) => (isClaude(modelName) ? /^[\w-]{1,40}$/ : chatHistory.callIds(modelName)),
    bindsReasoning: isClaude,
  },
  async checkKey(endpoint) {
    await askProvider(endpoint, "/key").catch((error: unknown) => {
      if (isParlorError(error) && error.details?.cause === "bad-key") throw error;
    });
  },
});

function adaptBody(usual: ChatBody, model: Model, request: ModelRequest): ChatBody {
  const body = mapAnswers(usual, request, (message, signed) => withDetails(message, signed, model));
  const caches = request.reusable && isClaude(model.name) && !body.cache_control;
  const points = caches ? cachePoints(body.messages) : undefined;
  return {
    ...(model.makesImages && { modalities: ["image", "text"] }),
    ...(request.webSearch && { plugins: [{ id: "web" }] }),
    ...body,
    messages: body.messages.map((message, index) => (points?.has(index) ? withCachePoint(message) : message)),
  };
}

function withDetails(message: ChatMessage, signed: ProviderData[], { name }: Model): ChatMessage {
  const details = signed.flatMap(({ openrouter }) => (openrouter?.details as ReasoningDetail[] | undefined) ?? []);
  const [firstCall] = message.tool_calls ?? [];
  const isGemini = makerOf(name) === "google";
  if (isGemini && firstCall && !details.some(({ type, signature }) => type === "reasoning.encrypted" || signature)) {
    const { id } = firstCall;
    details.push({ type: "reasoning.encrypted", data: NO_THOUGHT_SIGNATURE, id, format: "google-gemini-v1", index: 0 });
  }
  if (details.length > 0) return { ...renamed(message, "reasoning_content"), reasoning_details: details };
  // Claude refuses reasoning that it has not signed.
  return renamed(message, "reasoning_content", isClaude(name) ? undefined : "reasoning");
}

function withCachePoint(message: ChatMessage): ChatMessage {
  const { content } = message;
  if (!content) return message;
  const parts = Array.isArray(content) ? (content as object[]) : [{ type: "text", text: content }];
  return { ...message, content: parts.with(-1, { ...parts.at(-1), cache_control: { type: "ephemeral" } }) };
}
