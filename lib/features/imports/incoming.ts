import type { Rating } from "@/lib/base/domain/rating";
import type { ConversationSettings, Summary } from "@/lib/base/domain/steering";
import type { Outcome, ReplyStatus } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";

/** A message read from an export file, in the form that all formats share. */
export interface IncomingMessage {
  /** Unique in its conversation, and the same in every export, so that a second import adds only what is new. */
  key: string;
  /** Undefined, or a key that no message has, makes this message a root. */
  parentKey: string | undefined;
  role: "user" | "assistant";
  parts: Part[];
  /** Defaults to the parent's time, or else the conversation's. */
  createdAt?: Date;
  model?: string;
  /** Defaults to "complete". */
  status?: ReplyStatus;
  outcome?: Outcome;
  summary?: Summary;
  rating?: Rating | null;
  /** The user wrote the text of this reply. */
  edited?: boolean;
  /** Keeps the message even if it has no parts, as for a reply that failed before its first word. */
  keepEmpty?: boolean;
}

/** A conversation read from an export file, before `settleTree` has checked and ordered its messages. */
export interface IncomingConversation {
  /** Identifies the conversation across exports, and never collides with a key of another product. */
  key: string;
  /** If missing or blank, a title is made from the first message that has text. */
  title: string | undefined;
  titleSource?: "none" | "prompt" | "model" | "user";
  /** In any order. A message with no parts is left out, and its children are attached to its parent. */
  messages: IncomingMessage[];
  /** The last message of the current branch. Defaults to the newest leaf. */
  leafKey?: string;
  createdAt?: Date;
  updatedAt?: Date;
  model?: string;
  pinned?: boolean;
  archived?: boolean;
  /** A folder's name. The folder is created if it is missing, unless the user is at the limit of folders. */
  folder?: string;
  settings?: ConversationSettings;
  /** The files that the messages refer to. `data` is base64, and is absent when the zip holds the file as an entry. */
  files?: { id: string; name: string; encoding?: string; data?: string }[];
}

/** The reader for one product's export format. */
export interface Format {
  /** Whether a top-level object of the file is a conversation in this format. Must not throw. */
  matches(value: Record<string, unknown>): boolean;
  /** Converts an object that `matches` accepted. Throws BadConversation or ZodError if it cannot be read. */
  read(value: Record<string, unknown>): IncomingConversation | Promise<IncomingConversation>;
}

/** Fails one conversation, not the whole import. The message is shown to the user as the reason. */
export class BadConversation extends Error {}
