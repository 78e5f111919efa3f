import { cookies } from "next/headers";
import { redirect } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { readTheme } from "@/app/read-theme";
import { requireSignIn } from "@/app/signed-in";
import { LANGUAGE_COOKIE } from "@/components/screens/settings/language";
import { SettingsPage } from "@/components/screens/settings/settings-page";

export default async function Settings({
  searchParams,
}: {
  searchParams: Promise<{ add?: string; tab?: string }>;
}): Promise<ReactNode> {
  await requireSignIn();
  const { add, tab } = await searchParams;
  if (add !== undefined && tab !== "providers") redirect("/settings?tab=providers&add");
  return (
    <NextIntlClientProvider>
      <SettingsPage
        theme={await readTheme()}
        language={(await cookies()).get(LANGUAGE_COOKIE)?.value ?? ""}
        adding={add !== undefined}
      />
    </NextIntlClientProvider>
  );
}
