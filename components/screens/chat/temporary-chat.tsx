"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { useChatCommands } from "@/components/kit/state/chat-commands";
import { ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import { TopBar } from "@/components/widgets/page/top-bar";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { ChatFoot } from "./chat-foot";
import type { MessageActions } from "./message-actions";
import { MessageList } from "./message-list";
import { type TemporaryState, TemporaryTurns } from "./temporary-turns";
import { useChatSettings } from "./use-chat-settings";
import { useComposerHandle } from "./use-composer-handle";
import { useEdits } from "./use-edits";
import { usePane } from "./use-pane";
import "./chat.css";

const TemporaryPane = wordedPart(
  async () => (await import("@/components/widgets/documents/temporary-pane")).TemporaryPane,
);

export function TemporaryChat(): ReactNode {
  const translate = useTranslations("temporary");
  const [{ messages, failure }, setState] = useState<TemporaryState>({ messages: [] });
  const [turns] = useState(() => new TemporaryTurns(setState));
  const [model, chooseModel] = useModel(undefined);
  const [settings, setSettings] = useState<ConversationSettings>({});
  const steering = useChatSettings({
    settings,
    save: async (next) => ({ value: setSettings(next) }),
    model,
    chooseModel,
  });
  const [composer, quote] = useComposerHandle();
  const [editingId, edits] = useEdits(undefined);
  const replying = messages.at(-1)?.status === "streaming";
  const lastQuestion = messages.findLast(({ role }) => role === "user");
  const [pane, blockHost, send] = usePane(
    async (text, examples = []) => !replying && turns.send(text, { model, settings }, examples),
  );
  useEffect(() => turns.stop, [turns]);
  useChatCommands(steering);

  const actions = useMemo(
    (): MessageActions => ({
      retry: (id, named) => turns.retry(id, { model: named ?? model, settings }),
      edit: (id, text) => turns.edit(id, text, { model, settings }),
      async rewrite(id, text) {
        turns.rewrite(id, text);
        return true;
      },
      async select(id) {
        turns.select(id);
        return true;
      },
    }),
    [turns, model, settings],
  );

  return (
    <BlockHostContext value={blockHost}>
      <div className="chat temporary" data-empty={messages.length === 0}>
        <TopBar title={translate("title")}>
          <ModelPicker model={model} onChoose={chooseModel} />
          {messages.length > 0 && <h1 className="badge">{translate("title")}</h1>}
        </TopBar>
        {messages.length === 0 ? (
          <div className="welcome">
            <h1>{translate("title")}</h1>
            <p>{translate("hint")}</p>
          </div>
        ) : (
          <MessageList
            messages={messages}
            replying={replying}
            temporary
            sentId={lastQuestion?.id}
            actions={actions}
            edits={edits}
            editingId={editingId}
            onQuote={quote}
          />
        )}
        <ChatFoot
          ref={composer}
          failure={failure}
          steering={steering}
          replying={replying}
          onSend={send}
          onStop={turns.stop}
          onEditLast={() => replying || edits.open(lastQuestion?.id)}
        />
        {pane && <TemporaryPane {...pane} messages={messages} onEdit={(part) => turns.addEdit(part)} />}
      </div>
    </BlockHostContext>
  );
}
