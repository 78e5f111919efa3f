import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Notice } from "@/components/controls/notice";
import { Card } from "@/components/entry/card";
import { findActor } from "@/lib/accounts/credentials";
import { findOwner } from "@/lib/accounts/users";
import { forPage } from "../signed-in";

export default async function SignInPage({
  searchParams,
}: {
  searchParams: Promise<{ spent?: string }>;
}): Promise<ReactNode> {
  if (await forPage(findActor(await headers()))) redirect("/");
  if (!(await forPage(findOwner()))) redirect("/setup");
  const translate = await getTranslations("entry");
  return (
    <Card title={translate("signIn")}>
      {(await searchParams).spent && <Notice kind="error">{translate("spent")}</Notice>}
      <p>{translate("howToSignIn")}</p>
      <code>parlor login</code>
      <p>{translate("inCheckout")}</p>
      <code>npm run -s parlor -- login</code>
    </Card>
  );
}
