"use client";

import { useFormatter, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Markdown } from "@/components/kit/markdown/markdown";
import { MadeImages } from "./made-images";
import { TypedText } from "@/components/screens/chat/typed-text";
import { WebSourceList } from "@/components/screens/chat/web-sources";
import { usePlainModelName } from "@/components/widgets/models/model-name";
import type { SharedMessage } from "@/lib/base/domain/share";
import "@/components/screens/chat/messages.css";

export function SharedChat({
  id,
  title,
  createdAt,
  messages,
}: {
  id: string;
  title: string;
  createdAt: Date;
  messages: SharedMessage[];
}): ReactNode {
  const translate = useTranslations();
  const format = useFormatter();
  const nameOf = usePlainModelName();
  return (
    <main className="column shared">
      <header>
        <h1 dir="auto">{title}</h1>
        <p className="hint">{translate("share.copyOf", { date: format.dateTime(createdAt, { dateStyle: "long" }) })}</p>
      </header>
      {messages.map(({ role, model, content, images = [], webSources = [] }, index) => (
        <article
          key={index}
          data-role={role}
          aria-label={translate(role === "user" ? "message.you" : "message.assistant")}
        >
          {role === "user" ? (
            <div className="bubble">
              <TypedText text={content} />
            </div>
          ) : (
            <Markdown text={content} streaming={false} links={webSources} />
          )}
          <MadeImages images={images.map((image) => ({ name: image.name, address: `/s/${id}/images/${image.id}` }))} />
          {webSources.length > 0 && <WebSourceList sources={webSources} />}
          <footer>{model && <span className="figures hint">{nameOf(model)}</span>}</footer>
        </article>
      ))}
    </main>
  );
}
