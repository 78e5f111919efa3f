import type { JSONObject, LanguageModelV4 } from "@ai-sdk/provider";
import { jsonSchema, type ModelMessage, streamText, tool, type ToolSet, wrapLanguageModel } from "ai";
import type { FinishReason } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import type { Exchange, ModelRequest, OutputFormat, Prompt, RawResult, RawToolCall } from "@/lib/models/model-request";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import type { Model } from "../model";
import { partOfKind, ReplyExtras } from "./reply-extras";
import { droppedOptions, outputOptions, ownOptionsOf, sdkOptions, toolChoiceOf } from "./sdk-options";
import { SdkWire } from "./sdk-wire";
import { SearchEvents } from "./search-events";

// Warnings go to the caller, not to the terminal.
globalThis.AI_SDK_LOG_WARNINGS = false;

const finishReasons: Record<string, FinishReason> = { length: "length", "content-filter": "content_filter" };

/** Google counts an answer's tokens by their kind, and the SDK passes that on only as it came. */
function imageTokensIn(usage: unknown): number | undefined {
  const { candidatesTokensDetails: kinds } = (usage ?? {}) as {
    candidatesTokensDetails?: { modality: string; tokenCount: number }[] | null;
  };
  return kinds?.find(({ modality }) => modality === "IMAGE")?.tokenCount;
}

/** One of the AI SDK's providers, as a protocol uses it. */
export interface SdkProvider {
  /** The SDK's name for it, under which it looks for provider options. */
  name: string;
  /** Called for each request. The model must use the given `fetch`. */
  createModel(
    modelName: string,
    settings: { baseURL: string; apiKey: string; fetch: SdkWire["fetch"] },
  ): LanguageModelV4;
  /** Provider options that apply unless the caller gives others. */
  options?: JSONObject;
  /** The provider's own search of the web, under the name that it goes by. */
  searchTool(): object;
  /** Added to the definition of each tool. */
  toolFields?: { strict: boolean };
}

/**
 * Lets the AI SDK write the request and read the reply, because the SDK knows each provider's signatures and its rules
 * for each model.
 */
