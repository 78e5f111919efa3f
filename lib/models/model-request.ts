import type { LanguageModelV4Prompt } from "@ai-sdk/provider";
import type { Layer } from "@/lib/base/domain/extraction";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Activity } from "@/lib/base/message/activity";
import type { FinishReason, Usage, Warning } from "@/lib/base/message/outcome";
import type { Part, ProviderData } from "@/lib/base/message/part";

export type Prompt = LanguageModelV4Prompt;

/** A tool as it is described to a model. */
export interface ToolDefinition {
  name: string;
  description?: string;
  /** A JSON Schema of the arguments. */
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

/** One request to a model, independent of the protocol. */
export interface ModelRequest {
  /** Absent for a free-text reply. */
  output?: OutputFormat;
  prompt: Prompt;
  options: ModelOptions;
  tools: ToolDefinition[];
  /** Forces a call to one of `tools`. Ollama has no such option, and ignores this. */
  mustCall?: boolean;
  /** Forbids calling any of `tools`. A protocol that cannot say so is given none. */
  mustNotCall?: boolean;
  /** Lets the provider search the web. Only for a protocol that `searchesWeb`. */
  webSearch?: boolean;
  /** Whether later requests will begin as this one does, so that it pays to have the provider cache it. */
  reusable?: boolean;
  /** The names of the protocol's workarounds to apply. */
  workarounds?: string[];
}

/** What a provider says of a call's cost, beyond its usage. */
export interface Billing {
  /** The part of the input that was written to the provider's cache. */
  cacheWriteTokens?: number;
  /** The part of the output that is images. */
  imageOutputTokens?: number;
  costUsd?: number;
}

/** How a model call ended. The reply itself has gone to `Exchange.emit`. */
export interface ModelResult {
  finishReason: FinishReason;
  usage: Usage;
  billing?: Billing;
  warnings: Warning[];
  /** The names of tools whose arguments were not a complete JSON object. Such a call is not emitted. */
  malformed?: string[];
  citations?: Citation[];
}

/** A provider's note that a page backs some of its text. */
export interface Citation {
  url: string;
  /** The text that it backs. */
  text: string;
}

/** A tool call as the provider sent it, before its arguments have been validated. */
export interface RawToolCall {
  /** Undefined if the provider gave none. Parlor then generates one. */
  id: string | undefined;
  name: string;
  /** JSON text, or an already parsed value. */
  arguments: unknown;
  providerData?: ProviderData;
}

/** A request as it is sent to the provider, with its secrets redacted. */
export interface WireRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
}

/**
 * The callbacks through which a protocol streams one reply. They are plain callbacks because a web stream for each
 * layer would cost more CPU than everything else together.
 */
export interface Exchange {
  signal: AbortSignal;
  /** Called synchronously with each part, in order, as it arrives. A file is an attachment with its `data`. */
  emit(part: Part): void;
  /** Called just before each request is sent, retries included. */
  onSend?(request: WireRequest): void;
  /** The prompt holds marks in place of its files' bytes. `sendRequest` needs this to put them in. */
  media?: { expand(body: string): Promise<string | Buffer[]> };
  /** Whose call it is, for an engine that serves callers in turn. */
  callerId?: string;
  /**
   * Called when the built-in engine queues the call, loads the model, evaluates the prompt or starts writing, and when
   * a call of a tool proves long.
   */
  onActivity?(activity: Activity): void;
  /** The model made progress that is not a part yet, such as a piece of a tool's arguments. */
  progress(): void;
  /** The provider sent something, if only a ping. */
  alive(): void;
}

/** The callbacks that a caller of the model layer gives. */
export type Listener = Omit<Exchange, "progress" | "alive">;

/** What a protocol makes of a reply. Its text and reasoning have been emitted by then; its tool calls have not. */
export interface RawResult extends ModelResult {
  toolCalls: RawToolCall[];
}

/** Whether texts are search queries or documents. Some models need a different prefix for each. */
export type EmbeddingKind = "question" | "passage";

/** A request for the vectors of some texts. */
export interface EmbeddingRequest {
  input: string[];
  /** Without it, no prefix is added. */
  kind?: EmbeddingKind;
  /** The length that the vectors should have, if the model can shorten them. */
  dimensions?: number;
  /** Whose request it is, for the built-in engine's fair queue. */
  callerId: string;
  /** The timeout for a remote provider. The built-in engine has its own, which excludes the wait for free cores. */
  limitMs: number;
  signal: AbortSignal;
}

/** The answer to an `EmbeddingRequest`. */
export interface Embeddings {
  /** One for each text, in their order. */
  vectors: Float32Array[];
  /** The input tokens of all texts together. Undefined if the provider does not report them. */
  tokens: number | undefined;
}
