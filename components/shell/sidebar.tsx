import { PanelLeft, Settings, SquarePen } from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useFailureText } from "@/components/browser/requests";
import { useStore } from "@/components/browser/store";
import { IconButton } from "@/components/controls/icon-button";
import { Notice } from "@/components/controls/notice";
import { HistoryItem } from "./history-item";
import type { HistoryStore } from "./history-store";
import { groupByPeriod } from "./periods";

const NEAR_END_PX = 200;

export function Sidebar({
  history,
  onClose,
  onNavigate,
}: {
  history: HistoryStore;
  onClose(): void;
  onNavigate?(): void;
}): ReactNode {
  const translate = useTranslations();
  const [locale, path, failureText] = [useLocale(), usePathname(), useFailureText()];
  const { items, more, failure } = useStore(history);
  const monthName = new Intl.DateTimeFormat(locale, { month: "long", year: "numeric" });

  return (
    <nav
      className="sidebar"
      aria-label={translate("sidebar.label")}
      onClick={({ target }) => (target as Element).closest("a:not([download])") && onNavigate?.()}
    >
      <div className="brand">
        <img src="/icon.svg" alt="" width={24} height={24} />
        <span>{translate("app.name")}</span>
        <IconButton icon={PanelLeft} label={translate("sidebar.close")} onClick={onClose} />
      </div>
      <Link className="sidebar-link" href="/" prefetch={false}>
        <SquarePen />
        {translate("sidebar.newChat")}
      </Link>
      <div
        className="history"
        onScroll={({ currentTarget: list }) =>
          more && list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END_PX && history.showMore()
        }
      >
        {!items && failure && <Notice kind="error">{failureText(failure)}</Notice>}
        {!items &&
          !failure &&
          [80, 55, 70].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />)}
        {items?.length === 0 && <p className="hint">{translate("sidebar.empty")}</p>}
        {groupByPeriod(items ?? []).map(([period, conversations]) => (
          <section key={period}>
            <h2>{typeof period === "number" ? monthName.format(period) : translate(`sidebar.${period}`)}</h2>
            <ul>
              {conversations.map((conversation) => (
                <HistoryItem
                  key={conversation.id}
                  conversation={conversation}
                  current={path === `/c/${conversation.id}`}
                  onChange={history.refresh}
                />
              ))}
            </ul>
          </section>
        ))}
        {more && (
          <button className="sidebar-link hint" onClick={history.showMore}>
            {translate("sidebar.more")}
          </button>
        )}
      </div>
      <Link
        className="sidebar-link"
        href="/settings"
        prefetch={false}
        aria-current={path === "/settings" ? "page" : undefined}
      >
        <Settings />
        {translate("sidebar.settings")}
      </Link>
    </nav>
  );
}
