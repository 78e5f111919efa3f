import {
  BookOpen,
  BookText,
  Folder,
  FolderKanban,
  FolderOutput,
  FolderPlus,
  Library,
  ListTree,
  PanelLeft,
  ScanText,
  Search,
  Settings,
  SquarePen,
  Users,
} from "lucide-react";
import Link from "next/link";
import { usePathname, useSearchParams } from "next/navigation";
import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { IconButton } from "@/components/kit/controls/icon-button";
import { groupByPeriod } from "@/components/kit/state/periods";
import { useShell } from "@/components/kit/state/shell-context";
import { type ListedChat, useFolders, usePinnedChats, useRecentChats } from "@/components/kit/state/shell-data";
import { HistoryItem } from "./history-item";

const WorkspaceSwitcher = lazyPart(async () => (await import("./workspace-switcher")).default);

interface Props {
  /** Called when the user presses the button that hides the sidebar. */
  onClose(): void;
  /** Called when the user clicks a link in the sidebar, other than a download. */
  onNavigate?(): void;
  onSearch(): void;
}

const NEAR_END_PX = 200;
const KNOWLEDGE = "/library?tab=knowledge";

/** The address of the sidebar's link that stands for a page. */
function hrefOfPage(path: string, query: URLSearchParams): string {
  if (path.startsWith("/projects/")) return path;
  return `${path}?tab=${query.get("tab")}` === KNOWLEDGE ? KNOWLEDGE : `/${path.split("/")[1]}`;
}

export function Sidebar({ onClose, onNavigate, onSearch }: Props): ReactNode {
  const translate = useTranslations();
  const locale = useLocale();
  const path = usePathname();
  const query = useSearchParams();
  const shell = useShell();
  const { value: items = [], showMore } = useRecentChats();
  const pins = usePinnedChats();
  const folders = useFolders();
  const isHydrated = useHydrated();
  // The server does not know the user's time zone, so the chats are grouped by the server's clock until hydration.
  const periods = groupByPeriod(items, isHydrated ? undefined : shell.first.clock);
  const currentHref = hrefOfPage(path, query);
  const monthName = new Intl.DateTimeFormat(locale, { month: "long", year: "numeric", timeZone: "UTC" });

  const isOnProject = folders.some(({ id }) => path === `/projects/${id}`);

  function beginHere(): void {
    onNavigate?.();
    // The sidebar may be a drawer, which holds the focus until it has closed.
    setTimeout(() => document.querySelector<HTMLElement>(".composer textarea")?.focus());
  }

  const link = (href: string, icon: ReactNode, label: string): ReactNode => (
    <Link
      key={href}
      className="sidebar-link"
      href={href}
      prefetch={false}
      aria-current={href !== "/" && href === currentHref ? "page" : undefined}
    >
      {icon}
      <span className="truncated">{label}</span>
    </Link>
  );
  const section = (heading: string, conversations: ListedChat[]): ReactNode => (
    <section key={heading}>
      <h2>{heading}</h2>
      <ul>
        {conversations.map((conversation) => (
          <HistoryItem key={conversation.id} conversation={conversation} current={path === `/c/${conversation.id}`} />
        ))}
      </ul>
    </section>
  );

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
      {shell.workspaces.length > 1 && <WorkspaceSwitcher />}
      {isOnProject && (
        <button className="sidebar-link" onClick={beginHere}>
          <SquarePen />
          {translate("sidebar.newChat")}
        </button>
      )}
      {link(
        "/",
        isOnProject ? <FolderOutput /> : <SquarePen />,
        translate(isOnProject ? "sidebar.newChatOutside" : "sidebar.newChat"),
      )}
      <button className="sidebar-link" aria-keyshortcuts="Control+K Meta+K" onClick={onSearch}>
        <Search />
        {translate("search.title")}
      </button>
      {link("/history", <Library />, translate("history.title"))}
      {link(KNOWLEDGE, <BookOpen />, translate("sidebar.knowledge"))}
      <div
        className="history"
        onScroll={({ currentTarget: list }) =>
          list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END_PX && showMore?.()
        }
      >
        {pins.length > 0 && section(translate("sidebar.pinned"), pins)}
        <section>
          <h2>{translate("sidebar.folders")}</h2>
          {folders.map(({ id, name, isProject }) =>
            link(`/projects/${id}`, isProject ? <FolderKanban /> : <Folder />, name),
          )}
          <button
            className="sidebar-link quiet"
            onClick={() => shell.show(import("@/components/widgets/conversations/folder-form"), {})}
          >
            <FolderPlus />
            {translate("sidebar.newFolder")}
          </button>
        </section>
        {items.length === 0 && pins.length === 0 && <p className="hint">{translate("sidebar.empty")}</p>}
        {periods.map(([period, conversations]) =>
          section(
            typeof period === "number" ? monthName.format(period) : translate(`sidebar.${period}`),
            conversations,
          ),
        )}
        {showMore && (
          <button className="sidebar-link hint" onClick={showMore}>
            {translate("sidebar.more")}
          </button>
        )}
      </div>
      {link("/extract", <ScanText />, translate("sidebar.extract"))}
      {link("/plans", <ListTree />, translate("sidebar.plans"))}
      {link("/library", <BookText />, translate("sidebar.library"))}
      {shell.admin && shell.team && link("/settings?tab=people", <Users />, translate("sidebar.team"))}
      {link("/settings", <Settings />, translate("sidebar.settings"))}
    </nav>
  );
}
