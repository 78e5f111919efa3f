import { redirect } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { HistoryPage } from "@/components/screens/history/history-page";

export default async function History({
  searchParams,
}: {
  searchParams: Promise<{ folder?: string }>;
}): Promise<ReactNode> {
  await requireSignIn();
  const { folder } = await searchParams;
  if (folder) redirect(`/projects/${encodeURIComponent(folder)}`);
  return (
    <NextIntlClientProvider>
      <HistoryPage />
    </NextIntlClientProvider>
  );
}
