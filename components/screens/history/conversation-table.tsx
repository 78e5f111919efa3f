import { Pin } from "lucide-react";
import Link from "next/link";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { organize } from "@/app/actions/history";
import { callApi, useFailureText } from "@/components/kit/browser/requests";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useStore } from "@/components/kit/browser/store";
import { Notice } from "@/components/kit/controls/notice";
import { watchServer } from "@/components/kit/live/live-link";
import { HistoryStore } from "@/components/kit/state/history-store";
import { useShell } from "@/components/kit/state/shell-context";
import { useAttempt } from "@/components/kit/state/use-attempt";
import type { BulkInput } from "@/lib/conversations/organize";

type View = "chats" | "archive" | "trash";
type Action = Exclude<BulkInput["action"], "unpin">;

const MAX_CHOSEN = 1000;
const actions: Record<View, Action[]> = {
  chats: ["pin", "move", "archive", "delete"],
  archive: ["unarchive", "move", "delete"],
  trash: ["restore", "purge"],
};

export function ConversationTable({ view, folderId }: { view: View; folderId: string | undefined }): ReactNode {
  const translate = useTranslations("history");
  const { show, showToast, folders } = useShell();
  const succeeds = useAttempt();
  const failureText = useFailureText();
  const [store] = useState(
    () => new HistoryStore(`view=${view}${folderId ? `&folderId=${encodeURIComponent(folderId)}` : ""}`, 100),
  );
  const { items, more, failure } = useStore(store);
  const { items: folderList } = useStore(folders);
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const chosen = items?.filter(({ id }) => ticked.has(id)).slice(0, MAX_CHOSEN) ?? [];
  const day = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium" });

  useEffect(() => {
    store.refresh();
    return watchServer(({ type }) => type === "change" && store.refresh());
  }, [store]);

  async function apply(action: BulkInput["action"]): Promise<void> {
    const ids = chosen.map(({ id }) => id);
    if (action === "move") await show(import("@/components/widgets/conversations/move-dialog"), { ids });
    else if (
      (action === "purge" && !confirm(translate("confirmPurge", { count: ids.length }))) ||
      !(await succeeds(organize({ ids, action })))
    )
      return;
    if (action === "delete")
      showToast({
        text: translate("deleted", { count: ids.length }),
        action: { label: translate("undo"), run: () => succeeds(organize({ ids, action: "restore" })) },
      });
    setTicked(new Set());
    store.refresh();
    rescueFocus(".bulk input");
  }

  async function emptyTrash(): Promise<void> {
    if (confirm(translate("confirmEmpty")) && (await succeeds(callApi("/v1/trash", "DELETE")))) store.refresh();
  }

  function toggle(id: string): void {
    const next = new Set(ticked);
    if (!next.delete(id)) next.add(id);
    setTicked(next);
  }

  if (!items)
    return failure ? (
      <Notice kind="error">{failureText(failure)}</Notice>
    ) : (
      [70, 50, 60].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />)
    );
  if (items.length === 0)
    return <p className="nothing">{translate(`empty.${folderId && view === "chats" ? "folder" : view}`)}</p>;
  const allPinned = chosen.every(({ pinned }) => pinned);
  return (
    <>
      <div className="bulk">
        <label>
          <input
            type="checkbox"
            checked={chosen.length > 0}
            onChange={() => setTicked(new Set(chosen.length > 0 ? [] : items.map(({ id }) => id)))}
          />
          {chosen.length > 0 ? translate("chosen", { count: chosen.length }) : translate("chooseAll")}
        </label>
        {chosen.length > 0 &&
          actions[view]
            .map((action) => (action === "pin" && allPinned ? "unpin" : action))
            .map((action) => (
              <button
                key={action}
                className={`button${action === "delete" || action === "purge" ? " danger" : ""}`}
                onClick={() => apply(action)}
              >
                {translate(`actions.${action}`)}
              </button>
            ))}
        {view === "trash" && chosen.length === 0 && (
          <button className="button danger" onClick={emptyTrash}>
            {translate("emptyTrash")}
          </button>
        )}
      </div>
      <ul className="rows">
        {items.map(({ id, title, pinned, folderId, updatedAt, deletedAt }) => (
          <li key={id}>
            <input type="checkbox" aria-label={title} checked={ticked.has(id)} onChange={() => toggle(id)} />
            {deletedAt ? (
              <span className="truncated" dir="auto">
                {title}
              </span>
            ) : (
              <Link className="truncated" dir="auto" href={`/c/${id}`} prefetch={false}>
                {title}
              </Link>
            )}
            {pinned && <Pin aria-label={translate("pinned")} aria-hidden={false} role="img" />}
            <span className="hint truncated folder">{folderList.find((folder) => folder.id === folderId)?.name}</span>
            <time className="hint">{day.format(new Date(deletedAt ?? updatedAt))}</time>
          </li>
        ))}
      </ul>
      {more && (
        <button className="button" onClick={store.showMore}>
          {translate("more")}
        </button>
      )}
      {view === "trash" && <p className="hint">{translate("trashHint")}</p>}
    </>
  );
}
