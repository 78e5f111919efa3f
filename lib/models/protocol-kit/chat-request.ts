import type { Warning } from "@/lib/base/message/outcome";
import type { ProviderData } from "@/lib/base/message/part";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { droppedOptions, outputOptions, sdkOptions, toolChoiceOf } from "./sdk-options";

export interface ChatMessage {
  role: string;
  content: unknown;
  tool_calls?: { id: string; extra_content?: unknown }[];
  [field: string]: unknown;
}

/** The JSON of a request for a chat completion. */
export interface ChatBody {
  messages: ChatMessage[];
  [field: string]: unknown;
}

/** Writes the request in OpenAI's form, with reasoning in `reasoning_content`. */
export async function writeChatRequest(
  { name, endpoint }: Model,
  request: ModelRequest,
): Promise<{ body: ChatBody; warnings: Warning[] }> {
  const { prompt, options, tools, output } = request;
  const { OpenAICompatibleChatLanguageModel } = await import("@ai-sdk/openai-compatible");
  const writer = new OpenAICompatibleChatLanguageModel(name, {
    provider: `${endpoint.id}.chat`,
    url: () => endpoint.baseUrl,
    headers: () => ({}),
    supportsStructuredOutputs: true,
  });
  const choice = toolChoiceOf(request);
  const { body, warnings } = await writer.prepareRequest({
    ...sdkOptions(options),
    prompt,
    tools: tools.map(({ name, description, parameters }) => ({
      type: "function",
      name,
      description,
      inputSchema: parameters,
    })),
    toolChoice: choice && { type: choice },
    ...outputOptions(output),
  });
  const format = output?.layer === "native" && {
    response_format: {
      type: "json_schema",
      json_schema: { name: "answer", schema: output.schema, strict: output.strict },
    },
  };
  // `model` and the stream fields come last, so that providerOptions cannot replace them.
  const fixed = { model: name, stream: true, stream_options: { include_usage: true } };
  return { body: { ...(body as ChatBody), ...format, ...fixed }, warnings: droppedOptions(warnings) };
}

/** Moves a field to another name or, without one, removes it. A field that already has that name wins. */
export function renamed<Fields extends Record<string, unknown>>(fields: Fields, from: string, to?: string): Fields {
  const { [from]: value, ...rest } = fields;
  return (to && value !== undefined ? { [to]: value, ...rest } : rest) as Fields;
}

/** Changes each of the assistant's messages. `signed` is the provider's data that came with that message's reasoning. */
export function mapAnswers(
  body: ChatBody,
  { prompt }: ModelRequest,
  change: (message: ChatMessage, signed: ProviderData[]) => ChatMessage,
): ChatBody {
  const signed = prompt.flatMap(({ role, content }) =>
    role === "assistant" ? [content.flatMap((part) => (part.type === "reasoning" && part.providerOptions) || [])] : [],
  );
  let index = 0;
  const messages = body.messages.map((message) =>
    message.role === "assistant" ? change(message, (signed[index++] ?? []) as ProviderData[]) : message,
  );
  return { ...body, messages };
}

/** Sends earlier reasoning back under another name or, without one, not at all. */
export const withReasoningAs = (body: ChatBody, request: ModelRequest, field?: string): ChatBody =>
  mapAnswers(body, request, (message) => renamed(message, "reasoning_content", field));

/** For a server that demands the field on each of the assistant's messages, even where there was no reasoning. */
export const withReasoningAlways = (body: ChatBody, request: ModelRequest): ChatBody =>
  mapAnswers(body, request, (message) => ({ ...message, reasoning_content: message.reasoning_content ?? "" }));
