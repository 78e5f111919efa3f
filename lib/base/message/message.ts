import type { Part } from "./part";

/**
 * The one shape of a message between the database and the prompt. A stored row is a `Message` with more fields, and
 * advisors are given a list of these.
 */
export interface Message {
  role: "user" | "assistant";
  parts: Part[];
  /** Parlor's own word to the model, in the user's role. It belongs to the turn before it, and is never stored. */
  cue?: boolean;
}

export const textMessage = (role: Message["role"], text: string): Message => ({
  role,
  parts: [{ type: "text", text }],
});
