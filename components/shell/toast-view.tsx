import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useRef } from "react";
import { createPortal } from "react-dom";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useTopModal } from "@/components/kit/controls/open-modals";
import type { Toast } from "@/components/kit/state/shell-context";

const SHOWN_MS = 12_000;

export function ToastView({ toast, onClose }: { toast: Toast | undefined; onClose(): void }): ReactNode {
  const translate = useTranslations("app");
  const modal = useTopModal();
  const region = useRef<HTMLDivElement>(null);
  const expire = useEffectEvent(() => {
    const isInUse = region.current?.matches(":hover, :focus-within");
    if (!isInUse) onClose();
  });
  useEffect(() => {
    if (!toast) return;
    const timer = setInterval(expire, SHOWN_MS);
    return () => clearInterval(timer);
  }, [toast]);

  function act(): void {
    onClose();
    toast?.action?.run();
  }

  const view = (
    <div ref={region} role="status">
      {toast && (
        <div className="toast">
          <span>{toast.text}</span>
          {toast.action && (
            <button className="button" onClick={act}>
              {toast.action.label}
            </button>
          )}
          <IconButton icon={X} label={translate("close")} onClick={onClose} />
        </div>
      )}
    </div>
  );
  return modal && toast ? createPortal(view, modal) : view;
}
