import { useTranslations } from "next-intl";
import { type ComponentType, type ReactNode, useCallback, useState } from "react";
import type { Closable, ShellServices, Toast } from "./shell-context";

interface Overlay {
  id: number;
  source: unknown;
  element: ReactNode;
}

let lastId = 0;

/** The menus and dialogs that are open. */
export function useOverlays(showToast: (toast: Toast) => void): [ReactNode, ShellServices["show"]] {
  const translate = useTranslations("app");
  const [overlays, setOverlays] = useState<Overlay[]>([]);
  const show = useCallback<ShellServices["show"]>(
    async (loading, props) => {
      const loaded = await loading.catch(() => showToast({ text: translate("unreachable") }));
      if (!loaded) return;
      const [Component, id] = [loaded.default as ComponentType<Closable>, ++lastId];
      await new Promise<void>((onClose) =>
        setOverlays((open) => [
          ...open.filter(({ source }) => source !== Component),
          { id, source: Component, element: <Component key={id} {...props} onClose={() => onClose()} /> },
        ]),
      );
      setOverlays((open) => open.filter((overlay) => overlay.id !== id));
    },
    [showToast, translate],
  );
  return [overlays.map(({ element }) => element), show];
}
