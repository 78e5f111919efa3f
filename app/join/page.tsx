import Link from "next/link";
import { NextIntlClientProvider } from "next-intl";
import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Notice } from "@/components/kit/controls/notice";
import { Card } from "@/components/screens/sign-in/card";
import { PasswordForm } from "@/components/screens/sign-in/password-form";
import { findInvitation, isSignUpOpen } from "@/lib/access/accounts/invitations";
import { forPage } from "../signed-in";

export default async function JoinPage({
  searchParams,
}: {
  searchParams: Promise<{ token?: string | string[] }>;
}): Promise<ReactNode> {
  const translate = await getTranslations("entry");
  const token = (await searchParams).token?.toString();
  const invitation = token ? await forPage(findInvitation(token)) : undefined;
  const mayJoin = token ? invitation !== undefined : await forPage(isSignUpOpen());
  const purpose = invitation?.userId ? "reset" : "join";
  return (
    <Card title={translate(purpose === "reset" ? "reset" : "welcome")}>
      {mayJoin ? (
        <NextIntlClientProvider>
          <PasswordForm purpose={purpose} token={token} email={invitation?.email} />
        </NextIntlClientProvider>
      ) : (
        <Notice kind="error">{translate(token ? "linkGone" : "problems.closed")}</Notice>
      )}
      <Link href="/sign-in">{translate("signIn")}</Link>
    </Card>
  );
}
