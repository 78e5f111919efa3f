import { Globe, RotateCw, X } from "lucide-react";
import { useFormatter, useTranslations } from "next-intl";
import { type ReactNode, use, useRef, useState } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { fenced } from "@/lib/base/markdown/fenced";
import { AskButton } from "./ask-button";
import { type PageSource, useRunningPage } from "./use-running-page";
import "./blocks.css";

interface Visit {
  source: string;
  count: number;
  allowed: string[];
}

/** A running page or component. What the user allows it holds only until its source changes. */
export function PagePreview(props: PageSource): ReactNode {
  const { source } = props;
  const [visit, setVisit] = useState<Visit>({ source, count: 0, allowed: [] });
  if (visit.source !== source) setVisit({ source, count: visit.count + 1, allowed: [] });
  const reload = (more: string[] = []): void =>
    setVisit({ source, count: visit.count + 1, allowed: [...visit.allowed, ...more] });
  return <Running key={visit.count} {...props} allowed={visit.allowed} onReload={reload} />;
}

function Running({
  allowed,
  onReload,
  ...given
}: PageSource & { allowed: string[]; onReload(more?: string[]): void }): ReactNode {
  const translate = useTranslations();
  const format = useFormatter();
  const host = use(BlockHostContext);
  const container = useRef<HTMLDivElement>(null);
  const [{ isLoaded, ending, errors, wanted, notice }, dismissNotice] = useRunningPage(container, given, allowed);
  const reason = ending && translate(ending === "unreachable" ? "blocks.unreachable" : `blocks.endings.${ending}`);
  const problems = reason && ending !== "unreachable" ? [...errors, reason] : errors;
  const asking = `${translate("blocks.mendPage", { name: given.title })}\n\n${fenced(problems.join("\n"), "")}`;
  const hosts = format.list(wanted.map((origin) => new URL(origin).host));
  return (
    <div className="page-preview">
      {wanted.length > 0 && !ending && (
        <div className="preview-bar" role="status">
          <Globe />
          <p>{translate("blocks.wantsNetwork", { hosts })}</p>
          <button type="button" className="button" onClick={() => onReload(wanted)}>
            {translate("blocks.allow")}
          </button>
        </div>
      )}
      {notice && (
        <div className="preview-bar" role="status">
          <p dir="auto">{translate(`blocks.notices.${notice.kind}`, { text: notice.text })}</p>
          <IconButton icon={X} label={translate("app.close")} onClick={dismissNotice} />
        </div>
      )}
      <div ref={container} className="page-frame" data-loading={!isLoaded} hidden={Boolean(ending)} />
      {reason && (
        <div className="page-ended">
          <p role="alert">{reason}</p>
          <button type="button" className="button" onClick={() => onReload()}>
            <RotateCw />
            {translate("blocks.reload")}
          </button>
        </div>
      )}
      {(host ? problems : errors).length > 0 && (
        <div className="block-problem" role="group" aria-label={translate("blocks.pageErrors")}>
          {errors.length > 0 && (
            <p className="reason" data-quoted tabIndex={0}>
              {errors.join("\n")}
            </p>
          )}
          <div className="row">
            <AskButton label={translate("blocks.sendErrors")} message={asking} />
          </div>
        </div>
      )}
    </div>
  );
}
