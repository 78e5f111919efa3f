import { sizeOf } from "@/lib/base/message/reply-log";
import type { ReplyUpdate } from "@/lib/base/message/reply-update";

/** A tab's whole subscription, sent on every change: its log position in each run by run id, or null when it leaves. */
export type TabMessage = Record<string, number> | null;
/** What the hub sends to tabs. A `change` with a null `conversationId` means that anything may have changed. */
export type HubMessage =
  ({ type: "reply" } & ReplyUpdate) | { type: "change"; conversationId: string | null } | { type: "offline" };

/** A browser tab as the hub sees it: a MessagePort, or a plain object where there is no shared worker. */
export interface Tab {
  postMessage(message: HubMessage): void;
}

const RECONNECT_MS = 1000;
// The server pings after 15 s of silence, so a longer silence means that the connection dropped without an error.
const SILENCE_MS = 35_000;

/** An EventSource that reconnects after any failure. `url` is called for each attempt; undefined means stay closed. */
class Connection {
  private source: EventSource | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly url: () => string | undefined,
    private readonly onMessage: (message: HubMessage) => void,
  ) {}

  readonly open = (): void => {
    clearTimeout(this.timer);
    this.source?.close();
    const url = this.url();
    if (!url) return;
    const source = new EventSource(url);
    this.source = source;
    let hasReceived = false;
    this.openIn(SILENCE_MS);
    for (const type of ["reply", "change", "ping"]) {
      source.addEventListener(type, ({ data }: MessageEvent<string>) => {
        hasReceived = true;
        this.openIn(SILENCE_MS);
        if (type !== "ping") this.onMessage(JSON.parse(data) as HubMessage);
      });
    }
    source.addEventListener("error", () => {
      source.close();
      if (!hasReceived) this.onMessage({ type: "offline" });
      this.openIn(hasReceived ? RECONNECT_MS / 10 : RECONNECT_MS);
    });
  };

  private openIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.open, ms);
  }
}

/** Serves any number of tabs from two connections. Over HTTP/1.1 a browser allows six for all tabs together. */
export class Hub {
  private readonly tabs = new Map<Tab, Map<string, number>>();

  private readonly changes = new Connection(
    () => (this.tabs.size > 0 ? `${location.origin}/api/page/changes` : undefined),
    (message) => this.tabs.forEach((_runs, tab) => tab.postMessage(message)),
  );

  private readonly replies = new Connection(
    () => {
      // Sorted by descending position, so for a run that several tabs follow, the Map keeps the earliest.
      const earliest = new Map(
        [...this.tabs.values()].flatMap((runs) => [...runs]).sort((first, second) => second[1] - first[1]),
      );
      const query = [...earliest].slice(-100).map(([runId, position]) => `run=${runId}:${position}`);
      return query.length > 0 ? `${location.origin}/api/page/replies?${query.join("&")}` : undefined;
    },
    (message) => message.type === "reply" && this.forward(message),
  );

  receive(tab: Tab, message: TabMessage): void {
    const before = this.tabs.get(tab);
    if (message) this.tabs.set(tab, new Map(Object.entries(message)));
    else this.tabs.delete(tab);
    const tabJoined = message !== null && !before;
    const firstTabJoined = tabJoined && this.tabs.size === 1;
    const lastTabLeft = !message && this.tabs.size === 0;
    const runsChanged = [...(before?.keys() ?? [])].join() !== Object.keys(message ?? {}).join();
    // A tab that joins an open connection has missed any changes since its page was rendered.
    if (tabJoined && !firstTabJoined) tab.postMessage({ type: "change", conversationId: null });
    // With no tabs or no runs left, `open` only closes the connection.
    if (firstTabJoined || lastTabLeft) this.changes.open();
    if (runsChanged) this.replies.open();
  }

  private forward(news: HubMessage & ReplyUpdate): void {
    const end = news.parts.reduce((position, part) => position + sizeOf(part), news.position);
    for (const [tab, runs] of this.tabs) {
      const position = runs.get(news.runId);
      if (position === undefined) continue;
      runs.set(news.runId, Math.max(position, end));
      if (news.ended) runs.delete(news.runId);
      tab.postMessage(news);
    }
    if (news.ended) this.replies.open();
  }
}
