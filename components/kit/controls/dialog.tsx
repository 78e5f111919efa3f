import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "./icon-button";
import { Modal } from "./modal";

export function Dialog({
  title,
  wide,
  unsaved,
  onClose,
  children,
}: {
  title: string;
  wide?: boolean;
  /** Closing would lose entries, so it is confirmed first. */
  unsaved?: boolean;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const translate = useTranslations("app");
  const mayClose = (): boolean => !unsaved || confirm(translate("discard"));
  return (
    <Modal label={title} className={wide ? "dialog wide" : "dialog"} mayClose={mayClose} onClose={onClose}>
      <div>
        <h2>{title}</h2>
        {children}
        <IconButton icon={X} label={translate("close")} onClick={() => mayClose() && onClose()} />
      </div>
    </Modal>
  );
}
