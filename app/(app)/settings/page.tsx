import type { ReactNode } from "react";
import { readTheme } from "@/app/read-theme";
import { requireSignIn } from "@/app/signed-in";
import { SettingsPage } from "@/components/settings/settings-page";

export default async function Settings({
  searchParams,
}: {
  searchParams: Promise<{ add?: string }>;
}): Promise<ReactNode> {
  await requireSignIn();
  return <SettingsPage theme={await readTheme()} adding={(await searchParams).add !== undefined} />;
}
