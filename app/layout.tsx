import type { Metadata, Viewport } from "next";
import { NextIntlClientProvider } from "next-intl";
import { getLocale, getMessages } from "next-intl/server";
import type { ReactNode } from "react";
import { readTheme } from "./read-theme";
import "./base.css";
import "@/components/kit/controls/controls.css";
import "@/components/screens/sign-in/card.css";

export const dynamic = "force-dynamic";
export const viewport: Viewport = { viewportFit: "cover", interactiveWidget: "resizes-content" };

/**
 * The translations that the chat needs at first paint. Other pages and all dialogs load the whole catalogue themselves.
 */
const FIRST_MESSAGES =
  /^((app|sidebar|chat|home|composer|message|markdown|export|temporary|advice)\.|(search|history|share)\.title$|models\.(current|choose|demo|remove|compare|compareHint)$|call\.(names|ofServer|reminder|dismiss|alreadySaved|undo)$|attach\.remove$|share\.copyOf$|import\.drop$)/;

async function firstMessages(): Promise<Record<string, object>> {
  return Object.fromEntries(
    Object.entries(await getMessages()).flatMap(([group, messages]) => {
      const kept = Object.entries(messages).filter(([name]) => FIRST_MESSAGES.test(`${group}.${name}`));
      return kept.length > 0 ? [[group, Object.fromEntries(kept)]] : [];
    }),
  );
}

// No title: Next would put it back after each navigation, in the place of the one that the page renders.
export const metadata: Metadata = { icons: { icon: "/icon.svg", apple: "/icon-192.png" }, robots: "noindex" };

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <html lang={await getLocale()} data-theme={await readTheme()}>
      <body>
        <NextIntlClientProvider messages={await firstMessages()}>{children}</NextIntlClientProvider>
      </body>
    </html>
  );
}
