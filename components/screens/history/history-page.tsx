"use client";

import { Download, Upload } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Tabs } from "@/components/kit/controls/tabs";
import { useShell } from "@/components/kit/state/shell-context";
import { pickImport } from "@/components/widgets/conversations/pick-import";
import { ShareList } from "@/components/widgets/conversations/share-list";
import { TopBar } from "@/components/widgets/page/top-bar";
import { ConversationTable } from "./conversation-table";
import "@/components/widgets/conversations/history.css";

const views = ["chats", "archive", "trash", "shared"] as const;

export function HistoryPage(): ReactNode {
  const translate = useTranslations("history");
  const parameters = useSearchParams();
  const { show } = useShell();
  const view = views.find((name) => name === parameters.get("view")) ?? "chats";
  return (
    <>
      <TopBar title={translate("title")}>
        <h1 className="page-title truncated">{translate("title")}</h1>
      </TopBar>
      <div className="history-page">
        <div>
          <div className="moving">
            <p className="hint">{translate("moveHint")}</p>
            <button className="button" onClick={() => pickImport(show)}>
              <Upload />
              {translate("import")}
            </button>
            <a className="button" href="/api/v1/export" download>
              <Download />
              {translate("exportAll")}
            </a>
          </div>
          <Tabs
            label={translate("views")}
            tabs={views.map((name) => ({
              href: `/history?view=${name}`,
              name: translate(name),
              current: name === view,
            }))}
          />
          {view === "shared" ? <ShareList /> : <ConversationTable key={view} view={view} />}
        </div>
      </div>
    </>
  );
}
