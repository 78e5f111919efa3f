import { useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { queryClient, refetch } from "@/components/kit/api/query-client";
import { valueOrThrow } from "@/components/kit/api/result";
import type { QueryOf } from "@/components/kit/api/routes";
import { watchServer } from "@/components/kit/live/live-link";
import type { Failure } from "@/lib/base/message/outcome";
import { isUnderWay } from "@/lib/base/message/parts";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";
import { EMPTY_THREAD, isContiguous, type LoadedThread, mergeThread } from "./merge-thread";

type MessageRange = QueryOf<"GET /page/threads/{id}">;

/** Most changes touch only the last turn. */
const LATEST: MessageRange = { limit: 4 };

/** One conversation's entry in the query cache, and the ways in which it changes. */
export class ThreadQuery {
  readonly queryKey: string[];
  /** Counts the updates from actions. A read that overlaps one may be older than it, and is repeated. */
  private accepted = 0;

  constructor(
    readonly id: string,
    readonly first: LoadedThread,
  ) {
    this.queryKey = ["/page/threads", id];
  }

  get held(): LoadedThread {
    return queryClient().getQueryData<LoadedThread>(this.queryKey) ?? this.first;
  }

  /** Whether this conversation is on the screen. */
  get isShown(): boolean {
    return Boolean(queryClient().getQueryCache().find({ queryKey: this.queryKey })?.getObserversCount());
  }

  refresh(): void {
    void refetch(this.queryKey);
  }

  /** Fetches the end of the conversation, and returns the loaded messages with it merged in. */
  async readLatest(): Promise<LoadedThread> {
    const { accepted } = this;
    let thread = await valueOrThrow(this.read(this.held.messages.length > 0 ? LATEST : {}));
    // The end is not loaded because the user is reading far above it, so leave the messages as they are.
    if (this.held.later) {
      if (accepted !== this.accepted) return this.readLatest();
      const underWayBelow = [...thread.messages, ...thread.rivals].filter(({ status }) => isUnderWay(status));
      return { ...this.held, conversation: thread.conversation, queued: thread.queued, underWayBelow };
    }
    if (!isContiguous(this.held, thread)) thread = await valueOrThrow(this.read({}));
    return accepted === this.accepted ? mergeThread(this.held, thread) : this.readLatest();
  }

  /** Merges in the messages that a server action returned. */
  accept(thread: Thread): void {
    this.accepted++;
    const leavesGap = !isContiguous(this.held, thread) && thread.messages.length <= 2;
    this.change(mergeThread(this.held, thread));
    if (leavesGap) void this.showMore("earlier");
  }

  /** Takes settings that the server has just saved. */
  acceptSettings(settings: Thread["conversation"]["settings"]): void {
    const { conversation } = this.held;
    this.accepted++;
    this.change({ conversation: conversation && { ...conversation, settings } });
  }

  /** Records what the page knows of a message before it is read again, such as the end of a reply that it followed. */
  amend(id: string, fields: Partial<ThreadMessage>): void {
    const amend = (message: ThreadMessage): ThreadMessage => (message.id === id ? { ...message, ...fields } : message);
    this.change({ messages: this.held.messages.map(amend), rivals: this.held.rivals.map(amend) });
  }

  /** Loads more messages. Returns the failure, if there is one. */
  async showMore(where: "earlier" | "later" | "latest"): Promise<Failure | undefined> {
    const { accepted } = this;
    const first = this.held.messages[0]?.id;
    const last = this.held.messages.at(-1)?.id;
    const { value, failure } = await this.read(
      { earlier: { before: first }, later: { around: last }, latest: {} }[where],
    );
    if (!value) return failure;
    // What was read may be older than an action's answer that has come meanwhile, and must not replace that.
    const isOvertaken = where !== "earlier" && accepted !== this.accepted;
    if (isOvertaken) return where === "latest" ? this.showMore(where) : undefined;
    if (where !== "earlier") this.accept(value);
    else if (this.held.messages[0]?.id === first) this.change({ messages: [...value.messages, ...this.held.messages] });
    return undefined;
  }

  private read(query: MessageRange): Promise<Result<Thread>> {
    return callApi("GET /page/threads/{id}", { params: { id: this.id }, query });
  }

  private change(fields: Partial<LoadedThread>): void {
    queryClient().setQueryData<LoadedThread>(this.queryKey, { ...this.held, ...fields });
  }
}

/** A conversation, kept up to date once it is `saved`. `failure` is set if it is gone, or none of it could be read. */
export function useThread(
  id: string,
  saved: boolean,
  initial: Thread | undefined,
): LoadedThread & { thread: ThreadQuery; failure?: Failure } {
  const [thread] = useState(() => new ThreadQuery(id, initial ?? EMPTY_THREAD));
  // Refetch on mounting despite the server's render, because the router may have restored that page from its cache.
  const { data, error } = useQuery({
    queryKey: thread.queryKey,
    queryFn: () => thread.readLatest(),
    initialData: thread.first,
    enabled: saved,
    structuralSharing: false,
  });
  useEffect(
    () =>
      watchServer((notice) => {
        const mayHaveChanged = notice.type === "change" && (notice.conversationId ?? id) === id;
        if (mayHaveChanged) thread.refresh();
      }),
    [thread, id],
  );
  const isLost = error && (error.code === "NOT_FOUND" || !data.conversation);
  return { ...data, thread, failure: isLost ? error : undefined };
}
