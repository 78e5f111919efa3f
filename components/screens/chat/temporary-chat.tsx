"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { useStore } from "@/components/kit/browser/store";
import { ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import { TopBar } from "@/components/widgets/page/top-bar";
import { ChatFoot } from "./chat-foot";
import { MessageList } from "./message-list";
import { TemporaryStore } from "./temporary-store";
import "./chat.css";

export function TemporaryChat(): ReactNode {
  const translate = useTranslations("temporary");
  const [store] = useState(() => new TemporaryStore());
  const { messages, failure } = useStore(store);
  const [model, chooseModel] = useModel(undefined);
  const replying = messages.at(-1)?.status === "streaming";
  useEffect(() => store.stop, [store]);

  return (
    <div className="chat temporary" data-empty={messages.length === 0}>
      <TopBar title={translate("title")}>
        <ModelPicker model={model} onChoose={chooseModel} />
        <span className="badge">{translate("title")}</span>
      </TopBar>
      {messages.length === 0 ? (
        <div className="welcome">
          <h1>{translate("title")}</h1>
          <p>{translate("hint")}</p>
        </div>
      ) : (
        <MessageList
          title={translate("title")}
          messages={messages}
          replying={replying}
          sentId={messages.findLast(({ role }) => role === "user")?.id}
        />
      )}
      <ChatFoot
        failure={failure}
        model={model}
        replying={replying}
        onSend={(text, examples) => store.send(text, model, examples)}
        onStop={store.stop}
      />
    </div>
  );
}
