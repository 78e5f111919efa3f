import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { IconButton } from "./icon-button";
import { Modal } from "./modal";

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const translate = useTranslations("app");
  return (
    <Modal label={title} className="dialog" onClose={onClose}>
      <div>
        <h2>{title}</h2>
        {children}
        <IconButton icon={X} label={translate("close")} onClick={onClose} />
      </div>
    </Modal>
  );
}
