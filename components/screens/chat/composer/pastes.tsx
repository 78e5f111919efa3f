import { ClipboardList, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { memo, type ReactNode } from "react";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { type Draft, joined } from "./use-draft";
import "@/components/widgets/files/files.css";

const Size = memo(function Size({ text }: { text: string }): ReactNode {
  const translate = useTranslations("composer");
  const lines = text.trimEnd().split("\n").length;
  return lines > 1 ? translate("lines", { count: lines }) : translate("characters", { count: text.length });
});

export function PasteChips({ draft }: { draft: Draft }): ReactNode {
  const translate = useTranslations();
  const { show, showToast } = useShell();
  const { pastes, setPastes } = draft;
  const name = translate("composer.pasted");

  function remove(index: number): void {
    setPastes(pastes.toSpliced(index, 1));
    rescueFocus(".composer textarea");
  }

  function discard(text: string, index: number): void {
    remove(index);
    showToast({
      text: translate("composer.pasteRemoved"),
      action: { label: translate("sidebar.undo"), run: () => draft.addPaste(text) },
    });
  }

  function open(text: string, index: number): void {
    function onInsert(): void {
      draft.setTyped(joined(draft.field.current?.value ?? "", text));
      remove(index);
    }
    void show(import("./paste-dialog"), { text, onInsert });
  }

  return (
    <ul className="file-chips">
      {pastes.map((text, index) => (
        <li key={index} className="file-chip">
          <button type="button" onClick={() => open(text, index)}>
            <ClipboardList />
            <div>
              <span className="truncated">{name}</span>
              <span className="hint">
                <Size text={text} />
              </span>
            </div>
          </button>
          <IconButton icon={X} label={translate("attach.remove", { name })} onClick={() => discard(text, index)} />
        </li>
      ))}
    </ul>
  );
}
