import { slot } from "@/lib/base/process/slot";

/** Live events between the parts of a process, and between instances. Any may be lost: the database is the truth. */
export interface Bus {
  publish(channel: string, message: unknown): void;
  subscribe<Message>(channel: string, listener: (message: Message) => void): () => void;
  /** Whether events reach other instances: `none` is by choice, `down` is an outage. */
  link(): "none" | "ok" | "down";
  /** Leaves a value in Redis until a time. With no Redis in reach, nothing is kept and nothing found. */
  remember(name: string, value: unknown, until: Date): void;
  recall<Value>(name: string): Promise<Value | undefined>;
  close(): void;
}

export const busSlot = slot<Bus>("bus");
export const bus = busSlot.get;
