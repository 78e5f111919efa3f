import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import type { Closable } from "@/components/kit/state/shell-context";
import "@/components/kit/controls/forms.css";

const SHOWN_LENGTH = 20_000;

export default function PasteDialog({
  text,
  onInsert,
  onClose,
}: { text: string; onInsert(): void } & Closable): ReactNode {
  const translate = useTranslations("composer");
  function insert(): void {
    onInsert();
    onClose();
  }
  return (
    <Dialog title={translate("pasted")} wide onClose={onClose}>
      <p className="hint">{translate(text.length > SHOWN_LENGTH ? "pastedStart" : "pastedHint")}</p>
      <pre className="shown-text" tabIndex={0}>
        {text.slice(0, SHOWN_LENGTH)}
      </pre>
      <button className="button end" onClick={insert}>
        {translate("editPasted")}
      </button>
    </Dialog>
  );
}
