import { Plus } from "lucide-react";
import { NextIntlClientProvider, type Messages, useLocale, useTranslations } from "next-intl";
import { type ComponentProps, type MouseEvent, type ReactNode, useState } from "react";
import { loadAllMessages } from "@/components/kit/browser/all-messages";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import type AddMenu from "./add-menu";

interface Opened {
  anchor: HTMLElement;
  Menu: typeof AddMenu;
  messages: Messages;
}

/** The composer's "+". It renders its menu itself, rather than through `show`, so that the ticks follow the chat. */
export function AddButton(props: Omit<ComponentProps<typeof AddMenu>, "anchor" | "onClose">): ReactNode {
  const translate = useTranslations();
  const locale = useLocale();
  const { showToast } = useShell();
  const [opened, setOpened] = useState<Opened>();

  async function open({ currentTarget: anchor }: MouseEvent<HTMLElement>): Promise<void> {
    try {
      const [code, messages] = await Promise.all([import("./add-menu"), loadAllMessages(locale)]);
      setOpened({ anchor, Menu: code.default, messages });
    } catch {
      showToast({ text: translate("app.unreachable") });
    }
  }

  return (
    <>
      <IconButton
        icon={Plus}
        label={translate("composer.add")}
        aria-haspopup="menu"
        aria-expanded={opened !== undefined}
        onClick={opened ? () => setOpened(undefined) : open}
      />
      {opened && (
        <NextIntlClientProvider locale={locale} messages={opened.messages}>
          <opened.Menu {...props} anchor={opened.anchor} onClose={() => setOpened(undefined)} />
        </NextIntlClientProvider>
      )}
    </>
  );
}
