import type { Tables } from "@/db/schema";
import type { TaskStatus } from "@/lib/base/domain/task";

export type TaskRow = Tables["tasks"]["$inferSelect"];

/** The statuses of a task that has not ended. */
export const OPEN: TaskStatus[] = ["queued", "processing"];
