import type { Failure, FinishReason, Usage } from "@/lib/base/message/outcome";

/** The JSON that records a request to a model. Released shapes only ever gain optional fields. */

/** The timing, usage and outcome of one request to a model. */
export interface RequestResult {
  /** Counts the model's turns within the run, from 1. A retry has the same step as the request that it repeats. */
  step: number;
  /** An ISO 8601 time. */
  sentAt: string;
  /** The length of the run's `ReplyLog` when the request was sent. */
  position?: number;
  /** Measured from `sentAt`. Null if no token has arrived. */
  firstTokenMs: number | null;
  /** Null while the request is in flight. */
  durationMs: number | null;
  usage: Usage;
  /** Parlor's estimate, where the provider reported no usage. While the request is in flight, of the prompt alone. */
  estimate?: Usage;
  finishReason: FinishReason | null;
  error: Failure | null;
}

/** The part of a request's record that is stored on the run's row. The rest is a text in `record_chunks`. */
export interface RequestStub extends RequestResult {
  /** The hash of that text's root chunk. */
  root: string;
}

export type SettingLevel = "request" | "conversation" | "project" | "persona" | "user" | "model" | "installation";

/** What one advisor changed in the prompt. */
export interface AdvisorNote {
  name: string;
  /** The level of settings at which the advisor was configured. */
  source: SettingLevel;
  /** The texts that the advisor added to the system message. */
  added: string[];
  /** Whether the advisor changed or removed existing texts of the system message. */
  changedSystem: boolean;
  messages: { added: number; changed: number; leftOut: number };
  /** With `tools`, the names of the options and tools that the advisor set, changed or removed. */
  options: string[];
  tools: string[];
}

/** How a request used the context window. The `messages…` fields count messages; the others are estimated tokens. */
export interface WindowUse {
  contextSize: number;
  /** Kept free for the reply. */
  reserved: number;
  system: number;
  tools: number;
  /** The earlier turns that were sent. */
  history: number;
  /** The newest turn, with its examples. */
  newest: number;
  messagesSent: number;
  messagesLeftOut: number;
  /** How many of `messagesLeftOut` a summary covers. */
  messagesSummarized: number;
  /** The factor by which the estimates were raised, to agree with the provider's earlier counts. Absent: 1. */
  tokenScale?: number;
}

export const reuseBreaks = ["first", "model", "tools", "cut", "summary", "system", "history", "last-turn"] as const;

/** How much of a prompt is the start of the request before it, which a provider's cache need not read again. */
export interface Reuse {
  /** An estimate. */
  sharedTokens: number;
  /** The first thing that differs. Null if the whole of that request begins this one. */
  brokenBy: (typeof reuseBreaks)[number] | null;
}

/** How a request was put together: where its system message and options came from, and what fit the window. */
export interface Preparation {
  /** The parts of the system message, in order. `source` may also be `advisor:NAME`. */
  system: { source: string; tokens: number }[];
  options: { name: string; value: unknown; source: string }[];
  advisors: AdvisorNote[];
  window: WindowUse;
  /** Absent where the request before is unknown. */
  reuse?: Reuse;
  preparationMs: number;
}
