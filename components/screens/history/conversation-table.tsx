import { Pencil, Pin } from "lucide-react";
import Link from "next/link";
import { useSearchParams } from "next/navigation";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useFolders } from "@/components/kit/state/shell-data";
import { Highlighted, hrefOfHit, noteHit } from "@/components/widgets/conversations/search-hit";
import { BulkBar } from "./bulk-bar";
import { type ChatRow, useChatRows, type View } from "./use-chat-rows";

interface Props {
  view: View;
  folderId?: string;
}

export function ConversationTable({ view, folderId }: Props): ReactNode {
  const translate = useTranslations("history");
  const [text, setText] = useState(useSearchParams().get("q") ?? "");
  const [chosen, setChosen] = useState<ReadonlySet<string>>(new Set());
  const query = text.trim();
  const { rows, failure, showMore, readAllIds } = useChatRows(view, folderId, query);
  const emptyKind = folderId && view === "chats" ? "folder" : view;

  function toggle(id: string): void {
    const next = new Set(chosen);
    if (!next.delete(id)) next.add(id);
    setChosen(next);
  }

  function search(typed: string): void {
    setText(typed);
    setChosen(new Set());
  }

  /** Back from a hit then finds the search as it was. */
  function keepSearchInAddress(): void {
    const address = new URL(location.href);
    if (query) address.searchParams.set("q", query);
    else address.searchParams.delete("q");
    if (address.href !== location.href) history.replaceState(null, "", address);
  }

  return (
    <>
      {view !== "trash" && (
        <input
          className="input"
          type="search"
          maxLength={500}
          aria-label={translate("search")}
          placeholder={translate("search")}
          value={text}
          onChange={({ target }) => search(target.value)}
          onBlur={keepSearchInAddress}
        />
      )}
      {!rows && <Waiting failure={failure} />}
      {rows?.length === 0 && <p className="nothing">{translate(`empty.${query ? "search" : emptyKind}`)}</p>}
      {rows && rows.length > 0 && (
        <>
          <BulkBar view={view} rows={rows} chosen={chosen} onChoose={setChosen} readAllIds={showMore && readAllIds} />
          <ul className="rows">
            {rows.map((row) => (
              <li key={row.id}>
                <input
                  type="checkbox"
                  aria-label={row.title}
                  checked={chosen.has(row.id)}
                  onChange={() => toggle(row.id)}
                />
                <Row row={folderId ? { ...row, folderId: null } : row} inTrash={view === "trash"} />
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
      )}
    </>
  );
}

function Waiting({ failure }: Pick<ReturnType<typeof useChatRows>, "failure">): ReactNode {
  const failureText = useFailureText();
  if (failure) return <Notice kind="error">{failureText(failure)}</Notice>;
  return [70, 50, 60].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />);
}

function Row({ row, inTrash }: { row: ChatRow; inTrash: boolean }): ReactNode {
  const translate = useTranslations("history");
  const locale = useLocale();
  const { show } = useShell();
  const { id, title, time, pinned, folderId, hit } = row;
  const folder = useFolders().find((each) => each.id === folderId);

  async function rename(): Promise<void> {
    await show(import("@/components/widgets/conversations/rename-dialog"), { conversation: row });
    refresh("/v1/search");
  }

  return (
    <>
      {inTrash ? (
        <span className="truncated" dir="auto">
          {title}
        </span>
      ) : (
        <Link href={hit ? hrefOfHit(hit) : `/c/${id}`} prefetch={false} onClick={() => hit && noteHit(hit)}>
          <span className="truncated" dir="auto">
            {hit && !hit.messageId ? <Highlighted {...hit} /> : title}
          </span>
          {hit?.messageId && (
            <span className="hint snippet" dir="auto">
              <Highlighted {...hit} />
            </span>
          )}
        </Link>
      )}
      {pinned && <Pin aria-label={translate("pinned")} aria-hidden={false} role="img" />}
      <span className="hint truncated folder">{folder?.name}</span>
      <time className="hint">{new Date(time).toLocaleDateString(locale, { dateStyle: "medium" })}</time>
      {!inTrash && <IconButton icon={Pencil} label={translate("rename", { title })} onClick={rename} />}
    </>
  );
}
