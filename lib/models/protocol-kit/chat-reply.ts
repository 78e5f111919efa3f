import type { IncomingMessage } from "node:http";
import type { FinishReason } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import type { Endpoint } from "@/lib/models/model";
import type { Exchange, ModelRequest, RawResult } from "@/lib/models/model-request";
import { limitHeld, readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { partOfKind, ReplyExtras } from "./reply-extras";
import { ToolCallAssembler, type ToolDelta } from "./tool-call-assembler";

interface WireUsage {
  prompt_tokens?: number;
  completion_tokens?: number;
  total_tokens?: number;
  prompt_tokens_details?: { cached_tokens?: number; cache_write_tokens?: number } | null;
  completion_tokens_details?: { reasoning_tokens?: number } | null;
  /** DeepSeek's. */
  prompt_cache_hit_tokens?: number;
  /** Together's and Moonshot's. */
  cached_tokens?: number;
  /** OpenRouter's is a number, and Perplexity's an object. */
  cost?: number | { total_cost?: number } | null;
  /** With the user's own key, OpenRouter's `cost` is only its fee. */
  is_byok?: boolean;
  cost_details?: { upstream_inference_cost?: number | null } | null;
}

interface ContentPart {
  type: string;
  text?: string;
  thinking?: { text?: string }[];
  image_url?: string | { url?: string };
}

/** One of OpenRouter's `reasoning_details`. */
export interface ReasoningDetail {
  type?: string;
  index?: number;
  text?: string | null;
  summary?: string | null;
  signature?: string | null;
  [field: string]: unknown;
}

interface Delta {
  content?: string | ContentPart[] | null;
  refusal?: string | null;
  reasoning_content?: unknown;
  reasoning?: unknown;
  reasoning_details?: ReasoningDetail[] | null;
  tool_calls?: ToolDelta[] | null;
  images?: ContentPart[] | null;
  annotations?: { type?: string; url_citation?: { url?: string; title?: string } }[] | null;
  audio?: { transcript?: string } | null;
  /** Groq's, for tools that it ran itself. */
  executed_tools?: unknown[] | null;
}

interface Chunk {
  choices?: { index?: number; delta?: Delta; message?: Delta; finish_reason?: string | null }[] | null;
  usage?: WireUsage | null;
  x_groq?: { usage?: WireUsage };
  /** llama-server's. */
  timings?: { cache_n?: number };
  citations?: string[] | null;
  search_results?: { url?: string; title?: string }[] | null;
}

const finishReasons: Record<string, FinishReason> = {
  length: "length",
  max_tokens: "length",
  model_length: "length",
  content_filter: "content_filter",
};

/** Reads a streamed chat completion. It is written here because the SDK misreads one real stream in ten. */
export async function readChatReply(
  endpoint: Endpoint,
  response: IncomingMessage,
  { output }: ModelRequest,
  exchange: Exchange,
): Promise<RawResult> {
  const calls = new ToolCallAssembler();
  const extras = new ReplyExtras(exchange);
  const details: ReasoningDetail[] = [];
  const hold = limitHeld(endpoint);
  let usage: WireUsage | undefined;
  let cacheHits: number | undefined;
  let finish: string | undefined;

  function onChunk(chunk: Chunk, source: string): void {
    usage = chunk.usage ?? chunk.x_groq?.usage ?? usage;
    cacheHits = chunk.timings?.cache_n ?? cacheHits;
    if (chunk.citations ?? chunk.search_results) extras.citeInOrder(pagesOf(chunk));
    const choice = chunk.choices?.[0];
    if (!choice || choice.index) return;
    finish = choice.finish_reason || finish;
    // A server that ignores "stream" sends the whole message at once.
    const delta = choice.delta ?? choice.message;
    if (!delta) return;
    emitText(delta, exchange, extras);
    emitExtras(delta, exchange, extras);
    if (delta.tool_calls?.length || delta.reasoning_details?.length || delta.images?.length) hold(source);
    for (const detail of delta.reasoning_details ?? []) addDetail(details, detail);
    for (const piece of delta.tool_calls ?? []) {
      const json = piece.function?.arguments;
      if (!output) calls.add(piece);
      else if (json) exchange.emit({ type: "text", text: typeof json === "string" ? json : JSON.stringify(json) });
      exchange.progress();
    }
  }
  const done = await readPayloads(endpoint, response, onChunk, exchange.alive);
  if (!done && !finish) throw providerFailure(endpoint, "cut-off");
  if (finish === "error" || finish === "insufficient_system_resource")
    throw providerFailure(endpoint, "server-error", `it ended the reply with "${finish}"`);
  // Reasoning goes back only with the calls that it led to.
  if (details.length > 0 && calls.all.length > 0)
    exchange.emit({ type: "reasoning_end", providerData: { openrouter: { details } } });

  return {
    finishReason: finishReasons[finish ?? ""] ?? "stop",
    ...accountOf(usage ?? {}, cacheHits),
    warnings: extras.warnings,
    toolCalls: calls.all,
  };
}

function emitText(delta: Delta, { emit }: Exchange, extras: ReplyExtras): void {
  const { content, refusal, reasoning_content, reasoning, reasoning_details } = delta;
  // OpenRouter repeats the reasoning in reasoning_details, so those are shown only where they come alone.
  const thought =
    reasoning_content || reasoning || reasoning_details?.map(({ text, summary }) => text ?? summary ?? "").join("");
  if (thought && typeof thought === "string") emit({ type: "reasoning", text: thought });
  if (Array.isArray(content)) {
    for (const part of content) {
      if (part.thinking) for (const { text = "" } of part.thinking) emit({ type: "reasoning", text });
      else if (part.type === "text") emit({ type: "text", text: part.text ?? "" });
      else if (part.image_url) extras.image(imageUrlOf(part));
      else extras.notShown(partOfKind(part.type));
    }
  } else if (content && typeof content === "string") emit({ type: "text", text: content });
  if (refusal && typeof refusal === "string") emit({ type: "text", text: refusal });
}

function emitExtras(
  { images, annotations, audio, executed_tools }: Delta,
  { emit }: Exchange,
  extras: ReplyExtras,
): void {
  for (const image of images ?? []) extras.image(imageUrlOf(image));
  for (const { type, url_citation: page } of annotations ?? []) {
    if (page) extras.cite(page.url, page.title);
    // OpenRouter's "file" is only the text that it read from an attached PDF.
    else if (type !== "file") extras.notShown(partOfKind(type));
  }
  if (audio) extras.notShown("speech");
  if (audio?.transcript) emit({ type: "text", text: audio.transcript });
  if (executed_tools?.length) extras.notShown("the work of tools that its provider ran");
}

const imageUrlOf = ({ image_url: image }: ContentPart): string | undefined =>
  typeof image === "string" ? image : image?.url;

/** Perplexity numbers its `citations`, and gives their titles in `search_results`. */
function pagesOf({ citations, search_results: results }: Chunk): { url?: string; title?: string }[] {
  if (!citations?.length) return results ?? [];
  const titles = new Map(results?.map(({ url, title }) => [url, title]));
  return citations.map((url) => ({ url, title: titles.get(url) }));
}

/** Joins the pieces in which one block of reasoning is streamed. Its signature comes last. */
function addDetail(details: ReasoningDetail[], piece: ReasoningDetail): void {
  const last = details.at(-1);
  const field = piece.type === "reasoning.summary" ? "summary" : "text";
  const isSameBlock = last && last.type === piece.type && last.index === piece.index && !last.signature;
  if (!isSameBlock || piece.type === "reasoning.encrypted") return void details.push({ ...piece });
  last[field] = (last[field] ?? "") + (piece[field] ?? "");
  if (piece.signature) last.signature = piece.signature;
  last.format ??= piece.format;
}

function accountOf(usage: WireUsage, cacheHits: number | undefined): Pick<RawResult, "usage" | "billing"> {
  const { prompt_tokens, prompt_tokens_details: input, cost, is_byok, cost_details } = usage;
  const cached = input?.cached_tokens ?? usage.prompt_cache_hit_tokens ?? usage.cached_tokens ?? cacheHits;
  const charged = typeof cost === "number" ? cost : cost?.total_cost;
  const upstream = (is_byok && cost_details?.upstream_inference_cost) || 0;
  return {
    usage: usageOf(prompt_tokens, outputTokens(usage), cached),
    billing: {
      cacheWriteTokens: input?.cache_write_tokens,
      costUsd: typeof charged === "number" ? charged + upstream : undefined,
    },
  };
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
