import type { ReplyLog } from "@/lib/base/message/reply-log";
import type { ReplyUpdate } from "@/lib/base/message/reply-update";
import { Hub, type HubMessage, type TabMessage } from "./hub";

type Notice = Exclude<HubMessage, { type: "reply" }>;

const followed = new Map<string, { log: ReplyLog; listener: (news: ReplyUpdate) => void }>();
const watchers = new Set<(notice: Notice) => void>();
let send: ((message: TabMessage) => void) | undefined;

function receive(message: HubMessage): void {
  if (message.type !== "reply") return watchers.forEach((watcher) => watcher(message));
  const follower = followed.get(message.runId);
  if (!follower) return;
  const wasAppended = follower.log.appendAt(message.position, message.parts);
  if (wasAppended) follower.listener(message);
}

function announce(): void {
  if (!send) connect();
  send?.(Object.fromEntries([...followed].map(([runId, { log }]) => [runId, log.length])));
}

function connect(): void {
  addEventListener("pagehide", () => send?.(null));
  addEventListener("pageshow", ({ persisted }) => persisted && announce());
  try {
    const worker = new SharedWorker(new URL("./hub-worker.ts", import.meta.url));
    worker.port.onmessage = ({ data }: MessageEvent<HubMessage>) => receive(data);
    worker.onerror = connectWithoutWorker;
    send = (message) => worker.port.postMessage(message);
  } catch {
    connectWithoutWorker();
  }
}

/** With no shared worker, a tab has its own hub, and gives up its connections while it is hidden. */
function connectWithoutWorker(): void {
  const hub = new Hub();
  const tab = { postMessage: receive };
  send = (message) => hub.receive(tab, document.hidden ? null : message);
  document.addEventListener("visibilitychange", announce);
  announce();
}

/**
 * Appends a run's new parts to `log`, resuming after any loss of the network, and calls `listener` after each append.
 * Returns a function that unsubscribes.
 */
export function followReply(runId: string, log: ReplyLog, listener: (news: ReplyUpdate) => void): () => void {
  followed.set(runId, { log, listener });
  announce();
  return () => {
    followed.delete(runId);
    announce();
  };
}

/** Calls `watcher` when the user's data changes or the server is unreachable. Returns a function that unsubscribes. */
export function watchServer(watcher: (notice: Notice) => void): () => void {
  watchers.add(watcher);
  if (!send) announce();
  return () => watchers.delete(watcher);
}
