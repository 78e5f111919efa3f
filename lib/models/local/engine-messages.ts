/** What the server and the engine's process say to each other. The engine works on one request at a time. */
import type { ModelOptions } from "@/lib/base/domain/steering";
import type { ToolDefinition } from "@/lib/models/model-request";
import type { PlainMessage } from "@/lib/models/prompts/plain-messages";

export type ModelKind = "chat" | "embedding";

/** What a GGUF file says of itself. It is read once, when the model is added. */
export interface ModelFacts {
  kind: ModelKind;
  parameters: number;
  trainedContext: number;
  weightBytes: number;
  /** A window of N tokens takes `fixedBytes + N * bytesPerToken`. */
  fixedBytes: number;
  bytesPerToken: number;
  /** The memory of this machine's graphics cards, where it is not the main memory. */
  videoBytes: number;
  /** Whether its chat template has a place for tools. */
  tools: boolean;
}

export interface LoadOptions {
  file: string;
  kind: ModelKind;
  contextSize: number;
  /** How many conversations stay read. Each has a whole window. */
  sequences: number;
  threads: number | undefined;
  gpu: boolean;
}

export interface ChatRequest {
  /** Where the last one is the assistant's, the model goes on with it. */
  messages: PlainMessage[];
  tools: ToolDefinition[];
  mustCall?: boolean;
  schema?: Record<string, unknown>;
  options: Omit<ModelOptions, "providerOptions"> & { minP?: number; repeatPenalty?: number };
}

export interface ChatResult {
  finishReason: "stop" | "length";
  inputTokens: number;
  /** The part of `inputTokens` that it had read before. */
  cachedTokens: number;
  outputTokens: number;
  toolCalls: { name: string; arguments: unknown }[];
}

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
