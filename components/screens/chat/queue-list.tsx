import { Pencil, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { QueuedMessage } from "@/lib/conversations/queued-messages";
import { MessageEditor } from "./message-editor";
import type { Edits } from "./use-edits";

const SHOWN_LENGTH = 300;

interface Props {
  conversationId: string;
  queued: QueuedMessage[];
  editingId: string | undefined;
  edits: Edits;
  /** Puts a text into the composer. */
  onTakeBack(text: string): void;
}

/** The messages that the server will send when the reply is finished. */
export function QueueList({ queued, editingId, ...rest }: Props): ReactNode {
  const translate = useTranslations("queue");
  return (
    <ol className="queue-list" aria-label={translate("title")}>
      {queued.map((message) => (
        <li key={message.id}>
          <Queued message={message} editing={message.id === editingId} {...rest} />
        </li>
      ))}
    </ol>
  );
}

type QueuedProps = Omit<Props, "queued" | "editingId"> & { message: QueuedMessage; editing: boolean };

function Queued({ conversationId, message, editing, edits, onTakeBack }: QueuedProps): ReactNode {
  const translate = useTranslations("queue");
  const failureText = useFailureText();
  const succeeds = useToastOnFailure();
  const { showToast } = useShell();
  const { id, content, fileIds, paused, error } = message;
  const params = { id: conversationId, messageId: id };
  const change = (body: { content?: string; paused: boolean }): Promise<boolean> =>
    succeeds(callApi("PATCH /v1/conversations/{id}/queue/{messageId}", { params, body }));

  // It must not go off half edited.
  const pause = useEffectEvent(() => void change({ paused: true }));
  useEffect(() => (editing ? pause() : undefined), [editing]);

  async function withdraw(): Promise<void> {
    if (!(await succeeds(callApi("DELETE /v1/conversations/{id}/queue/{messageId}", { params })))) return;
    showToast({
      text: translate("withdrawn"),
      action: { label: translate("takeBack"), run: () => onTakeBack(content) },
    });
    rescueFocus(".composer textarea");
  }

  async function sendNow(): Promise<void> {
    await succeeds(callApi("POST /v1/conversations/{id}/queue/{messageId}/send", { params }));
    document.querySelector<HTMLElement>(".composer textarea")?.focus();
  }

  if (editing)
    return (
      <MessageEditor
        messageId={id}
        text={content}
        edits={edits}
        label={translate("save")}
        onSave={(text) => change({ content: text, paused: false })}
        onUnchanged={() => change({ paused: false })}
      />
    );
  const files = fileIds.length > 0 ? ` · ${translate("files", { count: fileIds.length })}` : "";
  return (
    <>
      <div>
        <span className="truncated" dir="auto">
          {content.slice(0, SHOWN_LENGTH)}
        </span>
        <span className={error ? "hint failed" : "hint"} role="status">
          {error
            ? translate("failed", { reason: failureText(error) })
            : translate(paused ? "paused" : "waiting") + files}
        </span>
      </div>
      <button className="button" onClick={sendNow}>
        {translate("sendNow")}
      </button>
      <IconButton icon={Pencil} label={translate("edit")} onClick={() => edits.open(id)} />
      <IconButton icon={X} label={translate("withdraw")} onClick={withdraw} />
    </>
  );
}
