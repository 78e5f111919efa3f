import type { Metadata, Viewport } from "next";
import { NextIntlClientProvider } from "next-intl";
import { getLocale, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readTheme } from "./read-theme";
import "./base.css";
import "@/components/controls/controls.css";
import "@/components/entry/card.css";

export const dynamic = "force-dynamic";
export const viewport: Viewport = { viewportFit: "cover", interactiveWidget: "resizes-content" };

export async function generateMetadata(): Promise<Metadata> {
  return {
    title: (await getTranslations("app"))("name"),
    icons: { icon: "/icon.svg", apple: "/icon-192.png" },
    robots: "noindex",
  };
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <html lang={await getLocale()} data-theme={await readTheme()}>
      <body>
        <NextIntlClientProvider>{children}</NextIntlClientProvider>
      </body>
    </html>
  );
}
