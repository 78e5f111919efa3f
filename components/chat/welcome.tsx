import { Download, FlaskConical, Plug } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useStore } from "@/components/browser/store";
import { Notice } from "@/components/controls/notice";
import { useShell } from "@/components/shell/shell-context";
import { DEMO_MODEL } from "@/lib/providers/presets";

export function Welcome({ model, onChoose }: { model: string | undefined; onChoose(model: string): void }): ReactNode {
  const translate = useTranslations("chat");
  const { catalog, admin } = useShell();
  const { models, problems = [], canPull } = useStore(catalog);
  if (model || !models)
    return (
      <div className="welcome" data-unsure={!model}>
        <h1>{translate("greeting")}</h1>
      </div>
    );

  function tryDemo(): void {
    onChoose(DEMO_MODEL);
    document.querySelector("textarea")?.focus();
  }

  return (
    <div className="welcome">
      <h1>{translate("noModelTitle")}</h1>
      <p>{translate(canPull ? "emptyOllama" : "noModel")}</p>
      {problems.map(({ message }) => (
        <Notice key={message} kind="error">
          {message}
        </Notice>
      ))}
      <div className="choices">
        {admin && canPull && (
          <Link href="/settings" prefetch={false}>
            <Download />
            <strong>{translate("pull")}</strong>
            <span className="hint">{translate("pullHint")}</span>
          </Link>
        )}
        {admin && (
          <Link href="/settings?add" prefetch={false}>
            <Plug />
            <strong>{translate("addProvider")}</strong>
            <span className="hint">{translate("addProviderHint")}</span>
          </Link>
        )}
        <button onClick={tryDemo}>
          <FlaskConical />
          <strong>{translate("tryDemo")}</strong>
          <span className="hint">{translate("tryDemoHint")}</span>
        </button>
      </div>
    </div>
  );
}
