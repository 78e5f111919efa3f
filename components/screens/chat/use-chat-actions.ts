import { useRouter } from "next/navigation";
import { useEffect, useMemo, useState } from "react";
import type { Result } from "@/app/actions/action";
import {
  forkConversation,
  queueMessage,
  redoReply,
  rewriteReply,
  selectVersion,
  sendMessage,
  stopReply,
} from "@/app/actions/chat";
import { callAction } from "@/components/kit/api/call-action";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { browserLocale } from "@/components/kit/browser/browser-locale";
import { watchServer } from "@/components/kit/live/live-link";
import { useShell } from "@/components/kit/state/shell-context";
import { createId } from "@/lib/base/create-id";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { Failure } from "@/lib/base/message/outcome";
import type { Example } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import type { StoredFile } from "@/lib/content/files/files";
import type { Thread, ThreadMessage } from "@/lib/conversations/thread";
import { readUnanswered, writeUnanswered } from "./composer/drafts";
import { repliesUnderWay } from "./merge-thread";
import { localMessage, type MessageActions } from "./message-actions";
import { ThreadQuery } from "./thread-query";

interface ChatActions {
  /** The message that is on its way to the server. */
  pending: ThreadMessage | undefined;
  failure: Failure | undefined;
  /** Sends a message or, during a reply, queues it. Resolves with whether the server has committed it. */
  send(text: string, examples?: Example[], files?: StoredFile[]): Promise<boolean>;
  /** Stops every reply that is being written, but the one with this id. */
  stop(sparedId?: string): Promise<void>;
  actions: MessageActions;
}

const TRANSIENT_CODES = ["UNREACHABLE", "NOT_FOUND", "STORAGE_UNAVAILABLE"];

export function useChatActions(
  thread: ThreadQuery,
  models: string[],
  draftKey: string,
  /** What a new conversation begins with. */
  beginning: { settings: ConversationSettings; folderId: string | undefined },
): ChatActions {
  const router = useRouter();
  const { showToast } = useShell();
  const failureText = useFailureText();
  const [pending, setPending] = useState<ThreadMessage>();
  const [failure, setFailure] = useState<Failure>();

  // A change notice shows that the server is reachable again, so a transient failure is cleared.
  useEffect(
    () =>
      watchServer(({ type }) => {
        if (type !== "change") return;
        setFailure((shown) => {
          const isTransient = shown && TRANSIENT_CODES.includes(shown.code);
          return isTransient && thread.held.conversation ? undefined : shown;
        });
      }),
    [thread],
  );

  const { perform, actions } = useMemo(() => {
    const conversationId = thread.id;
    async function perform(action: Promise<Result<Thread>>): Promise<boolean> {
      const { value, failure } = await action;
      setFailure(failure);
      if (value) thread.accept(value);
      if (failure && !thread.isShown) showToast({ text: failureText(failure) });
      return !failure;
    }
    const redo = (messageId: string, how: "retry" | "continue", model = models[0]): Promise<boolean> =>
      perform(callAction(redoReply, { conversationId, messageId, how, model, browser: browserLocale() }));
    const actions: MessageActions = {
      retry: (messageId, model) => redo(messageId, "retry", model),
      goOn: (messageId) => redo(messageId, "continue"),
      rewrite: (messageId, text) => perform(callAction(rewriteReply, { conversationId, messageId, text })),
      async rate(messageId, rating) {
        const params = { id: conversationId, messageId };
        const { failure } = await callApi("PUT /v1/conversations/{id}/messages/{messageId}/rating", {
          params,
          body: { rating },
        });
        setFailure(failure);
        if (!failure) thread.amend(messageId, { rating });
        return !failure;
      },
      edit: (edits, text) =>
        perform(
          callAction(sendMessage, {
            conversationId,
            messageId: createId(),
            text,
            edits,
            browser: browserLocale(),
            models: models.length > 0 ? models : undefined,
          }),
        ),
      select: (messageId) => perform(callAction(selectVersion, { conversationId, messageId })),
      async fork(messageId) {
        const { value, failure } = await callAction(forkConversation, { conversationId, messageId });
        setFailure(failure);
        if (value) router.push(`/c/${value.id}`);
        return !failure;
      },
      extract: (messageId) => router.push(`/extract?conversation=${conversationId}&message=${messageId}`),
      showMore: (where) => thread.showMore(where).then(setFailure),
      finish: (id, fields) => thread.amend(id, fields),
    };
    return { perform, actions };
  }, [thread, models, router, showToast, failureText]);

  /** Shows the place where the next message will go. Returns false if that failed. */
  async function goToEnd(): Promise<boolean> {
    // If the end cannot be read, sending reports why.
    if (thread.held.later) await thread.showMore("latest");
    // If the user has not picked one of the compared replies, continue from the first that has any text.
    const fallback = thread.held.rivals.find(({ parts }) => visibleText(parts));
    return !fallback || fallback === thread.held.rivals[0] || actions.select(fallback.id);
  }

  async function send(text: string, examples?: Example[], files: StoredFile[] = []): Promise<boolean> {
    const queues = repliesUnderWay(thread.held).some(({ status }) => status === "streaming");
    if (!queues && !(await goToEnd())) return false;
    const conversationId = thread.id;
    // An unacknowledged message may have arrived, so resend it under the same id, which the server deduplicates.
    const before = readUnanswered(draftKey);
    const fileIds = files.map((file) => file.id);
    const extras = JSON.stringify([fileIds, examples ?? []]);
    const isResend = before?.text === text && before.conversationId === conversationId && before.extras === extras;
    const id = isResend ? before.id : createId();
    writeUnanswered(draftKey, { conversationId, id, text, extras });
    if (!queues) setPending(localMessage(id, "user", text));
    const question = {
      conversationId,
      messageId: id,
      text,
      examples,
      fileIds,
      browser: browserLocale(),
      models: models.length > 0 ? models : undefined,
    };
    const sent = await perform(
      queues ? callAction(queueMessage, question) : callAction(sendMessage, { ...question, ...beginning }),
    );
    setPending(undefined);
    if (sent) writeUnanswered(draftKey, undefined);
    if (sent && thread.isShown && !location.pathname.startsWith("/c/"))
      history.pushState(null, "", `/c/${conversationId}`);
    return sent;
  }

  async function stop(sparedId?: string): Promise<void> {
    const stopped = repliesUnderWay(thread.held).filter(({ id }) => id !== sparedId);
    const runIds = new Set(stopped.flatMap(({ runId }) => runId ?? []));
    for (const runId of runIds) setFailure((await callAction(stopReply, runId)).failure);
  }

  return { pending, failure, send, stop, actions };
}
