import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef } from "react";
import { hasUnsaved } from "@/components/kit/browser/unsaved";
import { IconButton } from "./icon-button";
import { Modal } from "./modal";

/** A modal dialog with a heading and a close button. It is open for as long as it is rendered. */
export function Dialog({
  title,
  wide,
  unsaved,
  onClose,
  children,
}: {
  title: string;
  wide?: boolean;
  /** The dialog holds unsaved changes, so closing asks first. What is typed into a `Form` counts without this. */
  unsaved?: boolean;
  /** Called when the user closes the dialog. The parent must then stop rendering it. */
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const translate = useTranslations("app");
  const content = useRef<HTMLDivElement>(null);
  const isUnsaved = (): boolean => unsaved || hasUnsaved(content.current as HTMLElement);
  const mayClose = (): boolean => !isUnsaved() || confirm(translate("discard"));
  function close(): void {
    if (mayClose()) onClose();
  }
  return (
    <Modal label={title} className={wide ? "dialog wide" : "dialog"} mayClose={mayClose} onClose={onClose}>
      <div ref={content} data-unsaved={unsaved}>
        <h2>{title}</h2>
        {children}
        <IconButton icon={X} label={translate("close")} onClick={close} />
      </div>
    </Modal>
  );
}
