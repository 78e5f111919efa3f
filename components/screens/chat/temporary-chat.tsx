"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import { TopBar } from "@/components/widgets/page/top-bar";
import { ChatFoot } from "./chat-foot";
import { MessageList } from "./message-list";
import { type TemporaryState, TemporaryTurns } from "./temporary-turns";
import "./chat.css";

export function TemporaryChat(): ReactNode {
  const translate = useTranslations("temporary");
  const [{ messages, failure }, setState] = useState<TemporaryState>({ messages: [] });
  const [turns] = useState(() => new TemporaryTurns(setState));
  const [model, chooseModel] = useModel(undefined);
  const replying = messages.at(-1)?.status === "streaming";
  useEffect(() => turns.stop, [turns]);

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
        onSend={(text, examples) => turns.send(text, model, examples)}
        onStop={turns.stop}
      />
    </div>
  );
}
