import type { Failure, FinishReason, Usage } from "@/lib/base/message/outcome";

/** The JSON that records a request to a model. Released shapes only ever gain optional fields. */

/** How a request went. */
export interface RequestResult {
  /** Counts the model's turns within the run, from 1. A request that is tried again has the same. */
  step: number;
  sentAt: string;
  /** How long the reply was when it was sent. */
  position?: number;
  firstTokenMs: number | null;
  durationMs: number | null;
  usage: Usage;
  /** Parlor's own count, where the provider gave none. While the request is under way, it is of the prompt alone. */
  estimate?: Usage;
  finishReason: FinishReason | null;
  error: Failure | null;
}

/** What a run holds of a request. The rest is a text in `record_chunks`. */
export interface RequestStub extends RequestResult {
  root: string;
}

export type SettingLevel = "request" | "conversation" | "persona" | "user" | "model" | "installation";

export interface AdvisorNote {
  name: string;
  source: SettingLevel;
  /** Texts that it put into the system message. */
  added: string[];
  /** Whether it changed the system message's texts or took any out. */
  changedSystem: boolean;
  messages: { added: number; changed: number; leftOut: number };
  /** The names of the options and tools that it set, changed or took out. */
  options: string[];
  tools: string[];
}

/** Estimated tokens, and messages. */
export interface WindowUse {
  contextSize: number;
  reserved: number;
  system: number;
  tools: number;
  history: number;
  newest: number;
  messagesSent: number;
  messagesLeftOut: number;
  /** Of those that were left out. */
  messagesSummarized: number;
}

/** Why a request was as it was. */
export interface Preparation {
  /** The parts of the system message, in order. A source is also `advisor:NAME`. */
  system: { source: string; tokens: number }[];
  options: { name: string; value: unknown; source: string }[];
  advisors: AdvisorNote[];
  window: WindowUse;
  preparationMs: number;
}
