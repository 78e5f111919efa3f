import type { Tables } from "@/db/schema";

export type RunRow = Tables["runs"]["$inferSelect"];

/** What identifies a run and its owner. It never changes. */
export type RunInfo = Pick<
  RunRow,
  | "id"
  | "userId"
  | "workspaceId"
  | "conversationId"
  | "messageId"
  | "requestId"
  | "model"
  | "caller"
  | "keyId"
  | "taskId"
  | "step"
  | "purpose"
>;
