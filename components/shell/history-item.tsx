import { Ellipsis, Pencil, Trash } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, memo, type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import type { Result } from "@/app/actions/action";
import { deleteConversation, renameConversation, restoreConversation } from "@/app/actions/chat";
import { isComposing } from "@/components/browser/is-composing";
import { settle, useFailureText } from "@/components/browser/requests";
import { Menu } from "@/components/controls/menu";
import type { Conversation } from "@/lib/conversations/conversations";
import { MAX_TITLE_LENGTH } from "@/lib/conversations/limits";
import { useExportItems } from "./export-items";
import { useShell } from "./shell-context";

interface Props {
  conversation: Conversation;
  current: boolean;
  onChange(): void;
}

export const HistoryItem = memo(function HistoryItem({
  conversation: { id, title },
  current,
  onChange,
}: Props): ReactNode {
  const translate = useTranslations("sidebar");
  const [router, { showToast }, failureText, exportItems] = [
    useRouter(),
    useShell(),
    useFailureText(),
    useExportItems(id),
  ];
  const [renaming, setRenaming] = useState(false);
  const link = useRef<HTMLAnchorElement>(null);

  async function succeeds(action: Promise<Result<unknown>>): Promise<boolean> {
    const { failure } = await settle(action);
    if (failure) showToast({ text: failureText(failure) });
    onChange();
    return !failure;
  }

  function finishRenaming(newTitle: string): void {
    setRenaming(false);
    if (newTitle.trim() && newTitle !== title) void succeeds(renameConversation({ id, title: newTitle }));
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    if (isComposing(event) || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    const field = event.currentTarget;
    if (event.key === "Escape") field.value = title;
    flushSync(() => field.blur());
    link.current?.focus();
  }

  async function remove(): Promise<void> {
    if (!(await succeeds(deleteConversation(id)))) return;
    if (current) router.push("/");
    const undo = async (): Promise<unknown> =>
      (await succeeds(restoreConversation(id))) && current && router.push(`/c/${id}`);
    showToast({ text: translate("deleted", { title }), action: { label: translate("undo"), run: undo } });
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
        <span className="truncated" dir="auto">
          {title}
        </span>
      </Link>
      <Menu
        icon={Ellipsis}
        label={translate("options", { title })}
        items={[
          { label: translate("rename"), icon: Pencil, onSelect: () => setRenaming(true) },
          ...exportItems,
          { label: translate("delete"), icon: Trash, danger: true, onSelect: remove },
        ]}
      />
    </li>
  );
});
