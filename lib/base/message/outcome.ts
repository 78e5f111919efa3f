/** How a reply ended, as messages and runs store it. Released shapes only ever gain optional fields. */

export type ReplyStatus = "streaming" | "waiting" | "complete" | "stopped" | "interrupted" | "failed";
export type FinishReason = "stop" | "length" | "content_filter" | "tool_calls" | "cancelled";

export interface Usage {
  inputTokens: number | null;
  outputTokens: number | null;
  totalTokens: number | null;
  estimatedCostUsd: number | null;
}

export interface Warning {
  code: string;
  message: string;
}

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
  firstTokenMs: number | null;
  durationMs: number | null;
}
