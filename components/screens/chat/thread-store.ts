import { oneAtATime } from "@/components/kit/browser/one-at-a-time";
import { callApi } from "@/components/kit/browser/requests";
import { Store } from "@/components/kit/browser/store";
import type { Failure } from "@/lib/base/message/outcome";
import { isUnderWay } from "@/lib/base/message/parts";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";

interface State extends Omit<Thread, "conversation">, Partial<Pick<Thread, "conversation">> {
  /** Set when the conversation is gone, or none of it could be read. */
  failure?: Failure;
}

/** Most changes touch only the last turn. */
const LATEST = "?limit=4";

/** The stretch of one conversation that the page holds. */
export class ThreadStore extends Store<State> {
  private accepted = 0;

  constructor(
    readonly id: string,
    initial: Thread | undefined,
  ) {
    super(initial ?? { messages: [], rivals: [], later: false });
  }

  readonly refresh = oneAtATime(async () => {
    const { accepted } = this;
    let thread = await this.read(this.state.messages.length > 0 ? LATEST : "");
    // A reader who is far above the end stays there.
    if (thread && this.state.later) return this.set({ conversation: thread.conversation, failure: undefined });
    if (thread && !this.joins(thread)) thread = await this.read("");
    // An action has answered meanwhile, perhaps with something newer.
    if (accepted !== this.accepted) this.refresh();
    else if (thread) this.merge(thread);
  });

  /** Takes a stretch as an action returned it. */
  accept(thread: Thread): void {
    this.accepted++;
    const gap = !this.joins(thread) && thread.messages.length <= 2;
    this.merge(thread);
    if (gap) void this.showMore("earlier");
  }

  /** Takes settings that the server has just saved. */
  steer(settings: Thread["conversation"]["settings"]): void {
    this.accepted++;
    this.set({ conversation: this.state.conversation && { ...this.state.conversation, settings } });
  }

  /** Records the end of a reply that the page followed. */
  finish(id: string, fields: Pick<ThreadMessage, "status" | "outcome" | "parts">): void {
    const finish = (message: ThreadMessage): ThreadMessage => (message.id === id ? { ...message, ...fields } : message);
    this.set({ messages: this.state.messages.map(finish), rivals: this.state.rivals.map(finish) });
  }

  /** Returns the failure, if there is one. */
  async showMore(where: "earlier" | "later" | "latest"): Promise<Failure | undefined> {
    const first = this.state.messages[0]?.id;
    const last = this.state.messages.at(-1)?.id;
    const { value, failure } = await callApi<Thread>(
      `/page/threads/${this.id}?${{ earlier: `before=${first}`, later: `around=${last}`, latest: "" }[where]}`,
    );
    if (value && where !== "earlier") this.accept(value);
    else if (value && this.state.messages[0]?.id === first)
      this.set({ messages: [...value.messages, ...this.state.messages] });
    return failure;
  }

  private async read(query: string): Promise<Thread | undefined> {
    const { value, failure } = await callApi<Thread>(`/page/threads/${this.id}${query}`);
    if (failure && (failure.code === "NOT_FOUND" || !this.state.conversation)) this.set({ failure });
    return value;
  }

  private joins({ messages: [first] }: Thread): boolean {
    return !first?.parentId || this.state.messages.some(({ id }) => id === first.parentId || id === first.id);
  }

  private merge({ conversation, messages, rivals, later, summarizedId }: Thread): void {
    const held = this.state.messages;
    const above = held.slice(0, held.findIndex(({ id }) => id === messages[0]?.parentId) + 1);
    const byId = new Map([...held, ...this.state.rivals].map((message) => [message.id, message]));
    function reuse(message: ThreadMessage): ThreadMessage {
      const known = byId.get(message.id);
      // A reply that is under way gets its text from its run, and one that has ended never streams again.
      let kept = known && (known.status === message.status || isUnderWay(message.status)) ? known : message;
      if (kept.status !== message.status && isUnderWay(kept.status)) kept = { ...kept, status: message.status };
      return kept.versions.length === message.versions.length ? kept : { ...kept, versions: message.versions };
    }
    this.set({
      conversation,
      messages: [...above, ...messages.map(reuse)],
      rivals: rivals.map(reuse),
      later,
      summarizedId,
      failure: undefined,
    });
  }
}
