import type { ConversationSettings, Summary } from "@/lib/base/domain/steering";
import type { Outcome, ReplyStatus } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";

/** A message as a file gives it. `key` is unique in its conversation, and the same in every export. */
export interface IncomingMessage {
  key: string;
  parentKey: string | undefined;
  role: "user" | "assistant";
  parts: Part[];
  createdAt?: Date;
  model?: string;
  status?: ReplyStatus;
  outcome?: Outcome;
  summary?: Summary;
  /** Keeps it even with no parts, as for a reply that failed before its first word. */
  keepEmpty?: boolean;
}

export interface IncomingConversation {
  /** The same in every export, and unlike any of another product. */
  key: string;
  title: string | undefined;
  titleSource?: "none" | "prompt" | "model" | "user";
  /** In any order. A message with no parts is left out, and its children move up. */
  messages: IncomingMessage[];
  /** With none, the newest leaf. */
  leafKey?: string;
  createdAt?: Date;
  updatedAt?: Date;
  model?: string;
  pinned?: boolean;
  archived?: boolean;
  folder?: string;
  settings?: ConversationSettings;
  /** The files that its messages name. `data` is base64; in a zip they lie beside it. */
  files?: { id: string; name: string; data?: string }[];
}

export interface Format {
  matches(value: Record<string, unknown>): boolean;
  /** Throws a BadConversation, or a ZodError, for one that cannot be read. */
  read(value: Record<string, unknown>): IncomingConversation;
}

export class BadConversation extends Error {}
