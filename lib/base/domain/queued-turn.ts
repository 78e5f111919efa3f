import type { Example } from "@/lib/base/message/part";
import type { RateLimit } from "./allowances";

/** All that is needed to send a message later, as its sender would have. Only ever gains optional fields. */
export interface QueuedTurn {
  text: string;
  fileIds?: string[];
  examples?: Example[];
  /** Absent: the conversation's model at the time of sending. */
  models?: string[];
  browser?: { timeZone?: string; language?: string };
  fromPage?: boolean;
  /** The API key that queued the message, and its limits. */
  via?: { keyId?: string | null; meter?: { limit?: RateLimit | null; endUserLimit?: RateLimit | null } };
}

/**
 * `waiting` is sent once the reply before it is complete. `due` is sent first, however that reply ends. `paused` stays,
 * and holds back those behind it.
 */
export type QueuedState = "waiting" | "due" | "paused";
