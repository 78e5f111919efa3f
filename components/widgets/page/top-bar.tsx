import { PanelLeft, SquarePen } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";

interface Props {
  /** Names the browser's tab. */
  title: string | undefined;
  children: ReactNode;
}

/** The bar above a page. While the sidebar is hidden, it has the buttons for that and for a new chat. */
export function TopBar({ title, children }: Props): ReactNode {
  const translate = useTranslations();
  const { openSidebar } = useShell();
  const newChat = translate("sidebar.newChat");
  return (
    <header className="top-bar">
      <title>{title ? translate("app.titled", { title }) : translate("app.name")}</title>
      <IconButton className="open-sidebar" icon={PanelLeft} label={translate("sidebar.open")} onClick={openSidebar} />
      {children}
      <Link className="icon-button new-chat" href="/" prefetch={false} aria-label={newChat} title={newChat}>
        <SquarePen />
      </Link>
    </header>
  );
}
