import { PanelLeft } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";

/** The bar above a page. `title` also names the browser's tab. */
export function TopBar({ title, children }: { title: string | undefined; children: ReactNode }): ReactNode {
  const translate = useTranslations();
  const { openSidebar } = useShell();
  useEffect(() => {
    document.title = title ? translate("app.titled", { title }) : translate("app.name");
  }, [title, translate]);
  return (
    <header className="top-bar">
      <IconButton className="open-sidebar" icon={PanelLeft} label={translate("sidebar.open")} onClick={openSidebar} />
      {children}
    </header>
  );
}
