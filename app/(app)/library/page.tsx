import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { LibraryPage } from "@/components/screens/library/library-page";

export default async function Library(): Promise<ReactNode> {
  await requireSignIn();
  return (
    <NextIntlClientProvider>
      <LibraryPage />
    </NextIntlClientProvider>
  );
}
