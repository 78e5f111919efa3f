import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { usageOf } from "@/lib/base/message/parts";
import { inlineReferences } from "@/lib/models/json-schema/inline-references";
import type { Endpoint, ListedModel, Protocol, PullProgress } from "@/lib/models/model";
import type { Exchange, ModelRequest, RawResult, RawToolCall } from "@/lib/models/model-request";
import { plainMessages } from "@/lib/models/prompts/plain-messages";
import { fetchEmbeddings } from "@/lib/models/protocol-kit/embeddings";
import { fetchModelList, imagesIf, listedSize, listedWords } from "@/lib/models/protocol-kit/model-list";
import { contextToAsk, loadedContextSize } from "@/lib/models/protocol-kit/ollama-window";
import { ReplyExtras } from "@/lib/models/protocol-kit/reply-extras";
import { grammarSchemas } from "@/lib/models/protocol-kit/schema-rules";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { limitHeld, readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { sendRequest } from "@/lib/models/transport/transport";
import type { Model } from "../model";

interface Line {
  message?: {
    content?: string;
    thinking?: string;
    /** In base64. */
    images?: string[] | null;
    tool_calls?: { id?: string; function?: { name?: string; arguments?: unknown } }[];
  };
  done?: boolean;
  done_reason?: string;
  prompt_eval_count?: number;
  prompt_eval_cached_count?: number;
  eval_count?: number;
}

interface ModelDetails {
  /** Set for a model that runs in Ollama's cloud. */
  remote_host?: string;
  parameters?: string;
  template?: string;
  capabilities?: unknown;
  model_info?: Record<string, unknown>;
}

interface PullLine {
  status?: string;
  digest?: string;
  completed?: number;
  total?: number;
}

// Ollama reserves memory for the whole window, and a trained one of 128k tokens outgrows most laptops.
const MAX_CONTEXT = 16_384;

/**
 * Ollama's own API. Written here because ollama-ai-provider-v2 drops stop, seed, topK and the name of a tool's result.
 */
export const ollama: Protocol = {
  name: "ollama",
  send,
  listModels: (endpoint) => fetchModelList(endpoint, "/api/tags", { namesCapabilities: true }),
  describeModel,
  loadedContextSize,
  embed: (endpoint, model, request) =>
    fetchEmbeddings(endpoint, "/api/embed", { model, input: request.input }, request),
  pull,
  // Ollama reads a tool's schema into a structure that has no place for a reference.
  schemas: { ...grammarSchemas, forTool: (schema) => inlineReferences(grammarSchemas.forTool(schema)) },
  media: { kinds: ["image"], takenByDefault: false, imagesInToolResults: false },
  servedAtRoot: true,
  oneMachine: true,
};

async function send(
  model: Model,
  request: ModelRequest,
  { signal, emit, progress, alive, onSend, media }: Exchange,
): Promise<RawResult> {
  const { endpoint } = model;
  const contextSize = await contextToAsk(model, signal);
  const response = await sendRequest(endpoint, {
    url: `${endpoint.baseUrl}/api/chat`,
    body: JSON.stringify(writeRequest({ ...model, contextSize }, request)),
    signal,
    onSend,
    media,
  });
  const toolCalls: RawToolCall[] = [];
  let last: Line = {};
  const hold = limitHeld(endpoint);
  const extras = new ReplyExtras({ emit });
  function onLine(line: Line, source: string): boolean | undefined {
    last = line;
    const { thinking, content, images, tool_calls } = line.message ?? {};
    if (thinking) emit({ type: "reasoning", text: thinking });
    if (content) emit({ type: "text", text: content });
    if (tool_calls?.length || images?.length) hold(source);
    for (const image of images ?? []) extras.file(image, "image/png");
    for (const call of tool_calls ?? []) {
      toolCalls.push({ id: call.id, name: call.function?.name ?? "", arguments: call.function?.arguments });
      progress();
    }
    return line.done;
  }
  const done = await readPayloads(endpoint, response, onLine, alive);
  if (!done) throw providerFailure(endpoint, "cut-off");
  return {
    finishReason: last.done_reason === "length" ? "length" : "stop",
    usage: usageOf(last.prompt_eval_count, last.eval_count, last.prompt_eval_cached_count),
    warnings: [],
    toolCalls,
  };
}

function writeRequest(
  { name, endpoint, contextSize }: Model,
  { prompt, options, tools, output }: ModelRequest,
): object {
  const extra = options.providerOptions?.[endpoint.id] ?? options.providerOptions?.ollama;
  return {
    think: thinkOf(name, options.reasoningEffort),
    // With context shifting, a reply that fills the window evicts the conversation and runs on for ten more windows.
    shift: false,
    // Otherwise it drops the old messages of a prompt that outgrows the window, without a word.
    truncate: false,
    ...extra,
    ...(output?.layer === "native" && { format: output.schema }),
    model: name,
    stream: true,
    messages: plainMessages(prompt),
    tools: tools.length > 0 ? tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    options: {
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

/** Ollama's `think` value: a level for gpt-oss, which accepts nothing else, and a boolean for every other model. */
function thinkOf(name: string, effort: ModelRequest["options"]["reasoningEffort"]): string | boolean | undefined {
  if (!effort || !name.includes("gpt-oss")) return effort && effort !== "none";
  return { none: "low", minimal: "low", xhigh: "high" }[effort as string] ?? effort;
}

/** Only a Modelfile fixes the window of a model on this machine. One in Ollama's cloud has all that it was trained for. */
async function describeModel(endpoint: Endpoint, name: string): Promise<ListedModel> {
  const shown = (await askProvider(endpoint, "/api/show", { model: name })) as ModelDetails;
  const configured = listedSize.parse(Number(/^num_ctx\s+(\d+)/m.exec(shown.parameters ?? "")?.[1]));
  const isInCloud = shown.remote_host || /[:-]cloud$/.test(name) || new URL(endpoint.baseUrl).hostname === "ollama.com";
  const trained = listedSize.parse(
    Object.entries(shown.model_info ?? {}).find(([key]) => /^[^.]+\.context_length$/.test(key))?.[1],
  );
  const capabilities = listedWords.parse(shown.capabilities);
  return {
    name,
    contextSize: isInCloud ? trained : configured,
    likelyContextSize: trained && Math.min(trained, MAX_CONTEXT),
    parameters: listedSize.parse(shown.model_info?.["general.parameter_count"]),
    continues: /if not \$last|\.Response\b/.test(String(shown.template)),
    tools: capabilities?.includes("tools"),
    reasoning: capabilities?.includes("thinking"),
    inputs: imagesIf(capabilities?.includes("vision")),
  };
}

async function pull(
  endpoint: Endpoint,
  model: string,
  onProgress: (progress: PullProgress) => void,
  signal: AbortSignal,
): Promise<void> {
  const layers = new Map<string, PullLine>();
  const sum = (field: "completed" | "total"): number =>
    [...layers.values()].reduce((bytes, layer) => bytes + (layer[field] ?? 0), 0);
  try {
    const body = JSON.stringify({ model, stream: true });
    const response = await sendRequest(endpoint, { url: `${endpoint.baseUrl}/api/pull`, body, signal });
    const done = await readPayloads(endpoint, response, (line: PullLine) => {
      if (line.digest) layers.set(line.digest, line);
      onProgress({ status: line.status ?? "", completed: sum("completed"), total: sum("total") });
      return line.status === "success";
    });
    if (!done) throw providerFailure(endpoint, "unreachable", "the download broke off; pulling again resumes it");
  } catch (error) {
    if (!isParlorError(error) || !error.message.includes("file does not exist")) throw error;
    throw new ParlorError("NOT_FOUND", `Ollama's library has no model named "${model}". Check the name and the tag.`);
  }
}
