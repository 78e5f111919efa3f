import { NextIntlClientProvider } from "next-intl";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { TeamPage } from "@/components/team/team-page";
import { isAdmin } from "@/lib/accounts/actor";

export default async function Team(): Promise<ReactNode> {
  if (!isAdmin(await requireSignIn())) notFound();
  return (
    <NextIntlClientProvider>
      <TeamPage />
    </NextIntlClientProvider>
  );
}
