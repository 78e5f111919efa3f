export const eventNames = ["task.completed", "task.failed", "task.cancelled", "schedule.paused"] as const;

export type EventName = (typeof eventNames)[number];
