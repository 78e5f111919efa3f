import type { LanguageModelV4Prompt } from "@ai-sdk/provider";
import type { Layer } from "@/lib/base/domain/extraction";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Activity } from "@/lib/base/message/activity";
import type { FinishReason, Usage, Warning } from "@/lib/base/message/outcome";
import type { Part, ProviderData } from "@/lib/base/message/part";

export type Prompt = LanguageModelV4Prompt;

export interface ToolDefinition {
  name: string;
  description?: string;
  parameters: Record<string, unknown>;
}

/** How a reply is held to a schema. Whatever the layer, the JSON arrives as text, exactly as the model wrote it. */
export interface OutputFormat {
  layer: Layer;
  /** In a form that the provider takes for this layer. */
  schema: Record<string, unknown>;
  /** Whether the schema keeps to OpenAI's rules for strict mode. */
  strict: boolean;
}

export const ANSWER_TOOL = { name: "answer", description: "Gives the answer as structured data." };

export interface ModelRequest {
  output?: OutputFormat;
  prompt: Prompt;
  options: ModelOptions;
  tools: ToolDefinition[];
  /** Ollama has no way to be told this. */
  mustCall?: boolean;
}

export interface ModelResult {
  finishReason: FinishReason;
  usage: Usage;
  warnings: Warning[];
  /** The tools that were called with arguments that are no whole JSON object. Such a call is not emitted. */
  malformed?: string[];
}

/** A tool call as the provider sent it, before anybody knows whether its arguments are whole. */
export interface RawToolCall {
  id: string | undefined;
  name: string;
  arguments: unknown;
  providerData?: ProviderData;
}

/** A request as it leaves, without its secrets. */
export interface WireRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
}

/** Plain callbacks carry a reply: a web stream for each layer would cost more CPU than all the rest. */
export interface Exchange {
  signal: AbortSignal;
  emit(part: Part): void;
  onSend?(request: WireRequest): void;
  /** Whose call it is, for an engine that serves callers in turn. */
  callerId?: string;
  onActivity?(activity: Activity): void;
  /** The model made progress that is not a part yet, such as a piece of a tool's arguments. */
  progress(): void;
}

/** What a protocol makes of a reply. Its text and reasoning have been emitted by then; its tool calls have not. */
export interface RawResult extends ModelResult {
  toolCalls: RawToolCall[];
}

export interface EmbeddingRequest {
  input: string[];
  kind: "question" | "passage";
  callerId: string;
  /** For a server. The built-in engine has a limit of its own, which leaves out the wait for its turn. */
  limitMs: number;
  signal: AbortSignal;
}

export interface Embeddings {
  /** One for each text, in their order. */
  vectors: Float32Array[];
  tokens: number | undefined;
}
