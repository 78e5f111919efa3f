import type { LanguageModelV4 } from "@ai-sdk/provider";
import { jsonSchema, type ModelMessage, streamText, tool, wrapLanguageModel } from "ai";
import type { FinishReason } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import type { Model, Output, RawToolCall, Speak } from "../model";
import { droppedOptions, outputOptions, sdkOptions } from "./sdk-options";
import { SdkWire } from "./sdk-wire";

// Warnings go to the caller, not to the terminal.
globalThis.AI_SDK_LOG_WARNINGS = false;

const finishReasons: Record<string, FinishReason> = { length: "length", "content-filter": "content_filter" };

/** Anthropic, Google and OpenAI's Responses: the AI SDK knows their signatures and their rules for each model. */
export const speak: Speak = async (model, { prompt, options, tools, mustCall, output }, exchange) => {
  const wire = new SdkWire(model.endpoint, exchange);
  const settings = sdkOptions(options);
  const { id, protocol } = model.endpoint;
  // The SDK knows a provider by its own name. Without store: false, OpenAI keeps every chat.
  const [name, fixed] =
    protocol === "responses"
      ? ["openai", { store: false, ...(output && { strictJsonSchema: output.strict }) }]
      : [protocol, {}];
  const { stream } = streamText({
    ...settings,
    providerOptions: { [name]: { ...fixed, ...(settings.providerOptions?.[id] ?? settings.providerOptions?.[name]) } },
    model: heldTo(output, await sdkModel(model, wire.fetch), protocol === "responses"),
    messages: prompt as ModelMessage[],
    allowSystemInMessages: true,
    tools: Object.fromEntries(
      tools.map(({ name, description, parameters }) => [
        name,
        // Responses would otherwise hold the schema to its strict rules, which make every property required.
        tool({ description, inputSchema: jsonSchema(parameters), ...(protocol === "responses" && { strict: false }) }),
      ]),
    ),
    toolChoice: mustCall ? "required" : undefined,
    maxRetries: 0,
    onError: () => undefined,
  });

  const result: Awaited<ReturnType<Speak>> = { finishReason: "stop", usage: usageOf(), warnings: [], toolCalls: [] };
  const reasoningData = new Map<string, RawToolCall["providerData"]>();
  const streamedCalls = new Set<string>();
  let sdkError: unknown;
  for await (const part of stream) {
    if (part.type === "text-delta") {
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
    } else if (part.type === "start-step") result.warnings = droppedOptions(part.warnings);
    else if (part.type === "finish-step") {
      result.finishReason = finishReasons[part.finishReason] ?? "stop";
      result.usage = usageOf(part.usage.inputTokens, part.usage.outputTokens);
      if (part.finishReason === "error") sdkError ??= new Error(`it ended the reply with "${part.rawFinishReason}"`);
    } else if (part.type === "error") sdkError ??= part.error;
  }
  if (wire.failure) throw wire.failure;
  if (sdkError) throw providerFailure(model.endpoint, "rejected", (sdkError as Error).message?.split("\n")[0]);
  return result;
};

/** Set behind the SDK's back, which would otherwise parse the JSON itself and fail a reply that can be mended. */
function heldTo(output: Output | undefined, model: LanguageModelV4, isResponses: boolean): LanguageModelV4 {
  if (!output) return model;
  const added = outputOptions(output);
  if (isResponses) added.tools &&= added.tools.map((tool) => ({ ...tool, strict: false }));
  return wrapLanguageModel({ model, middleware: { transformParams: async ({ params }) => ({ ...params, ...added }) } });
}

async function sdkModel({ name, endpoint }: Model, fetch: SdkWire["fetch"]): Promise<LanguageModelV4> {
  // With no key given, the SDK would take one from the environment and send it to this base URL.
  const settings = { baseURL: endpoint.baseUrl, apiKey: endpoint.apiKey ?? "none", fetch };
  if (endpoint.protocol === "anthropic") return (await import("@ai-sdk/anthropic")).createAnthropic(settings)(name);
  if (endpoint.protocol === "google") return (await import("@ai-sdk/google")).createGoogleGenerativeAI(settings)(name);
  return (await import("@ai-sdk/openai")).createOpenAI(settings).responses(name);
}
