import { NextIntlClientProvider, useLocale, useTranslations } from "next-intl";
import { type ComponentType, type ReactNode, useCallback, useState } from "react";
import { loadAllMessages } from "@/components/kit/browser/all-messages";
import type { Closable, ShellServices, Toast } from "@/components/kit/state/shell-context";

interface Overlay {
  id: number;
  /** The overlay's component. Showing the same component again replaces the open one. */
  source: unknown;
  element: ReactNode;
}

let lastId = 0;

/** The menus and dialogs that are open. */
export function useOverlays(showToast: (toast: Toast) => void): [ReactNode, ShellServices["show"]] {
  const translate = useTranslations("app");
  const locale = useLocale();
  const [overlays, setOverlays] = useState<Overlay[]>([]);
  const show = useCallback<ShellServices["show"]>(
    async (loading, props) => {
      const loaded = await Promise.all([loading, loadAllMessages(locale)]).catch(() =>
        showToast({ text: translate("unreachable") }),
      );
      if (!loaded) return;
      const Component = loaded[0].default as ComponentType<Closable>;
      const id = ++lastId;
      await new Promise<void>((onClose) =>
        setOverlays((open) => [
          ...open.filter(({ source }) => source !== Component),
          {
            id,
            source: Component,
            element: (
              <NextIntlClientProvider key={id} locale={locale} messages={loaded[1]}>
                <Component {...props} onClose={() => onClose()} />
              </NextIntlClientProvider>
            ),
          },
        ]),
      );
      setOverlays((open) => open.filter((overlay) => overlay.id !== id));
    },
    [showToast, translate, locale],
  );
  return [overlays.map(({ element }) => element), show];
}
