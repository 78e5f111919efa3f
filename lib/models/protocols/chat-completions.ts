import type { FinishReason } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import type { Protocol } from "@/lib/models/model";
import type { Exchange, ModelRequest, RawResult, RawToolCall } from "@/lib/models/model-request";
import { embedLikeOpenAi } from "@/lib/models/protocol-kit/embeddings";
import { fetchModelList } from "@/lib/models/protocol-kit/model-list";
import { openAiSchemas } from "@/lib/models/protocol-kit/schema-rules";
import { droppedOptions, outputOptions, sdkOptions } from "@/lib/models/protocol-kit/sdk-options";
import { limitHeld, readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { sendRequest } from "@/lib/models/transport/transport";
import type { Model } from "../model";

interface WireUsage {
  prompt_tokens?: number;
  completion_tokens?: number;
  total_tokens?: number;
  completion_tokens_details?: { reasoning_tokens?: number } | null;
}

interface ToolDelta {
  index?: number;
  id?: string | null;
  function?: { name?: string | null; arguments?: unknown };
  extra_content?: { google?: { thought_signature?: string } };
}

interface Delta {
  content?: string | { type: string; text?: string; thinking?: { text?: string }[] }[] | null;
  refusal?: string | null;
  reasoning_content?: unknown;
  reasoning?: unknown;
  tool_calls?: ToolDelta[] | null;
}

interface Chunk {
  choices?: { index?: number; delta?: Delta; message?: Delta; finish_reason?: string | null }[] | null;
  usage?: WireUsage | null;
  x_groq?: { usage?: WireUsage };
}

const finishReasons: Record<string, FinishReason> = {
  length: "length",
  max_tokens: "length",
  model_length: "length",
  content_filter: "content_filter",
};

/** OpenAI's older API, which nearly every other server speaks too. */
export const chatCompletions: Protocol = {
  name: "chat-completions",
  send,
  listModels: (endpoint) => fetchModelList(endpoint, "/models"),
  embed: embedLikeOpenAi,
  schemas: openAiSchemas,
  media: {
    kinds: ["image", "audio", "video"],
    takenByDefault: false,
    imagesInToolResults: false,
    audioFormats: { mediaTypes: /\/(wav|mpeg)$/, names: "WAV or MP3" },
  },
};

/** The SDK writes the request. The reply is read here, because the SDK misreads one real stream in ten. */
async function send(model: Model, request: ModelRequest, exchange: Exchange): Promise<RawResult> {
  const { endpoint } = model;
  const url = `${endpoint.baseUrl}/chat/completions`;
  const { body, warnings } = await writeRequest(model, request, url);
  const response = await sendRequest(endpoint, { ...exchange, url, body });

  const calls = new ToolCallAssembler();
  const hold = limitHeld(endpoint);
  let usage: WireUsage | undefined;
  let finish: string | undefined;
  const done = await readPayloads(endpoint, response, (chunk: Chunk, source) => {
    usage = chunk.usage ?? chunk.x_groq?.usage ?? usage;
    const choice = chunk.choices?.[0];
    if (!choice || choice.index) return;
    finish = choice.finish_reason || finish;
    // A server that ignores "stream" sends the whole message at once.
    const delta = choice.delta ?? choice.message;
    if (!delta) return;
    emitText(delta, exchange);
    if (delta.tool_calls?.length) hold(source);
    for (const piece of delta.tool_calls ?? []) {
      const json = piece.function?.arguments;
      if (!request.output) calls.add(piece);
      else if (json) exchange.emit({ type: "text", text: typeof json === "string" ? json : JSON.stringify(json) });
      exchange.progress();
    }
  });
  if (!done && !finish) throw providerFailure(endpoint, "cut-off");
  if (finish === "error" || finish === "insufficient_system_resource")
    throw providerFailure(endpoint, "server-error", `it ended the reply with "${finish}"`);

  return {
    finishReason: finishReasons[finish ?? ""] ?? "stop",
    usage: usageOf(usage?.prompt_tokens, usage && outputTokens(usage)),
    warnings: droppedOptions(warnings),
    toolCalls: calls.all,
  };
}

async function writeRequest(
  { name, endpoint }: Model,
  { prompt, options, tools, mustCall, output }: ModelRequest,
  url: string,
) {
  const { OpenAICompatibleChatLanguageModel } = await import("@ai-sdk/openai-compatible");
  const writer = new OpenAICompatibleChatLanguageModel(name, {
    provider: `${endpoint.id}.chat`,
    url: () => url,
    headers: () => ({}),
    supportsStructuredOutputs: true,
  });
  const { body, warnings } = await writer.prepareRequest({
    ...sdkOptions(options),
    prompt,
    tools: tools.map(({ name, description, parameters }) => ({
      type: "function",
      name,
      description,
      inputSchema: parameters,
    })),
    toolChoice: mustCall ? { type: "required" } : undefined,
    ...outputOptions(output),
  });
  const format = output?.layer === "native" && {
    response_format: {
      type: "json_schema",
      json_schema: { name: "answer", schema: output.schema, strict: output.strict },
    },
  };
  // llama-server refuses to continue an assistant message (prefill) while thinking is enabled.
  const isPrefilled = endpoint.preset === "llamacpp" && prompt.at(-1)?.role === "assistant";
  const thinking = isPrefilled && { chat_template_kwargs: { enable_thinking: false } };
  // `model` and the stream fields come last, so that providerOptions cannot replace them.
  return {
    body: JSON.stringify({
      ...thinking,
      ...body,
      ...format,
      model: name,
      stream: true,
      stream_options: { include_usage: true },
    }),
    warnings,
  };
}

function emitText({ content, refusal, reasoning_content, reasoning }: Delta, { emit }: Exchange): void {
  // OpenRouter repeats the reasoning in reasoning_details, which is therefore not read.
  const thought = reasoning_content || reasoning;
  if (thought && typeof thought === "string") emit({ type: "reasoning", text: thought });
  if (Array.isArray(content)) {
    for (const part of content) {
      for (const { text } of part.thinking ?? []) if (text) emit({ type: "reasoning", text });
      if (part.type === "text" && part.text) emit({ type: "text", text: part.text });
    }
  } else if (content && typeof content === "string") emit({ type: "text", text: content });
  if (refusal && typeof refusal === "string") emit({ type: "text", text: refusal });
}

// xAI leaves reasoning out of completion_tokens, though it is billed and in the total.
function outputTokens({
  prompt_tokens = 0,
  completion_tokens,
  total_tokens,
  completion_tokens_details,
}: WireUsage): number | undefined {
  const withReasoning = (completion_tokens ?? 0) + (completion_tokens_details?.reasoning_tokens ?? 0);
  return prompt_tokens + withReasoning === total_tokens ? withReasoning : completion_tokens;
}

/**
 * Joins streamed tool call deltas, which may lack an index, start at any index, repeat the name, or share one index
 * among several calls.
 */
class ToolCallAssembler {
  readonly all: RawToolCall[] = [];
  private readonly byIndex = new Map<number, RawToolCall>();

  add({ index, id, function: piece, extra_content }: ToolDelta): void {
    let call = index === undefined ? this.all.at(-1) : this.byIndex.get(index);
    const beginsAnotherCall = id && call?.id && id !== call.id && piece?.name;
    if (!call || beginsAnotherCall) {
      call = { id: undefined, name: "", arguments: "" };
      this.all.push(call);
      if (index !== undefined) this.byIndex.set(index, call);
    }
    call.id ||= id ?? undefined;
    call.name ||= piece?.name ?? "";
    if (typeof piece?.arguments === "string") call.arguments += piece.arguments;
    else if (piece?.arguments) call.arguments = piece.arguments;
    const thoughtSignature = extra_content?.google?.thought_signature;
    if (thoughtSignature) call.providerData = { google: { thoughtSignature } };
  }
}
