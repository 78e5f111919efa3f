export type TaskStatus = "queued" | "processing" | "completed" | "failed" | "cancelled";
