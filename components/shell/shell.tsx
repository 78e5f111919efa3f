"use client";

import { usePathname, useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { lazy, type MouseEvent, type ReactNode, Suspense, useEffect, useMemo, useState } from "react";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useStore } from "@/components/kit/browser/store";
import { useFileDrop } from "@/components/kit/browser/use-file-drop";
import { Modal } from "@/components/kit/controls/modal";
import { watchServer } from "@/components/kit/live/live-link";
import { CatalogStore } from "@/components/kit/state/catalog-store";
import { FolderStore } from "@/components/kit/state/folder-store";
import { HistoryStore } from "@/components/kit/state/history-store";
import { ReminderStore } from "@/components/kit/state/reminder-store";
import { ShellContext, type ShellServices, type Toast } from "@/components/kit/state/shell-context";
import type { Viewer } from "@/lib/features/team/viewer";
import { OfflineNote } from "./offline-note";
import { Sidebar } from "./sidebar";
import { ToastView } from "./toast-view";
import { useOverlays } from "./use-overlays";
import "./shell.css";

const DueReminders = lazy(() =>
  import("@/components/widgets/tools/due-reminders").catch(() => ({ default: () => null })),
);

// The same width as in shell.css.
const NARROW = "(max-width: 48rem)";

export function Shell({ viewer, children }: { viewer: Viewer; children: ReactNode }): ReactNode {
  const translate = useTranslations();
  const router = useRouter();
  const path = usePathname();
  const [stores] = useState(() => ({
    recent: new HistoryStore("pinned=false"),
    pinned: new HistoryStore("pinned=true", 1000),
    catalog: new CatalogStore(),
    folders: new FolderStore(),
    reminders: new ReminderStore(),
  }));
  const due = useStore(stores.reminders).items?.filter(({ firedAt }) => firedAt) ?? [];
  const [collapsed, setCollapsed] = useState(false);
  const [drawerPath, setDrawerPath] = useState<string>();
  const [toast, setToast] = useState<Toast>();
  const [offline, setOffline] = useState(false);
  const [overlays, show] = useOverlays(setToast);
  const dropLabel = useFileDrop(
    translate("import.drop"),
    (files) => void show(import("@/components/widgets/conversations/import-panel"), { files }),
  );
  if (drawerPath !== undefined && drawerPath !== path) setDrawerPath(undefined);

  useEffect(() => {
    const refreshAll = (): void => Object.values(stores).forEach((store) => store.refresh());
    refreshAll();
    // A command in a terminal may have pulled a model or imported a history.
    addEventListener("focus", refreshAll);
    const unwatch = watchServer((notice) => {
      setOffline(notice.type === "offline");
      if (notice.type === "offline") return;
      if (!notice.conversationId) return refreshAll();
      stores.recent.refresh();
      stores.pinned.refresh();
    });
    return () => {
      removeEventListener("focus", refreshAll);
      unwatch();
    };
  }, [stores]);

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const shortcut = (event.ctrlKey || event.metaKey) && `${event.shiftKey ? "Shift+" : ""}${event.code}`;
      if (shortcut !== "Shift+KeyO" && shortcut !== "KeyK") return;
      event.preventDefault();
      if (shortcut === "KeyK") void show(import("./search/search-dialog"), {});
      else router.push("/");
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [router, show]);

  const services = useMemo((): ShellServices => {
    function openSidebar(): void {
      if (matchMedia(NARROW).matches) return setDrawerPath(location.pathname);
      setCollapsed(false);
      rescueFocus(".brand button");
    }
    const { catalog, folders, reminders } = stores;
    return { ...viewer, catalog, folders, reminders, showToast: setToast, show, openSidebar };
  }, [viewer, stores, show]);

  function collapse(): void {
    setCollapsed(true);
    rescueFocus(".open-sidebar");
  }

  // Next would fall back to a full load, and so leave the page for the browser's error.
  function holdLinks(event: MouseEvent): void {
    if (!offline || !(event.target as Element).closest('a[href^="/"]')) return;
    event.preventDefault();
    setToast({ text: translate("app.unreachable") });
  }

  const closeDrawer = (): void => setDrawerPath(undefined);
  const toastView = <ToastView toast={toast} onClose={() => setToast(undefined)} />;

  return (
    <ShellContext value={services}>
      <div className="shell" data-collapsed={collapsed} onClickCapture={holdLinks}>
        <a className="skip-link button primary" href="#content">
          {translate("app.skip")}
        </a>
        {drawerPath === undefined ? (
          <Sidebar recent={stores.recent} pinned={stores.pinned} onClose={collapse} />
        ) : (
          <Modal label={translate("sidebar.label")} className="drawer" light onClose={closeDrawer}>
            <Sidebar recent={stores.recent} pinned={stores.pinned} onClose={closeDrawer} onNavigate={closeDrawer} />
            {toastView}
          </Modal>
        )}
        <main id="content" tabIndex={-1}>
          {children}
          <div role="status">{offline && <OfflineNote />}</div>
        </main>
        {drawerPath === undefined && toastView}
        <Suspense>{due.length > 0 && <DueReminders due={due} />}</Suspense>
        {overlays}
        {dropLabel && <div className="drop-zone">{dropLabel}</div>}
      </div>
    </ShellContext>
  );
}
