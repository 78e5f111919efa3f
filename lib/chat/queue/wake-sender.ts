import type { Repeater } from "@/lib/base/process/repeat";
import { slot } from "@/lib/base/process/slot";

/** Set in a process that serves. A command has no sender, and leaves the queue to the server. */
export const queueSenderSlot = slot<Repeater>("sender of queued messages");

/** Looks for queued messages to send now, rather than at the next poll. */
export const wakeSender = (): void => queueSenderSlot.find()?.wake();
