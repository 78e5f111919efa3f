/** What the server and the engine's process say to each other. The engine works on one request at a time. */
import type { Thinking } from "@/lib/models/protocol-kit/template-thinking";
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { ToolDefinition } from "@/lib/models/model-request";
import type { PlainMessage } from "@/lib/models/prompts/plain-messages";

export type ModelKind = "chat" | "embedding";

/** A model's metadata, from its GGUF header. It is read once, when the model is added. */
export interface ModelFacts {
  kind: ModelKind;
  /** The number of weights. */
  parameters: number;
  /** The context window that the model was trained with, in tokens. */
  trainedContext: number;
  weightBytes: number;
  /** A window of N tokens takes `fixedBytes + N * bytesPerToken`. */
  fixedBytes: number;
  bytesPerToken: number;
  /** This machine's dedicated video memory. Unified memory is not counted. */
  videoBytes: number;
  /** Whether the model's chat template supports tools. */
  tools: boolean;
  /** Absent for a model that an earlier version has inspected. */
  thinking?: Thinking;
}

/** What the engine needs to load a model. */
export interface LoadOptions {
  file: string;
  kind: ModelKind;
  contextSize: number;
  /** How many conversations keep a KV cache. Each takes the memory of a whole window. */
  sequences: number;
  /** Undefined: the engine adapts to the number of free cores. */
  threads: number | undefined;
  gpu: boolean;
}

/** A request for one reply from the loaded chat model. */
export interface ChatRequest {
  /** If the last message is the assistant's, the model continues it. */
  messages: PlainMessage[];
  tools: ToolDefinition[];
  /** Forces a call to one of `tools`. */
  mustCall?: boolean;
  /** A JSON Schema that constrains the reply, by way of a grammar. */
  schema?: Record<string, unknown>;
  options: Omit<ModelOptions, "providerOptions"> & { minP?: number; repeatPenalty?: number };
}

/** How a reply ended. Its text and reasoning have already been sent as `EngineEvent`s. */
export interface ChatResult {
  finishReason: "stop" | "length";
  inputTokens: number;
  /** The part of `inputTokens` that was already in the KV cache. */
  cachedTokens: number;
  outputTokens: number;
  toolCalls: { name: string; arguments: unknown }[];
}

/** The input and output of each call that the engine's process takes. */
export interface EngineCalls {
  install: { input: { gpu: boolean }; output: null };
  inspect: { input: { file: string; gpu: boolean }; output: ModelFacts };
  load: { input: LoadOptions; output: { contextSize: number; gpu: string | false } };
  chat: { input: ChatRequest; output: ChatResult };
  embed: { input: { text: string }; output: { vector: number[]; tokens: number } };
}

export type CallName = keyof EngineCalls;

export type ToEngine =
  { [Name in CallName]: { type: Name; input: EngineCalls[Name]["input"] } }[CallName] | { type: "stop" };

export type EngineEvent =
  | { type: "text" | "reasoning"; text: string }
  | { type: "reading"; percent: number }
  /** A token that is no text, such as one of a tool's arguments. */
  | { type: "progress" };

export type EngineFault =
  "install" | "unsupported-system" | "not-a-model" | "too-large" | "too-long" | "schema" | "other";

export type FromEngine =
  EngineEvent | { type: "done"; output: unknown } | { type: "failed"; fault: EngineFault; detail: string };
