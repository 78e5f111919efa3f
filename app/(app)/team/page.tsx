import { notFound } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { TeamPage } from "@/components/screens/settings/team/team-page";
import { isAdmin } from "@/lib/platform/actor";

export default async function Team(): Promise<ReactNode> {
  if (!isAdmin(await requireSignIn())) notFound();
  return (
    <NextIntlClientProvider>
      <TeamPage />
    </NextIntlClientProvider>
  );
}