export async function sendThroughSdk(
  provider: SdkProvider,
  model: Model,
  request: ModelRequest,
  exchange: Exchange,
): Promise<RawResult> {
  const { prompt, options, tools, output } = request;
  const { baseUrl, apiKey } = model.endpoint;
  const extras = new ReplyExtras(exchange);
  const search = request.webSearch ? new SearchEvents(exchange) : undefined;
  const wire = new SdkWire(model.endpoint, exchange, extras, search);
  // With no key given, the SDK would take one from the environment and send it to this base URL.
  const sdkModel = provider.createModel(model.name, { baseURL: baseUrl, apiKey: apiKey ?? "none", fetch: wire.fetch });
  const ownOptions = ownOptionsOf(model, request, provider.name);
  const { stream } = streamText({
    ...sdkOptions(options),
    providerOptions: { [provider.name]: { ...provider.options, ...ownOptions } },
    model: withOutputFormat(output, sdkModel, provider),
    messages: withoutUnsignedReasoning(prompt) as ModelMessage[],
    allowSystemInMessages: true,
    tools: { ...toolSetOf(tools, provider), ...(search && (provider.searchTool() as ToolSet)) },
    toolChoice: toolChoiceOf(request),
    maxRetries: 0,
    onError: () => undefined,
  });

  const result: RawResult = { finishReason: "stop", usage: usageOf(), warnings: [], toolCalls: [] };
  const reasoningData = new Map<string, RawToolCall["providerData"]>();
  const streamedCalls = new Set<string>();
  let hasText = false;
  let sdkError: unknown;
  for await (const part of stream) {
    if (part.type === "text-delta") {
      hasText = true;
      wire.sdkReturned(part.text);
      exchange.emit({ type: "text", text: part.text });
    } else if (part.type === "reasoning-start" || part.type === "reasoning-delta" || part.type === "reasoning-end") {
      if (part.type === "reasoning-delta") exchange.emit({ type: "reasoning", text: part.text });
      const providerData = part.providerMetadata ?? reasoningData.get(part.id);
      reasoningData.set(part.id, part.type === "reasoning-end" ? undefined : providerData);
      if (part.type === "reasoning-end" && providerData) exchange.emit({ type: "reasoning_end", providerData });
    } else if (output && part.type === "tool-input-delta" && part.delta) {
      streamedCalls.add(part.id);
      exchange.emit({ type: "text", text: part.delta });
    } else if (output && part.type === "tool-call") {
      const text = typeof part.input === "string" ? part.input : JSON.stringify(part.input);
      if (!streamedCalls.has(part.toolCallId)) exchange.emit({ type: "text", text });
    } else if (part.type === "tool-call" && !part.providerExecuted) {
      result.toolCalls.push({
        id: part.toolCallId,
        name: part.toolName,
        arguments: part.input,
        providerData: part.providerMetadata,
      });
    } else if (part.type === "tool-call" && search) {
      // What the model said before it searched is a paragraph of its own.
      if (hasText) exchange.emit({ type: "text", text: "\n\n" });
      hasText = false;
    } else if (part.type === "tool-call") extras.notShown(`the work of its provider's tool "${part.toolName}"`);
    else if (part.type === "file") extras.file(part.file.base64, part.file.mediaType);
    else if (part.type === "source") {
      if (part.sourceType === "url") extras.cite(part.url, part.title);
      else extras.notShown("a citation of a document");
    } else if (part.type === "reasoning-file") extras.notShown("a draft that it made while thinking");
    else if (part.type === "start-step") result.warnings = droppedOptions(part.warnings);
    else if (part.type === "finish-step") {
      // Anthropic pauses a turn of many searches, which Continue then takes up.
      result.finishReason =
        part.rawFinishReason === "pause_turn" ? "length" : (finishReasons[part.finishReason] ?? "stop");
      const { inputTokens, outputTokens, inputTokenDetails: input } = part.usage;
      result.usage = usageOf(inputTokens, outputTokens, input.cacheReadTokens);
      result.billing = { cacheWriteTokens: input.cacheWriteTokens, imageOutputTokens: imageTokensIn(part.usage.raw) };
      // After an event that it could not read, the SDK says "error" whatever the provider said.
      if (part.finishReason === "error" && part.rawFinishReason)
        sdkError ??= new Error(`it ended the reply with "${part.rawFinishReason}"`);
    } else if (part.type === "error") {
      const unread = unreadBlock(part.error);
      if (unread) extras.notShown(partOfKind(unread));
      else sdkError ??= part.error;
    }
  }
  if (wire.failure) throw wire.failure;
  if (sdkError) throw providerFailure(model.endpoint, "rejected", (sdkError as Error).message?.split("\n")[0]);
  return { ...result, citations: search?.citations, warnings: [...result.warnings, ...extras.warnings] };
}

function toolSetOf(tools: ModelRequest["tools"], { toolFields }: SdkProvider): ToolSet {
  return Object.fromEntries(
    tools.map(({ name, description, parameters }) => [
      name,
      tool({ description, inputSchema: jsonSchema(parameters), ...toolFields }),
    ]),
  );
}

/** The kind of one of Anthropic's blocks, or of a piece of one, if the SDK failed only because it is too new. */
function unreadBlock(error: unknown): string | undefined {
  const event = (error as { value?: { type?: string; content_block?: { type?: string }; delta?: { type?: string } } })
    .value;
  return event?.type?.startsWith("content_block_") ? (event.content_block ?? event.delta)?.type : undefined;
}

/** These providers take back only reasoning that they have signed. */
function withoutUnsignedReasoning(prompt: Prompt): Prompt {
  return prompt.map((message) =>
    message.role === "assistant"
      ? { ...message, content: message.content.filter((part) => part.type !== "reasoning" || part.providerOptions) }
      : message,
  );
}

/**
 * Sets the output format in middleware, where `streamText` does not see it. Otherwise the SDK would parse the JSON
 * itself, and fail a reply that Parlor can repair.
 */
function withOutputFormat(
  output: OutputFormat | undefined,
  model: LanguageModelV4,
  { toolFields }: SdkProvider,
): LanguageModelV4 {
  if (!output) return model;
  const added = outputOptions(output);
  added.tools &&= added.tools.map((tool) => ({ ...tool, ...toolFields }));
  return wrapLanguageModel({ model, middleware: { transformParams: async ({ params }) => ({ ...params, ...added }) } });
}
