import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { PlansPage } from "@/components/screens/plans/plans-page";

export default async function Plans(): Promise<ReactNode> {
  await requireSignIn();
  return (
    <NextIntlClientProvider>
      <PlansPage />
    </NextIntlClientProvider>
  );
}
