import { sizeOf } from "@/lib/base/message/reply-log";
import type { ReplyNews } from "@/lib/base/message/reply-news";

/** A tab says all that it wants each time: the runs that it follows with its position in each, or null as it leaves. */
export type TabMessage = Record<string, number> | null;
/** A change with no conversation means that anything may have changed. */
export type HubMessage =
  ({ type: "reply" } & ReplyNews) | { type: "change"; conversationId: string | null } | { type: "offline" };

export interface Tab {
  postMessage(message: HubMessage): void;
}

const RECONNECT_MS = 1000;
// The server pings after 15 s of silence, so a longer one means that the network went without a word.
const SILENCE_MS = 35_000;

/** A stream that opens again after any failure, with the address that `url` then gives. */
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
    const source = (this.source = new EventSource(url));
    let heard = false;
    this.openIn(SILENCE_MS);
    for (const type of ["reply", "change", "ping"]) {
      source.addEventListener(type, ({ data }: MessageEvent<string>) => {
        heard = true;
        this.openIn(SILENCE_MS);
        if (type !== "ping") this.onMessage(JSON.parse(data) as HubMessage);
      });
    }
    source.addEventListener("error", () => {
      source.close();
      if (!heard) this.onMessage({ type: "offline" });
      this.openIn(heard ? RECONNECT_MS / 10 : RECONNECT_MS);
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
      const earliest = new Map(
        [...this.tabs.values()].flatMap((runs) => [...runs]).sort((first, second) => second[1] - first[1]),
      );
      const query = [...earliest].slice(-100).map(([runId, position]) => `run=${runId}:${position}`);
      return query.length > 0 ? `${location.origin}/api/page/replies?${query.join("&")}` : undefined;
    },
    (message) => message.type === "reply" && this.pass(message),
  );

  receive(tab: Tab, message: TabMessage): void {
    const before = this.tabs.get(tab);
    if (message) this.tabs.set(tab, new Map(Object.entries(message)));
    else this.tabs.delete(tab);
    // Whatever changed between the tab's first look and now is unknown to it.
    if (message && !before && this.tabs.size > 1) tab.postMessage({ type: "change", conversationId: null });
    if (message ? !before && this.tabs.size === 1 : this.tabs.size === 0) this.changes.open();
    if ([...(before?.keys() ?? [])].join() !== Object.keys(message ?? {}).join()) this.replies.open();
  }

  private pass(news: HubMessage & ReplyNews): void {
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
