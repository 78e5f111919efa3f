import { usageOf } from "@/lib/base/message/parts";
import { plainMessages } from "@/lib/models/prompts/plain-messages";
import { limitHeld, readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { send } from "@/lib/models/transport/transport";
import type { Model, ModelRequest, RawToolCall, Speak } from "../model";

interface Line {
  message?: {
    content?: string;
    thinking?: string;
    tool_calls?: { id?: string; function?: { name?: string; arguments?: unknown } }[];
  };
  done?: boolean;
  done_reason?: string;
  prompt_eval_count?: number;
  eval_count?: number;
}

/** Ollama's own API. Written here because ollama-ai-provider-v2 drops stop, seed, topK and the name of a tool's result. */
export const speak: Speak = async (model, request, { signal, emit, progress, restMs, onSend }) => {
  const { endpoint } = model;
  const response = await send(endpoint, {
    url: `${endpoint.baseUrl}/api/chat`,
    body: JSON.stringify(writeRequest(model, request)),
    signal,
    restMs,
    onSend,
  });
  const toolCalls: RawToolCall[] = [];
  let last: Line = {};
  const hold = limitHeld(endpoint);
  const done = await readPayloads(endpoint, response, (line: Line, source) => {
    last = line;
    const { thinking, content, tool_calls } = line.message ?? {};
    if (thinking) emit({ type: "reasoning", text: thinking });
    if (content) emit({ type: "text", text: content });
    if (tool_calls?.length) hold(source);
    for (const call of tool_calls ?? []) {
      toolCalls.push({ id: call.id, name: call.function?.name ?? "", arguments: call.function?.arguments });
      progress();
    }
    return line.done;
  });
  if (!done) throw providerFailure(endpoint, "cut-off");
  return {
    finishReason: last.done_reason === "length" ? "length" : "stop",
    usage: usageOf(last.prompt_eval_count, last.eval_count),
    warnings: [],
    toolCalls,
  };
};

function writeRequest(
  { name, endpoint, contextSize }: Model,
  { prompt, options, tools, output }: ModelRequest,
): object {
  const extra = options.providerOptions?.[endpoint.id] ?? options.providerOptions?.ollama;
  return {
    think: thinkOf(name, options.reasoningEffort),
    // Or a reply that fills the window pushes the conversation out of it, and goes on for ten windows more.
    shift: false,
    ...extra,
    ...(output?.layer === "native" && { format: output.schema }),
    model: name,
    stream: true,
    messages: plainMessages(prompt),
    tools: tools.length > 0 ? tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    options: {
      // Ollama drops old messages without a word when the prompt outgrows num_ctx, so always send it.
      num_ctx: contextSize,
      num_predict: options.maxTokens,
      temperature: options.temperature,
      top_p: options.topP,
      top_k: options.topK,
      stop: options.stop,
      seed: options.seed,
      presence_penalty: options.presencePenalty,
      frequency_penalty: options.frequencyPenalty,
      ...(extra?.options as object | undefined),
    },
  };
}

/** Only gpt-oss takes a level, and it takes nothing else. */
function thinkOf(name: string, effort: ModelRequest["options"]["reasoningEffort"]): string | boolean | undefined {
  if (!effort || !name.includes("gpt-oss")) return effort && effort !== "none";
  return { none: "low", minimal: "low", xhigh: "high" }[effort as string] ?? effort;
}
