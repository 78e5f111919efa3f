import type { Attributes } from "@opentelemetry/api";
import type { Usage } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { toolCallsOf, visibleText } from "@/lib/base/message/parts";
import type { Endpoint, Model } from "@/lib/models/model";
import type { ModelRequest, ModelResult, Prompt } from "@/lib/models/model-request";
import type { SpanFacts, SpanStart } from "@/lib/platform/telemetry/traces";

/** Names and shapes are those of OpenTelemetry's conventions for generative AI. */

export const usageAttributes = ({ inputTokens, outputTokens }: Usage): Attributes => ({
  "gen_ai.usage.input_tokens": inputTokens ?? undefined,
  "gen_ai.usage.output_tokens": outputTokens ?? undefined,
});

export function providerSpan(operation: "chat" | "embeddings", name: string, { preset, baseUrl }: Endpoint): SpanStart {
  const attributes = {
    "gen_ai.operation.name": operation,
    "gen_ai.provider.name": preset === "google" ? "gcp.gemini" : preset,
    "gen_ai.request.model": name,
    "server.address": URL.parse(baseUrl)?.hostname,
  };
  return { name: `${operation} ${name}`, isClient: true, attributes };
}

function messageOf({ role, content }: Prompt[number]): object {
  const parts = (typeof content === "string" ? [{ type: "text" as const, text: content }] : content).map((part) => {
    if (part.type === "text" || part.type === "reasoning") return { type: part.type, content: part.text };
    if (part.type === "tool-call")
      return { type: "tool_call", id: part.toolCallId, name: part.toolName, arguments: part.input };
    return part.type === "tool-result"
      ? { type: "tool_call_response", id: part.toolCallId, response: part.output }
      : { type: part.type };
  });
  return { role, parts };
}

export function chatSpan({ name, endpoint }: Model, { prompt, options }: ModelRequest): SpanStart {
  const span = providerSpan("chat", name, endpoint);
  const { maxTokens, temperature, topP } = options;
  Object.assign(span.attributes, {
    "gen_ai.request.max_tokens": maxTokens,
    "gen_ai.request.temperature": temperature,
    "gen_ai.request.top_p": topP,
  });
  return { ...span, content: () => ({ "gen_ai.input.messages": prompt.map(messageOf) }) };
}

export function chatEnd({ usage, finishReason }: ModelResult, replyParts: Part[]): SpanFacts {
  const parts = () => [
    { type: "text", content: visibleText(replyParts) },
    ...toolCallsOf(replyParts).map((call) => ({ type: "tool_call", ...call })),
  ];
  return {
    attributes: { ...usageAttributes(usage), "gen_ai.response.finish_reasons": [finishReason] },
    content: () => ({ "gen_ai.output.messages": [{ role: "assistant", parts: parts(), finish_reason: finishReason }] }),
  };
}
