import { type Messages, NextIntlClientProvider, useLocale, useTranslations } from "next-intl";
import { type ReactNode, useCallback, useEffect, useState } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useServerText } from "@/components/kit/api/use-server-text";
import { loadAllMessages } from "@/components/kit/browser/all-messages";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { KeyChoice } from "./key-choice";
import { LocalChoice } from "./local-choice";
import { ServerChoice } from "./server-choice";
import "@/components/kit/controls/forms.css";
import "./first-run.css";

/** What an empty chat shows while there is no model. It goes away once the catalog has a default model. */
export default function FirstRun(): ReactNode {
  const locale = useLocale();
  const [messages, setMessages] = useState<Messages>();
  useEffect(() => void loadAllMessages(locale).then(setMessages, () => undefined), [locale]);
  if (!messages) return <div className="welcome" />;
  return (
    <NextIntlClientProvider locale={locale} messages={messages}>
      <Choices />
    </NextIntlClientProvider>
  );
}

function Choices(): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("firstRun");
  const { admin } = useShell();
  const { problems = [] } = useCatalog();
  const finish = useCallback(() => {
    refresh("/v1/models");
    document.querySelector<HTMLElement>(".composer textarea")?.focus();
  }, []);

  return (
    <div className="welcome first-run">
      <h1>{translate(admin ? "title" : "noModel")}</h1>
      <p>{translate(admin ? "hint" : "askAdmin")}</p>
      {problems.map(({ message }) => (
        <Notice key={message} kind="error">
          {serverText(message)}
        </Notice>
      ))}
      {admin && (
        <div className="choices">
          <LocalChoice onDone={finish} />
          <KeyChoice onDone={finish} />
          <ServerChoice onDone={finish} />
        </div>
      )}
    </div>
  );
}
