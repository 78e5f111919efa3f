import { Download, MessageCircleDashed, Share } from "lucide-react";
import Link from "next/link";
import { useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useMemo, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Menu } from "@/components/kit/controls/menu";
import { useShell } from "@/components/kit/state/shell-context";
import { useExportItems } from "@/components/widgets/conversations/export-items";
import { ComparedModelsPicker, ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import { TopBar } from "@/components/widgets/page/top-bar";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { Thread } from "@/lib/conversations/thread";
import { ChatCost } from "./chat-cost";
import { ChatFoot } from "./chat-foot";
import { repliesUnderWay } from "./merge-thread";
import { MessageList } from "./message-list";
import { SettingsButton } from "./settings-button";
import { useThread } from "./thread-query";
import { useChatActions } from "./use-chat-actions";
import { Welcome } from "./welcome";
import "./chat.css";

export function Chat({ id, saved, initial }: { id: string; saved: boolean; initial: Thread | undefined }): ReactNode {
  const translate = useTranslations();
  const { userId, workspaceId, show } = useShell();
  const exportItems = useExportItems(id);
  const linkedMessageId = useSearchParams().get("message");
  const {
    thread,
    conversation,
    messages,
    rivals,
    later,
    underWayBelow,
    summarizedId,
    failure: threadFailure,
  } = useThread(id, saved, initial);
  const [model, chooseModel] = useModel(conversation?.model);
  const [otherModels, setOtherModels] = useState<string[]>([]);
  const [newSettings = {}, setNewSettings] = useSessionState<ConversationSettings>(`settings:${userId}:${workspaceId}`);
  const [found, setFound] = useState<{ id: string }>();
  const models = useMemo(() => (model ? [model, ...otherModels] : []), [model, otherModels]);
  const newChatKey = workspaceId === "default" ? "new" : workspaceId;
  const draftKey = `draft:${userId}:${saved ? id : newChatKey}`;
  const {
    pending,
    failure = threadFailure,
    send,
    stop,
    actions,
  } = useChatActions(thread, models, draftKey, newSettings);

  const reveal = useEffectEvent(async (messageId: string) => {
    const compared = rivals.length > 0 && [...messages, ...rivals].some((message) => message.id === messageId);
    const isOnScreen = compared || (await actions.select(messageId));
    if (isOnScreen) setFound({ id: messageId });
    // Drop ?message= from the URL, so that a reload does not switch the branch again.
    if (thread.isShown) history.replaceState(null, "", location.pathname);
  });
  useEffect(() => {
    if (linkedMessageId) setTimeout(reveal, 0, linkedMessageId);
  }, [linkedMessageId]);

  async function pick(messageId: string): Promise<void> {
    await stop(messageId);
    if (!(await actions.select(messageId))) return;
    setOtherModels([]);
    const picked = rivals.find((rival) => rival.id === messageId)?.model;
    if (picked) chooseModel(picked);
  }

  function onSettingsSaved(settings: ConversationSettings, personasModel: string | undefined): void {
    if (conversation) thread.acceptSettings(settings);
    else setNewSettings(settings);
    if (personasModel) chooseModel(personasModel);
  }

  async function sendAndClearSettings(...message: Parameters<typeof send>): Promise<boolean> {
    const sent = await send(...message);
    if (sent && !saved) setNewSettings(undefined);
    return sent;
  }

  const unread = conversation?.unread;
  useEffect(() => {
    if (unread) void callApi("PATCH /v1/conversations/{id}", { params: { id }, body: { unread: false } });
  }, [id, unread]);

  const showSummary = (): void =>
    void show(import("@/components/widgets/steering/summary-dialog"), { conversationId: id });
  const shown = pending && !messages.some((message) => message.id === pending.id) ? [...messages, pending] : messages;
  const isLoading = saved && conversation === undefined;
  const empty = shown.length === 0 && !isLoading;
  const replying = repliesUnderWay({ messages, rivals, later, underWayBelow }).some(
    ({ status }) => status === "streaming",
  );
  return (
    <div className="chat" data-empty={empty}>
      <TopBar title={conversation?.title}>
        <ModelPicker model={model} onChoose={chooseModel} />
        <ComparedModelsPicker models={otherModels} enabled={model !== undefined} onChange={setOtherModels} />
        <SettingsButton
          conversationId={conversation?.id}
          settings={conversation?.settings ?? newSettings}
          onSaved={onSettingsSaved}
          onSummary={summarizedId ? showSummary : undefined}
        />
        {!saved && (
          <Link
            className="icon-button"
            href="/temporary"
            prefetch={false}
            aria-label={translate("temporary.title")}
            title={translate("temporary.title")}
          >
            <MessageCircleDashed />
          </Link>
        )}
        {conversation && (
          <IconButton
            icon={Share}
            label={translate("share.title")}
            onClick={() => show(import("@/components/widgets/conversations/share-list"), { conversationId: id })}
          />
        )}
        {conversation && <Menu icon={Download} label={translate("export.title")} items={exportItems} />}
      </TopBar>
      {empty ? (
        <Welcome model={model} />
      ) : (
        <MessageList
          title={conversation?.title}
          messages={shown}
          rivals={pending ? [] : rivals}
          later={later}
          replying={replying}
          sentId={pending?.id}
          found={found}
          summary={summarizedId ? { messageId: summarizedId, show: showSummary } : undefined}
          actions={actions}
          onPick={pick}
        />
      )}
      <ChatFoot
        failure={failure}
        model={model}
        models={models}
        draftKey={draftKey}
        replying={replying}
        onSend={sendAndClearSettings}
        onStop={() => stop()}
      >
        {conversation && <ChatCost id={id} rereadOn={replying} />}
      </ChatFoot>
    </div>
  );
}
