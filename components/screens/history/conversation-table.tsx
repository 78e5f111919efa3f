import { Pin } from "lucide-react";
import Link from "next/link";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { organize } from "@/app/actions/history";
import { callAction } from "@/components/kit/api/call-action";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { usePages } from "@/components/kit/api/use-pages";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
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
  const { show, showToast } = useShell();
  const succeeds = useToastOnFailure();
  const failureText = useFailureText();
  // The shell refetches this list whenever a conversation changes.
  const {
    value: items,
    showMore,
    failure,
  } = usePages("GET /v1/conversations", { query: { view, folderId, limit: 100 } });
  const folderList = useFolders();
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const chosen = items?.filter(({ id }) => ticked.has(id)).slice(0, MAX_CHOSEN) ?? [];
  const day = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium" });

  async function apply(action: BulkInput["action"]): Promise<void> {
    const ids = chosen.map(({ id }) => id);
    if (action === "purge" && !confirm(translate("confirmPurge", { count: ids.length }))) return;
    if (action === "move") {
      await show(import("@/components/widgets/conversations/move-dialog"), { ids });
    } else {
      const applied = await succeeds(callAction(organize, { ids, action }));
      if (!applied) return;
    }
    if (action === "delete")
      showToast({
        text: translate("deleted", { count: ids.length }),
        action: { label: translate("undo"), run: () => succeeds(callAction(organize, { ids, action: "restore" })) },
      });
    setTicked(new Set());
    refresh("/v1/conversations");
    rescueFocus(".bulk input");
  }

  async function emptyTrash(): Promise<void> {
    if (!confirm(translate("confirmEmpty"))) return;
    if (await succeeds(callApi("DELETE /v1/trash"))) refresh("/v1/conversations");
  }

  function toggle(id: string): void {
    const next = new Set(ticked);
    if (next.has(id)) next.delete(id);
    else next.add(id);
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
      {showMore && (
        <button className="button" onClick={showMore}>
          {translate("more")}
        </button>
      )}
      {view === "trash" && <p className="hint">{translate("trashHint")}</p>}
    </>
  );
}
