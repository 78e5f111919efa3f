import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useEffectEvent, useMemo, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { useChatCommands } from "@/components/kit/state/chat-commands";
import { foundWordsOf } from "@/components/kit/state/found-words";
import { useShell } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import { ComparedModelsPicker, ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { Folder } from "@/lib/conversations/folders";
import type { Thread } from "@/lib/conversations/thread";
import { ChatBar } from "./chat-bar";
import { ChatFoot } from "./chat-foot";
import { repliesUnderWay } from "./merge-thread";
import { MessageList } from "./message-list";
import { Starters } from "./starters";
import { useThread } from "./thread-query";
import { useChatActions } from "./use-chat-actions";
import { useChatSettings } from "./use-chat-settings";
import { useComposerHandle } from "./use-composer-handle";
import { useEdits } from "./use-edits";
import { useLinkedSettings } from "./use-linked-settings";
import { usePane } from "./use-pane";
import { Welcome } from "./welcome";
import "./chat.css";

const SavedPane = wordedPart(async () => (await import("@/components/widgets/documents/saved-pane")).SavedPane);
const ChatCost = lazyPart(async () => (await import("./chat-cost")).ChatCost);
const QueueList = wordedPart(async () => (await import("./queue-list")).QueueList);

/** The folder that a new chat begins in, and what its page shows around the composer until then. */
export interface Home {
  folder: Folder;
  above: ReactNode;
  below: ReactNode;
}

interface Props {
  id: string;
  saved: boolean;
  initial: Thread | undefined;
  home: Home | undefined;
}

export function Chat({ id, saved, initial, home: given }: Props): ReactNode {
  const { userId, workspaceId, show } = useShell();
  const linkedMessageId = useSearchParams().get("message");
  const { thread, failure: threadFailure, ...loaded } = useThread(id, saved, initial);
  const { conversation, messages, rivals, later, queued, summarizedId } = loaded;
  const home = saved ? undefined : given;
  const folderId = (conversation ? conversation.folderId : home?.folder.id) ?? undefined;
  const folder = useFolders().find((each) => each.id === folderId);
  const newChatKey = given?.folder.id ?? (workspaceId === "default" ? "new" : workspaceId);
  const [model, chooseModel] = useModel(conversation?.model ?? (folder ?? home?.folder)?.model);
  const [otherModels, setOtherModels] = useState<string[]>([]);
  const [newSettings = {}, setNewSettings] = useSessionState<ConversationSettings>(
    `settings:${userId}:${given?.folder.id ?? workspaceId}`,
  );
  const [found, setFound] = useState<{ id: string; words: string[] }>();
  const [composer, quote] = useComposerHandle();
  const [editingId, edits] = useEdits(`edit:${userId}:${id}`);
  const models = useMemo(() => (model ? [model, ...otherModels] : []), [model, otherModels]);
  const draftKey = `draft:${userId}:${saved ? id : newChatKey}`;

  const showSummary = (): void =>
    void show(import("@/components/widgets/steering/summary-dialog"), { conversationId: id });
  const steering = useChatSettings({
    settings: conversation?.settings ?? newSettings,
    folderId,
    save: saveSettings,
    model,
    chooseModel,
    onSummary: summarizedId ? showSummary : undefined,
  });
  const chat = useChatActions(thread, models, draftKey, { settings: steering.settings, folderId });
  const { pending, failure = threadFailure, stop, actions } = chat;
  useLinkedSettings(steering, saved);
  useChatCommands({ ...steering, conversation });

  const reveal = useEffectEvent(async (messageId: string) => {
    const compared = rivals.length > 0 && [...messages, ...rivals].some((message) => message.id === messageId);
    const isOnScreen = compared || (await actions.select(messageId));
    if (isOnScreen) setFound({ id: messageId, words: foundWordsOf(messageId) });
    // Drop ?message= from the URL, so that a reload does not switch the branch again.
    if (thread.isShown) history.replaceState(null, "", location.pathname);
  });
  useEffect(() => {
    if (linkedMessageId) setTimeout(reveal, 0, linkedMessageId);
  }, [linkedMessageId]);

  const unread = conversation?.unread;
  useEffect(() => {
    if (unread) void callApi("PATCH /v1/conversations/{id}", { params: { id }, body: { unread: false } });
  }, [id, unread]);

  async function pick(messageId: string): Promise<void> {
    await stop(messageId);
    if (!(await actions.select(messageId))) return;
    setOtherModels([]);
    const picked = rivals.find((rival) => rival.id === messageId)?.model;
    if (picked) chooseModel(picked);
  }

  /** A new chat's settings stay in the page until its first message is sent. */
  async function saveSettings(settings: ConversationSettings): Promise<Result<unknown>> {
    if (!thread.held.conversation) return { value: setNewSettings(settings) };
    const result = await callApi("PATCH /v1/conversations/{id}", { params: { id }, body: { settings } });
    if (!result.failure) thread.acceptSettings(settings);
    return result;
  }

  async function send(...message: Parameters<typeof chat.send>): Promise<boolean> {
    await steering.saved();
    const sent = await chat.send(...message);
    if (sent && !saved) setNewSettings(undefined);
    return sent;
  }

  const [pane, blockHost, saveAndSend] = usePane(send);
  const replying = repliesUnderWay(loaded).some(({ status }) => status === "streaming");

  function editLast(): void {
    const lastSent = replying || later ? undefined : messages.findLast(({ role }) => role === "user");
    edits.open((queued.at(-1) ?? lastSent)?.id);
  }

  const shown = pending && !messages.some((message) => message.id === pending.id) ? [...messages, pending] : messages;
  const isLoading = saved && conversation === undefined;
  const empty = shown.length === 0 && !isLoading;
  const unsent = queued.filter((each) => !messages.some((message) => message.id === each.id));
  const queue = unsent.length > 0 && (
    <QueueList
      conversationId={id}
      queued={unsent}
      editingId={editingId}
      edits={edits}
      onTakeBack={(text) => composer.current?.append(text)}
    />
  );
  return (
    <BlockHostContext value={blockHost}>
      <div className="chat" data-empty={empty} data-home={Boolean(empty && home)}>
        <ChatBar conversation={conversation} saved={saved} folder={folder}>
          <ModelPicker model={model} onChoose={chooseModel} />
          <ComparedModelsPicker models={otherModels} enabled={model !== undefined} onChange={setOtherModels} />
        </ChatBar>
        {empty ? (
          (home?.above ?? <Welcome model={model} />)
        ) : (
          <MessageList
            messages={shown}
            rivals={pending ? [] : rivals}
            later={later}
            replying={replying}
            sentId={pending?.id}
            found={found}
            summary={summarizedId ? { messageId: summarizedId, show: showSummary } : undefined}
            actions={actions}
            edits={edits}
            editingId={editingId}
            onQuote={quote}
            onPick={pick}
          />
        )}
        <ChatFoot
          ref={composer}
          failure={failure}
          queue={queue}
          steering={steering}
          models={models}
          draftKey={draftKey}
          replying={replying}
          canQueue
          onSend={saveAndSend}
          onStop={() => stop()}
          onEditLast={editLast}
        >
          {conversation && <ChatCost id={id} rereadOn={replying} />}
        </ChatFoot>
        {empty && (home?.below ?? (model && <Starters composer={composer} />))}
        {pane && <SavedPane {...pane} conversationId={id} />}
      </div>
    </BlockHostContext>
  );
}
