import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import { isComposing } from "@/components/kit/browser/is-composing";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import type { Edits } from "./use-edits";

interface Props {
  messageId: string;
  text: string;
  edits: Edits;
  /** The text of the button that saves. */
  label: string;
  hint?: string;
  /** Enter breaks the line, as it should in a long text. Ctrl-Enter still saves. */
  isLong?: boolean;
  /** Resolves with whether it worked. If not, the editor stays. */
  onSave(text: string): Promise<boolean>;
  /** Called when the editor closes, and no change is saved or kept for next time. */
  onUnchanged?(): void;
}

/** Escape closes the editor and keeps what was typed for next time. Only Cancel discards it. */
export function MessageEditor({ messageId, text, edits, label, hint, isLong, onSave, onUnchanged }: Props): ReactNode {
  const translate = useTranslations();
  const [value, setValue] = useState(() => edits.read(messageId) || text);
  const [saving, setSaving] = useState(false);

  function change(typed: string): void {
    setValue(typed);
    edits.write(messageId, typed === text ? "" : typed);
  }

  function close(): void {
    edits.open(undefined);
    rescueFocus(".composer textarea");
  }

  function leave(): void {
    if (!edits.read(messageId)) onUnchanged?.();
    close();
  }

  function cancel(): void {
    edits.write(messageId, "");
    leave();
  }

  async function save(): Promise<void> {
    if (saving || !value.trim()) return;
    setSaving(true);
    const isSaved = await onSave(value);
    setSaving(false);
    if (!isSaved) return;
    edits.write(messageId, "");
    close();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event)) return;
    if (event.key === "Escape") leave();
    const breaksLine = event.shiftKey || isLong || matchMedia("(pointer: coarse)").matches;
    const saves = event.ctrlKey || event.metaKey || !breaksLine;
    if (event.key !== "Enter" || !saves) return;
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
        onChange={({ target }) => change(target.value)}
        onKeyDown={onKeyDown}
      />
      {hint && <p className="hint">{hint}</p>}
      <button className="button" onClick={cancel}>
        {translate("app.cancel")}
      </button>
      <button className="button primary" disabled={!value.trim()} onClick={save}>
        {label}
      </button>
    </div>
  );
}
