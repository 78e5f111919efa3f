import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { HistoryPage } from "@/components/screens/history/history-page";

export default async function History(): Promise<ReactNode> {
  await requireSignIn();
  return (
    <NextIntlClientProvider>
      <HistoryPage />
    </NextIntlClientProvider>
  );
}
