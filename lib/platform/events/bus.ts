import { slot } from "@/lib/base/process/slot";

/**
 * Publish/subscribe within a process and between instances. Events can be lost: the database is the source of truth.
 */
export interface Bus {
  /** Calls this process's listeners synchronously. Other instances get the message as JSON. */
  publish(channel: string, message: unknown): void;
  /** Returns the function that unsubscribes. Call it only once. */
  subscribe<Message>(channel: string, listener: (message: Message) => void): () => void;
  /** Whether events reach other instances: `none` if no Redis is configured, `down` during an outage. */
  link(): "none" | "ok" | "down";
  /** Caches a value in Redis until the given time. Does nothing without a reachable Redis. */
  remember(name: string, value: unknown, until: Date): void;
  /** Reads what `remember` cached. Undefined if there is nothing, or Redis is absent, down or slow. */
  recall<Value>(name: string): Promise<Value | undefined>;
  close(): void;
}

export const busSlot = slot<Bus>("bus");
export const bus = busSlot.get;
