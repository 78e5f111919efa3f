import { useMemo, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { redoReply, selectVersion, sendMessage, stopReply } from "@/app/actions/chat";
import { settle } from "@/components/browser/requests";
import type { Failure } from "@/db/schema/reply-types";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";
import { createId } from "@/lib/ids/create-id";
import type { ThreadStore } from "./thread-store";

export interface ReplyActions {
  redo(messageId: string, how: "retry" | "continue"): Promise<unknown>;
  select(messageId: string): Promise<unknown>;
  showEarlier(): Promise<unknown>;
  finish: ThreadStore["finish"];
}

interface ChatActions {
  /** The message that is on its way to the server. */
  pending: ThreadMessage | undefined;
  failure: Failure | undefined;
  /** Resolves with whether the server has committed the message. */
  send(text: string): Promise<boolean>;
  stop(): Promise<void>;
  replyActions: ReplyActions;
}

export function useChatActions(thread: ThreadStore, model: string | undefined): ChatActions {
  const [pending, setPending] = useState<ThreadMessage>();
  const [failure, setFailure] = useState<Failure>();
  // A message whose answer was lost may have arrived, so it goes again under the same id.
  const unanswered = useRef<{ id: string; text: string }>(undefined);

  const { perform, replyActions } = useMemo(() => {
    const conversationId = thread.id;
    async function perform(action: Promise<Result<Thread>>): Promise<boolean> {
      const { value, failure } = await settle(action);
      setFailure(failure);
      if (value) thread.accept(value);
      return !failure;
    }
    const replyActions: ReplyActions = {
      redo: (messageId, how) => perform(redoReply({ conversationId, messageId, how, model })),
      select: (messageId) => perform(selectVersion({ conversationId, messageId })),
      showEarlier: () => thread.showEarlier().then(setFailure),
      finish: (id, fields) => thread.finish(id, fields),
    };
    return { perform, replyActions };
  }, [thread, model]);

  async function send(text: string): Promise<boolean> {
    const id = unanswered.current?.text === text ? unanswered.current.id : createId();
    unanswered.current = { id, text };
    setPending({
      id,
      parentId: null,
      role: "user",
      status: "complete",
      model: null,
      runId: null,
      outcome: null,
      parts: [{ type: "text", text }],
      createdAt: "",
      versions: [id],
    });
    const sent = await perform(sendMessage({ conversationId: thread.id, messageId: id, text, model }));
    setPending(undefined);
    if (sent) unanswered.current = undefined;
    if (sent && location.pathname === "/") history.pushState(null, "", `/c/${thread.id}`);
    return sent;
  }

  async function stop(): Promise<void> {
    for (const { status, runId } of thread.state.messages)
      if (status === "streaming" && runId) setFailure((await settle(stopReply(runId))).failure);
  }

  return { pending, failure, send, stop, replyActions };
}
