import type { LanguageModelV4Prompt } from "@ai-sdk/provider";
import type { Layer } from "@/lib/base/domain/extraction";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Activity } from "@/lib/base/message/activity";
import type { FinishReason, Usage, Warning } from "@/lib/base/message/outcome";
import type { Part, ProviderData } from "@/lib/base/message/part";

export type Protocol = "chat-completions" | "responses" | "anthropic" | "google" | "ollama" | "local" | "demo";

/** Where a provider is and how to be let in. Never send one to the page or the log. */
export interface Endpoint {
  id: string;
  name: string;
  preset: string;
  protocol: Protocol;
  baseUrl: string;
  apiKey: string | undefined;
  headers: Record<string, string>;
  /** A local server may have to load the model before its first token. */
  local: boolean;
}

export interface Model {
  /** `provider/name` */
  id: string;
  name: string;
  endpoint: Endpoint;
  contextSize: number;
  /** How many weights it has. Only servers on the user's own hardware say. */
  parameters?: number;
  /** Whether an Ollama model's template leaves a last message of its own open. */
  continues?: boolean;
  /** US dollars for a million tokens, if known. */
  price?: { input: number; output: number };
}

export type Prompt = LanguageModelV4Prompt;

export interface ToolDefinition {
  name: string;
  description?: string;
  parameters: Record<string, unknown>;
}

/** How a reply is held to a schema. Whatever the layer, the JSON arrives as text, exactly as the model wrote it. */
export interface Output {
  layer: Layer;
  /** In a form that the provider takes for this layer. */
  schema: Record<string, unknown>;
  /** Whether the schema keeps to OpenAI's rules for strict mode. */
  strict: boolean;
}

export const ANSWER_TOOL = { name: "answer", description: "Gives the answer as structured data." };

export interface ModelRequest {
  output?: Output;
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
  /** How long the provider's bytes may gather before the next read. Zero, or absent, unless the process is under load. */
  restMs?(): number;
  /** Whose call it is, for an engine that serves callers in turn. */
  callerId?: string;
  onActivity?(activity: Activity): void;
  /** The model made progress that is not a part yet, such as a piece of a tool's arguments. */
  progress(): void;
}

/** Sends one request in one protocol. Rejects with a ParlorError; the parts emitted until then still count. */
export type Speak = (
  model: Model,
  request: ModelRequest,
  exchange: Exchange,
) => Promise<ModelResult & { toolCalls: RawToolCall[] }>;
