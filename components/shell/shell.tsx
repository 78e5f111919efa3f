"use client";

import { QueryClientProvider } from "@tanstack/react-query";
import { usePathname } from "next/navigation";
import { useTranslations } from "next-intl";
import { type MouseEvent, type ReactNode, useEffect, useMemo, useState } from "react";
import { flushSync } from "react-dom";
import { nameViewerInLink, setPageViewer, useViewerMismatch } from "@/components/kit/api/page-viewer";
import { queryClient, refresh, SHELL_AREAS } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { dropSecondClick } from "@/components/kit/browser/double-click";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { followSignOut } from "@/components/kit/browser/sign-out";
import { guardUnsaved, wouldDropInput } from "@/components/kit/browser/unsaved";
import { useFileDrop } from "@/components/kit/browser/use-file-drop";
import { useLeave } from "@/components/kit/browser/use-leave";
import { Modal } from "@/components/kit/controls/modal";
import { watchServer } from "@/components/kit/live/live-link";
import type { FirstScreen } from "@/components/kit/state/first-screen";
import { ShellContext, type ShellServices, type Toast } from "@/components/kit/state/shell-context";
import { seedShellData } from "@/components/kit/state/shell-data";
import type { Viewer } from "@/lib/features/team/viewer";
import { OfflineNote } from "./offline-note";
import { useOpenSearch } from "./search/use-open-search";
import { Sidebar } from "./sidebar";
import { ToastView } from "./toast-view";
import { useOverlays } from "./use-overlays";
import { OtherUser, OtherWorkspace } from "./viewer-changed";
import "./shell.css";

const DueReminders = lazyPart(async () => (await import("@/components/widgets/tools/due-reminders")).default);

// The same width as in shell.css.
const NARROW = "(max-width: 48rem)";

interface Props {
  viewer: Viewer;
  first: FirstScreen;
  children: ReactNode;
}

/** What is around every page of a signed-in user: the data, the sidebar, toasts and dialogs. */
export function Shell(props: Props): ReactNode {
  const [client] = useState(() => {
    setPageViewer(props.viewer);
    const client = queryClient();
    seedShellData(client, props.first);
    return client;
  });
  const mismatch = useViewerMismatch();
  useEffect(() => followSignOut(), []);
  if (mismatch === "other-user") return <OtherUser />;
  return (
    <QueryClientProvider client={client}>
      <Frame {...props} />
    </QueryClientProvider>
  );
}

function Frame({ viewer, first, children }: Props): ReactNode {
  const translate = useTranslations();
  const leave = useLeave();
  const path = usePathname();
  const hasLeftWorkspace = useViewerMismatch() === "other-workspace";
  const due = useApi("GET /v1/reminders").value?.items.filter(({ firedAt }) => firedAt) ?? [];
  // Only queries in use are refetched. Keep this one in use, so that the next chat does not open with stale models.
  useApi("GET /v1/models");
  const [collapsed, setCollapsed] = useState(false);
  const [drawerPath, setDrawerPath] = useState<string>();
  const [toast, setToast] = useState<Toast>();
  const [offline, setOffline] = useState(false);
  const [overlays, show] = useOverlays(setToast);
  const openSearch = useOpenSearch(show);
  const dropLabel = useFileDrop(
    translate("import.drop"),
    (files) => void show(import("@/components/widgets/conversations/import-panel"), { files }),
  );
  if (drawerPath !== undefined && drawerPath !== path) setDrawerPath(undefined);

  useEffect(() => {
    const refreshAll = (): void => refresh(...SHELL_AREAS);
    refreshAll();
    // A command in a terminal may have pulled a model or imported a history.
    addEventListener("focus", refreshAll);
    const unwatch = watchServer((notice) => {
      setOffline(notice.type === "offline");
      if (notice.type === "offline") return;
      if (!notice.conversationId) return refreshAll();
      refresh("/v1/conversations");
    });
    return () => {
      removeEventListener("focus", refreshAll);
      unwatch();
    };
  }, []);

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const shortcut = (event.ctrlKey || event.metaKey) && `${event.shiftKey ? "Shift+" : ""}${event.code}`;
      if (shortcut !== "Shift+KeyO" && shortcut !== "KeyK") return;
      event.preventDefault();
      if (shortcut === "KeyK") openSearch();
      else leave("/");
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [leave, openSearch]);

  useEffect(() => guardUnsaved(translate("app.leave")), [translate]);

  const services = useMemo((): ShellServices => {
    function openSidebar(): void {
      if (matchMedia(NARROW).matches) return setDrawerPath(location.pathname);
      setCollapsed(false);
      rescueFocus(".brand button");
    }
    return { ...viewer, first, showToast: setToast, show, openSidebar };
  }, [viewer, first, show]);

  function collapse(): void {
    setCollapsed(true);
    rescueFocus(".open-sidebar");
  }

  // While offline, Next would fall back to a full page load, replacing the app with the browser's error page.
  function blockLinksWhileOffline(event: MouseEvent): void {
    if (!offline || !(event.target as Element).closest('a[href^="/"]')) return;
    event.preventDefault();
    setToast({ text: translate("app.unreachable") });
  }

  function askBeforeLeaving(event: MouseEvent): void {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a[href^="/"]:not([download], [target])');
    const leaves = link && !event.ctrlKey && !event.metaKey;
    if (leaves && wouldDropInput(link.href) && !confirm(translate("app.leave"))) event.preventDefault();
  }

  function onClickCapture(event: MouseEvent): void {
    dropSecondClick(event);
    askBeforeLeaving(event);
    nameViewerInLink(event);
    blockLinksWhileOffline(event);
  }

  const closeDrawer = (): void => setDrawerPath(undefined);

  function searchFromDrawer(): void {
    flushSync(closeDrawer);
    openSearch();
  }

  return (
    <ShellContext value={services}>
      <div className="shell" data-collapsed={collapsed} onClickCapture={onClickCapture}>
        <a className="skip-link button primary" href="#content">
          {translate("app.skip")}
        </a>
        {drawerPath === undefined ? (
          <Sidebar onClose={collapse} onSearch={openSearch} />
        ) : (
          <Modal label={translate("sidebar.label")} className="drawer" light onClose={closeDrawer}>
            <Sidebar onClose={closeDrawer} onNavigate={closeDrawer} onSearch={searchFromDrawer} />
          </Modal>
        )}
        <main id="content" tabIndex={-1}>
          {children}
          <div role="status">{hasLeftWorkspace ? <OtherWorkspace /> : offline && <OfflineNote />}</div>
        </main>
        <ToastView toast={toast} onClose={() => setToast(undefined)} />
        {due.length > 0 && <DueReminders due={due} />}
        {overlays}
        {dropLabel && <div className="drop-zone">{dropLabel}</div>}
      </div>
    </ShellContext>
  );
}
