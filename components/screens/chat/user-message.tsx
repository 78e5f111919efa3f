import { Pencil, ScanText } from "lucide-react";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, memo, type ReactNode, useState } from "react";
import { isComposing } from "@/components/kit/browser/is-composing";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IconButton } from "@/components/kit/controls/icon-button";
import { viewOf } from "@/lib/base/message/message-view";
import { visibleText } from "@/lib/base/message/parts";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { Attachments } from "./attachments";
import type { MessageActions } from "./message-actions";
import { Versions } from "./versions";

interface Props {
  message: ThreadMessage;
  actions: MessageActions | undefined;
  /** A reply is being written, which a change of branch would hide. */
  locked: boolean;
}

/** Matches the part of a long message that is shown while it is collapsed: 3,000 characters or 30 lines. */
const LONG = /^[^]{3000}|^(.*\n){30}/;

export const UserMessage = memo(function UserMessage({ message, actions, locked }: Props): ReactNode {
  const translate = useTranslations("message");
  const [expanded, setExpanded] = useState(false);
  const [editing, setEditing] = useState(false);
  const text = visibleText(message.parts);
  const start = LONG.exec(text.slice(0, 3000))?.[0];
  const long = start !== undefined && start.length < text.length;

  function closeEditor(): void {
    setEditing(false);
    rescueFocus(`[data-id="${message.id}"] .edit`);
  }

  return (
    <article data-role="user" data-id={message.id} aria-label={translate("you")}>
      <Attachments attachments={viewOf(message.parts).attachments} />
      {editing && actions ? (
        <Editor text={text} onSave={(edited) => actions.edit(message.id, edited)} onClose={closeEditor} />
      ) : (
        text && (
          <div className="bubble">
            <div className="plain-text" data-folded={long && !expanded}>
              {long && !expanded ? start : text}
            </div>
            {long && (
              <button className="hint" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
                {translate(expanded ? "showLess" : "showAll")}
              </button>
            )}
          </div>
        )
      )}
      <footer data-versions={message.versions.length > 1}>
        <CopyButton text={text} />
        {actions && !locked && (
          <IconButton className="edit" icon={Pencil} label={translate("edit")} onClick={() => setEditing(true)} />
        )}
        {actions && (
          <IconButton icon={ScanText} label={translate("extract")} onClick={() => actions.extract(message.id)} />
        )}
        {actions && !locked && <Versions message={message} actions={actions} />}
      </footer>
    </article>
  );
});

function Editor({
  text,
  onSave,
  onClose,
}: {
  text: string;
  onSave(text: string): Promise<boolean>;
  onClose(): void;
}): ReactNode {
  const translate = useTranslations();
  const [value, setValue] = useState(text);
  const [saving, setSaving] = useState(false);

  async function save(): Promise<void> {
    if (saving || !value.trim()) return;
    setSaving(true);
    if (await onSave(value)) onClose();
    setSaving(false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event)) return;
    if (event.key === "Escape") onClose();
    if (event.key !== "Enter" || event.shiftKey || matchMedia("(pointer: coarse)").matches) return;
    event.preventDefault();
    void save();
  }

  return (
    <div className="editor">
      <textarea
        aria-label={translate("message.editing")}
        rows={3}
        autoFocus
        value={value}
        onFocus={({ target }) => target.setSelectionRange(value.length, value.length)}
        onChange={({ target }) => setValue(target.value)}
        onKeyDown={onKeyDown}
      />
      <button className="button" onClick={onClose}>
        {translate("app.cancel")}
      </button>
      <button className="button primary" disabled={!value.trim()} onClick={save}>
        {translate("message.resend")}
      </button>
    </div>
  );
}
