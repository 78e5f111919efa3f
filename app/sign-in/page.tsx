import { headers } from "next/headers";
import Link from "next/link";
import { redirect } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Notice } from "@/components/kit/controls/notice";
import { Card } from "@/components/screens/sign-in/card";
import { PasswordForm } from "@/components/screens/sign-in/password-form";
import { findActor } from "@/lib/access/accounts/credentials";
import { isSignUpOpen } from "@/lib/access/accounts/invitations";
import { hasPassword } from "@/lib/access/accounts/passwords";
import { hasScope } from "@/lib/access/accounts/scopes";
import { findOwner } from "@/lib/access/accounts/users";
import { settings } from "@/lib/base/config/settings";
import { isTeam } from "@/lib/features/team/viewer";
import { forPage } from "../signed-in";

const PROBLEMS = ["closed", "disabled", "unverified", "no-workspace", "provider"] as const;

export default async function SignInPage({
  searchParams,
}: {
  searchParams: Promise<{ spent?: string; problem?: string }>;
}): Promise<ReactNode> {
  const actor = await forPage(findActor(await headers()));
  if (actor && hasScope(actor, "full")) redirect("/");
  const owner = (await forPage(findOwner())) ?? redirect("/setup");
  const translate = await getTranslations("entry");
  const { spent, problem } = await searchParams;
  const { oidc } = settings();
  const [ownerHasPassword, team, isOpen] = await forPage(Promise.all([hasPassword(owner), isTeam(), isSignUpOpen()]));
  const known = PROBLEMS.find((each) => each === problem);
  return (
    <Card title={translate("signIn")}>
      {spent && <Notice kind="error">{translate("spent")}</Notice>}
      {known && <Notice kind="error">{translate(`problems.${known}`)}</Notice>}
      {oidc && (
        <a className="button" href="/api/auth/oidc">
          {translate("withProvider", { name: oidc.name })}
        </a>
      )}
      {ownerHasPassword || team ? (
        <>
          <NextIntlClientProvider>
            <PasswordForm purpose="signIn">
              <p className="hint">{translate.rich("forgotten", { code: (text) => <code>{text}</code> })}</p>
            </PasswordForm>
          </NextIntlClientProvider>
        </>
      ) : (
        <>
          <p>{translate("howToSignIn")}</p>
          <code>parlor login</code>
          <p>{translate("inCheckout")}</p>
          <code>npm run -s parlor -- login</code>
        </>
      )}
      {isOpen && <Link href="/join">{translate("join")}</Link>}
    </Card>
  );
}
