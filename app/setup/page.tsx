import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { SetupForm } from "@/components/screens/sign-in/setup-form";
import { LOCAL_VISIT_HEADER } from "@/lib/access/accounts/setup";
import { findOwner } from "@/lib/access/accounts/users";
import { forPage } from "../signed-in";

export default async function SetupPage(): Promise<ReactNode> {
  const local = (await headers()).get(LOCAL_VISIT_HEADER) === "true";
  if (await forPage(findOwner())) redirect("/");
  return (
    <NextIntlClientProvider>
      <SetupForm local={local} />
    </NextIntlClientProvider>
  );
}
