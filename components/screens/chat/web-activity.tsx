import { Check, ChevronRight, CircleAlert, Globe, LoaderCircle, Minus, Search } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import type { WebStepPart } from "@/lib/base/message/part";
import { hostOf } from "./web-sources";
import "@/components/widgets/tools/tools.css";

interface Props {
  steps: WebStepPart[];
  /** Whether the reply is still being written. A step that it left unfinished no longer spins. */
  underWay: boolean;
  /** The list stays open until the answer begins. */
  isAnswered: boolean;
}

/** What a reply searches for and which pages it reads. */
export function WebActivity({ steps, underWay, isAnswered }: Props): ReactNode {
  const translate = useTranslations("web");
  const [opened, setOpened] = useState<boolean>();
  const searches = steps.filter(({ action }) => action === "search");
  const pages = steps.filter(({ action }) => action === "read");
  const running = underWay ? steps.find(({ state }) => state === "started") : undefined;
  const hasFailed = searches.length > 0 && searches.every(({ state }) => state === "failed");
  const open = opened ?? (underWay && !isAnswered);
  const query = searches[0]?.target ?? "";

  function sentence(): string {
    if (running?.action === "read") return translate("reading", { count: pages.length });
    if (running) return translate("searching", { query: running.target });
    if (searches.some(({ state }) => state === "started")) return translate("unfinished", { query });
    if (hasFailed) return translate("failed", { query });
    return searches.length === 1 && query ? translate("searched", { query }) : translate("searchedMany");
  }

  const Icon = running ? LoaderCircle : Globe;
  const settled = hasFailed ? "failed" : "done";
  const read = pages.filter(({ state }) => state === "done").length;
  return (
    <div className="tool-card" role="group" aria-label={translate("title")} data-state={running ? "running" : settled}>
      <header>
        <button aria-expanded={open} onClick={() => setOpened(!open)}>
          <Icon />
          <span className="sentence" dir="auto">
            {sentence()}
          </span>
          {!running && read > 0 && <span className="hint">{translate("pages", { count: read })}</span>}
          <ChevronRight />
        </button>
      </header>
      {open && (
        <ul className="web-steps">
          {steps.map((step) => (
            <Step key={step.action + step.target} step={step} underWay={underWay} />
          ))}
        </ul>
      )}
    </div>
  );
}

function Step({ step, underWay }: { step: WebStepPart; underWay: boolean }): ReactNode {
  const translate = useTranslations("web.states");
  const serverText = useServerText();
  const { action, target, title, error } = step;
  const state = step.state === "started" && !underWay ? "left" : step.state;
  const Icon = { started: LoaderCircle, done: action === "search" ? Search : Check, failed: CircleAlert, left: Minus }[
    state
  ];
  const host = action === "read" ? hostOf(target) : undefined;
  return (
    <li data-state={state}>
      <Icon role="img" aria-hidden={false} aria-label={translate(state)} />
      <span dir="auto">
        {host ? (
          <a href={target} target="_blank" rel="noopener noreferrer">
            {title ?? host}
          </a>
        ) : (
          target
        )}{" "}
        <span className="hint">{error ? serverText(error) : title && host}</span>
      </span>
    </li>
  );
}
