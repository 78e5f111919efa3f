"use client";

import { usePathname, useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { Modal } from "@/components/controls/modal";
import { watchServer } from "@/components/live/live-link";
import { CatalogStore } from "./catalog-store";
import { HistoryStore } from "./history-store";
import { ShellContext, type ShellServices, type Toast } from "./shell-context";
import { Sidebar } from "./sidebar";
import { ToastView } from "./toast-view";
import "./shell.css";

// The same width as in shell.css.
const NARROW = "(max-width: 48rem)";

export function Shell({ userId, admin, children }: { userId: string; admin: boolean; children: ReactNode }): ReactNode {
  const translate = useTranslations();
  const [router, path] = [useRouter(), usePathname()];
  const [{ history, catalog }] = useState(() => ({ history: new HistoryStore(), catalog: new CatalogStore() }));
  const [collapsed, setCollapsed] = useState(false);
  const [drawerPath, setDrawerPath] = useState<string>();
  const [toast, setToast] = useState<Toast>();
  const [offline, setOffline] = useState(false);
  if (drawerPath !== undefined && drawerPath !== path) setDrawerPath(undefined);

  useEffect(() => {
    history.refresh();
    catalog.refresh();
    // A model may have been pulled or started in another window.
    addEventListener("focus", catalog.refresh);
    const unwatch = watchServer((notice) => {
      setOffline(notice.type === "offline");
      if (notice.type === "offline") return;
      history.refresh();
      if (!notice.conversationId) catalog.refresh();
    });
    return () => {
      removeEventListener("focus", catalog.refresh);
      unwatch();
    };
  }, [history, catalog]);

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (!(event.ctrlKey || event.metaKey) || !event.shiftKey || event.code !== "KeyO") return;
      event.preventDefault();
      router.push("/");
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [router]);

  const services = useMemo(
    (): ShellServices => ({
      userId,
      admin,
      catalog,
      showToast: setToast,
      openSidebar: () => (matchMedia(NARROW).matches ? setDrawerPath(location.pathname) : setCollapsed(false)),
    }),
    [userId, admin, catalog],
  );
  const closeDrawer = (): void => setDrawerPath(undefined);
  const toastView = <ToastView toast={toast} onClose={() => setToast(undefined)} />;

  return (
    <ShellContext value={services}>
      <div className="shell" data-collapsed={collapsed}>
        <a className="skip-link button primary" href="#content">
          {translate("app.skip")}
        </a>
        {drawerPath === undefined ? (
          <Sidebar history={history} onClose={() => setCollapsed(true)} />
        ) : (
          <Modal label={translate("sidebar.label")} className="drawer" light onClose={closeDrawer}>
            <Sidebar history={history} onClose={closeDrawer} onNavigate={closeDrawer} />
            {toastView}
          </Modal>
        )}
        <main id="content" tabIndex={-1}>
          {children}
          <div role="status">{offline && <p className="offline">{translate("app.reconnecting")}</p>}</div>
        </main>
        {drawerPath === undefined && toastView}
      </div>
    </ShellContext>
  );
}
