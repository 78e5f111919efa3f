"use client";

import { Download, Ellipsis, Pencil, Trash, Upload } from "lucide-react";
import { useRouter, useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { Menu } from "@/components/kit/controls/menu";
import { Tabs } from "@/components/kit/controls/tabs";
import { useShell } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { pickImport } from "@/components/widgets/conversations/pick-import";
import { ShareList } from "@/components/widgets/conversations/share-list";
import { TopBar } from "@/components/widgets/page/top-bar";
import { ConversationTable } from "./conversation-table";
import "@/components/widgets/conversations/history.css";

const views = ["chats", "archive", "trash", "shared"] as const;

export function HistoryPage(): ReactNode {
  const translate = useTranslations("history");
  const router = useRouter();
  const parameters = useSearchParams();
  const { show } = useShell();
  const succeeds = useToastOnFailure();
  const view = views.find((name) => name === parameters.get("view")) ?? "chats";
  const folderId = parameters.get("folder") ?? undefined;
  const folder = useFolders().find(({ id }) => id === folderId);

  async function deleteFolder(): Promise<void> {
    if (!folderId) return;
    if (!confirm(translate("confirmDeleteFolder", { name: folder?.name ?? "" }))) return;
    if (await succeeds(callApi("DELETE /v1/folders/{id}", { params: { id: folderId } }))) router.push("/history");
  }

  const title = folder?.name ?? translate("title");
  return (
    <>
      <TopBar title={title}>
        <h1 className="page-title truncated">{title}</h1>
        {folder && (
          <Menu
            icon={Ellipsis}
            label={translate("folderOptions")}
            items={[
              {
                label: translate("renameFolder"),
                icon: Pencil,
                onSelect: () => show(import("@/components/widgets/conversations/folder-form"), { folder }),
              },
              { label: translate("deleteFolder"), icon: Trash, danger: true, onSelect: deleteFolder },
            ]}
          />
        )}
      </TopBar>
      <div className="history-page">
        <div>
          {!folderId && (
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
          )}
          <Tabs
            label={translate("views")}
            tabs={views.slice(0, folderId ? 2 : undefined).map((name) => ({
              href: `/history?${folderId ? `folder=${folderId}&` : ""}view=${name}`,
              name: translate(name),
              current: name === view,
            }))}
          />
          {view === "shared" ? (
            <ShareList />
          ) : (
            <ConversationTable key={`${view} ${folderId}`} view={view} folderId={folderId} />
          )}
        </div>
      </div>
    </>
  );
}
