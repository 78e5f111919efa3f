import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { useFailureText } from "@/components/browser/requests";
import { useStore } from "@/components/browser/store";
import { Menu } from "@/components/controls/menu";
import { Notice } from "@/components/controls/notice";
import { watchServer } from "@/components/live/live-link";
import { useExportItems } from "@/components/shell/export-items";
import { useShell } from "@/components/shell/shell-context";
import { TopBar } from "@/components/shell/top-bar";
import type { Thread } from "@/lib/conversations/thread";
import { DEMO_MODEL } from "@/lib/providers/presets";
import { Composer } from "./composer";
import { MessageList } from "./message-list";
import { ModelPicker } from "./model-picker";
import { ThreadStore } from "./thread-store";
import { useChatActions } from "./use-chat-actions";
import { useModel } from "./use-model";
import { Welcome } from "./welcome";
import "./chat.css";

export function Chat({ id, saved, initial }: { id: string; saved: boolean; initial: Thread | undefined }): ReactNode {
  const translate = useTranslations();
  const [{ userId }, failureText, exportItems] = [useShell(), useFailureText(), useExportItems(id)];
  const [thread] = useState(() => new ThreadStore(id, initial));
  const { conversation, messages, failure: threadFailure } = useStore(thread);
  const [model, chooseModel] = useModel(conversation?.model);
  const { pending, failure = threadFailure, send, stop, replyActions } = useChatActions(thread, model);

  useEffect(() => {
    if (!saved) return;
    // The router may have kept this page since the user last left it.
    thread.refresh();
    return watchServer(
      (notice) => notice.type === "change" && (notice.conversationId ?? id) === id && thread.refresh(),
    );
  }, [thread, id, saved]);

  const shown = pending && !messages.some((message) => message.id === pending.id) ? [...messages, pending] : messages;
  const empty = shown.length === 0 && (!saved || conversation !== undefined);
  return (
    <div className="chat" data-empty={empty}>
      <TopBar title={conversation?.title}>
        <ModelPicker model={model} onChoose={chooseModel} />
        {conversation && <Menu icon={Download} label={translate("sidebar.export")} items={exportItems} />}
      </TopBar>
      {empty ? (
        <Welcome model={model} onChoose={chooseModel} />
      ) : (
        <MessageList title={conversation?.title} messages={shown} sentId={pending?.id} actions={replyActions} />
      )}
      <div className="chat-foot">
        {failure && <Notice kind="error">{failureText(failure)}</Notice>}
        <Composer
          draftKey={`draft:${userId}:${saved ? id : "new"}`}
          replying={messages.some(({ status }) => status === "streaming")}
          onSend={send}
          onStop={stop}
        />
        {model === DEMO_MODEL && <p className="hint">{translate("chat.demoNote")}</p>}
      </div>
    </div>
  );
}
