import { Archive, Ellipsis, FolderInput, Pencil, Pin, PinOff, Trash } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, memo, type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { organize, renameConversation } from "@/app/actions/history";
import { callAction } from "@/components/kit/api/call-action";
import { isComposing } from "@/components/kit/browser/is-composing";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { Menu } from "@/components/kit/controls/menu";
import { useShell } from "@/components/kit/state/shell-context";
import type { ListedChat } from "@/components/kit/state/shell-data";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { MAX_TITLE_LENGTH } from "@/lib/conversations/limits";

export const HistoryItem = memo(function HistoryItem({
  conversation: { id, title, pinned, unread },
  current,
}: {
  conversation: ListedChat;
  current: boolean;
}): ReactNode {
  const translate = useTranslations("sidebar");
  const router = useRouter();
  const { showToast, show } = useShell();
  const succeeds = useToastOnFailure();
  const [renaming, setRenaming] = useState(false);
  const link = useRef<HTMLAnchorElement>(null);
  const ids = [id];

  function finishRenaming(newTitle: string): void {
    setRenaming(false);
    if (newTitle.trim() && newTitle !== title) void succeeds(callAction(renameConversation, { id, title: newTitle }));
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    const endsRenaming = event.key === "Enter" || event.key === "Escape";
    if (isComposing(event) || !endsRenaming) return;
    event.preventDefault();
    const field = event.currentTarget;
    if (event.key === "Escape") field.value = title;
    flushSync(() => field.blur());
    link.current?.focus();
  }

  async function deleteOrArchive(action: "delete" | "archive", anchor: HTMLElement): Promise<void> {
    if (!(await succeeds(callAction(organize, { ids, action })))) return;
    const leaves = current && action === "delete";
    if (leaves) router.push("/");
    async function undo(): Promise<void> {
      // Pinning also unarchives.
      const unarchive = pinned ? "pin" : "unarchive";
      const undone = await succeeds(callAction(organize, { ids, action: action === "delete" ? "restore" : unarchive }));
      if (undone && leaves) router.push(`/c/${id}`);
    }
    showToast({
      text: translate(action === "delete" ? "deleted" : "archived", { title }),
      action: { label: translate("undo"), run: undo },
    });
    anchor.blur();
    rescueFocus(".toast .button");
  }

  if (renaming) {
    return (
      <li>
        <input
          className="input"
          dir="auto"
          aria-label={translate("title")}
          defaultValue={title}
          maxLength={MAX_TITLE_LENGTH}
          autoFocus
          onFocus={({ target }) => target.select()}
          onBlur={({ target }) => finishRenaming(target.value)}
          onKeyDown={onKeyDown}
        />
      </li>
    );
  }
  return (
    <li>
      <Link
        ref={link}
        className="sidebar-link"
        href={`/c/${id}`}
        prefetch={false}
        title={title}
        aria-current={current ? "page" : undefined}
      >
        {unread && <span className="unread" role="img" aria-label={translate("unread")} />}
        <span className="truncated" dir="auto">
          {title}
        </span>
      </Link>
      <Menu
        icon={Ellipsis}
        label={translate("options", { title })}
        items={[
          { label: translate("rename"), icon: Pencil, onSelect: () => setRenaming(true) },
          {
            label: translate(pinned ? "unpin" : "pin"),
            icon: pinned ? PinOff : Pin,
            onSelect: () => succeeds(callAction(organize, { ids, action: pinned ? "unpin" : "pin" })),
          },
          {
            label: translate("move"),
            icon: FolderInput,
            onSelect: () => show(import("@/components/widgets/conversations/move-dialog"), { ids }),
          },
          { label: translate("archive"), icon: Archive, onSelect: (anchor) => deleteOrArchive("archive", anchor) },
          {
            label: translate("delete"),
            icon: Trash,
            danger: true,
            onSelect: (anchor) => deleteOrArchive("delete", anchor),
          },
        ]}
      />
    </li>
  );
});
