import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { createId } from "@/lib/base/create-id";
import { log } from "@/lib/base/process/log";
import type { Bus } from "./bus";
import { createLocalBus } from "./local-bus";

const PING_MS = 2000;
const RECALL_MS = 50;
const ignore = (): void => undefined;

/**
 * Extends the local bus to other instances. While Redis is down nothing is queued: readers poll the database instead.
 * `namespace` separates installations that share a Redis, because pub/sub channels ignore the database number.
 */
export function createRedisBus(url: string, namespace: string): Bus {
  const local = createLocalBus();
  const sender = createId();
  const listeners = new Map<string, number>();
  const connect = (): Redis =>
    new Redis(url, {
      enableOfflineQueue: false,
      autoResubscribe: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: PING_MS,
      // With the pings below, this notices a Redis that hangs rather than closes.
      socketTimeout: PING_MS * 2,
      retryStrategy: (attempt) => Math.min(attempt * 200, 1000),
    });
  const publisher = connect();
  const subscriber = connect();
  const ready = (): boolean => publisher.status === "ready" && subscriber.status === "ready";

  let reported = false;
  for (const connection of [publisher, subscriber]) {
    connection.on("error", (error: NodeJS.ErrnoException) => {
      if (!reported)
        log().warn(
          { reason: error.code ?? error.message },
          "Redis is unavailable; live events come from the database until it returns",
        );
      reported = true;
    });
  }
  subscriber.on("ready", () => {
    if (reported) log().info("Redis is back");
    reported = false;
    for (const channel of listeners.keys()) subscriber.subscribe(namespace + channel).catch(ignore);
  });
  subscriber.on("message", (channel: string, text: string) => {
    if (!text.startsWith(sender)) local.publish(channel.slice(namespace.length), JSON.parse(text.slice(sender.length)));
  });
  const pinger = setInterval(
    () => [publisher, subscriber].forEach((connection) => connection.ping().catch(ignore)),
    PING_MS,
  ).unref();

  return {
    publish(channel, message) {
      local.publish(channel, message);
      if (publisher.status === "ready")
        publisher.publish(namespace + channel, sender + JSON.stringify(message)).catch(ignore);
    },
    subscribe(channel, listener) {
      const unsubscribe = local.subscribe(channel, listener);
      if (!listeners.has(channel)) subscriber.subscribe(namespace + channel).catch(ignore);
      listeners.set(channel, (listeners.get(channel) ?? 0) + 1);
      return () => {
        unsubscribe();
        const left = (listeners.get(channel) ?? 1) - 1;
        if (left > 0) return void listeners.set(channel, left);
        listeners.delete(channel);
        subscriber.unsubscribe(namespace + channel).catch(ignore);
      };
    },
    link: () => (ready() ? "ok" : "down"),
    remember(name, value, until) {
      publisher
        .set(namespace + name, JSON.stringify(value), "PX", Math.max(1, until.getTime() - Date.now()))
        .catch(ignore);
    },
    async recall(name) {
      const text = await Promise.race([publisher.get(namespace + name).catch(ignore), sleep(RECALL_MS)]);
      return text ? JSON.parse(text) : undefined;
    },
    close() {
      clearInterval(pinger);
      publisher.disconnect();
      subscriber.disconnect();
      local.close();
    },
  };
}
