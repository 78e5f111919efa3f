import type { Part } from "./part";

/**
 * The one shape of a message between the database and the prompt. A stored row is a `Message` with more fields, and
 * advisors are given a list of these.
 */
export interface Message {
  role: "user" | "assistant";
  parts: Part[];
  /**
   * Marks an instruction that Parlor itself sends in the user role. It is part of the turn before, and never stored.
   */
  cue?: boolean;
  /** Absent for a message that is not stored. */
  createdAt?: Date | string;
}

export const textMessage = (role: Message["role"], text: string): Message => ({
  role,
  parts: [{ type: "text", text }],
});
