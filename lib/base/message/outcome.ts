import type { PromptState } from "./prompt-state";

/** How a reply ended, as messages and runs store it. Released shapes only ever gain optional fields. */

export type ReplyStatus = "streaming" | "waiting" | "complete" | "stopped" | "interrupted" | "failed";
export type FinishReason = "stop" | "length" | "content_filter" | "tool_calls" | "cancelled";

/** Token counts and their cost. Null means unknown, which is not the same as zero. */
export interface Usage {
  inputTokens: number | null;
  /** The part of `inputTokens` that the provider read from its cache. Absent from what 0.1.0 stored. */
  cachedInputTokens?: number | null;
  outputTokens: number | null;
  totalTokens: number | null;
  estimatedCostUsd: number | null;
}

/** A problem that did not stop the reply. `code` is for programs, and `message` for people. */
export interface Warning {
  code: string;
  message: string;
  /** The MCP server that the user can sign in to, to mend it. */
  signIn?: string;
}

/** A `ParlorError` as JSON. All of it may be shown to the caller. */
export interface Failure {
  code: string;
  message: string;
  details?: Record<string, unknown>;
}

/** What an advisor found. */
export type Finding = { advisor: string } & Record<string, unknown>;

/** How a run ended. Exactly one of `finishReason` and `error` is set. */
export interface Outcome {
  finishReason: FinishReason | null;
  error: Failure | null;
  usage: Usage;
  warnings: Warning[];
  findings?: Finding[];
  /** Null if no token arrived, or the time is unknown. */
  firstTokenMs: number | null;
  durationMs: number | null;
  /** Only for a reply in a conversation. */
  prompt?: PromptState;
}
