import { cookies } from "next/headers";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { readTheme } from "@/app/read-theme";
import { requireSignIn } from "@/app/signed-in";
import { LANGUAGE_COOKIE } from "@/components/screens/settings/language";
import { SettingsPage } from "@/components/screens/settings/settings-page";

export default async function Settings({
  searchParams,
}: {
  searchParams: Promise<{ add?: string }>;
}): Promise<ReactNode> {
  await requireSignIn();
  return (
    <NextIntlClientProvider>
      <SettingsPage
        theme={await readTheme()}
        language={(await cookies()).get(LANGUAGE_COOKIE)?.value ?? ""}
        adding={(await searchParams).add !== undefined}
      />
    </NextIntlClientProvider>
  );
}
