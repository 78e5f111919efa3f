import { Download, Smartphone } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { signOut } from "@/app/actions/account";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { leaveEverywhere } from "@/components/kit/browser/sign-out";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { CheckField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Account } from "@/lib/features/team/account";
import { PasswordSection } from "./password-section";
import { PrivacySection } from "./privacy-section";
import { RetentionForm } from "./retention-form";
import { SecondFactorSection } from "./second-factor-section";
import { SessionList } from "./session-list";

function DeleteDialog({ account, onClose }: { account: Account; onClose(): void }): ReactNode {
  const translate = useTranslations("account");
  const [password, setPassword] = useState("");
  const [isSure, setIsSure] = useState(false);
  const remove = async (): Promise<Result<unknown>> =>
    isSure
      ? callApi("POST /v1/account/delete", { body: { password, confirm: true } })
      : { failure: { code: "", message: translate("tickFirst") } };
  return (
    <Dialog title={translate("delete")} onClose={onClose}>
      <Form label={translate("deleteForGood")} danger onSubmit={remove} onDone={leaveEverywhere}>
        {account.hasPassword && (
          <TextField
            label={translate("currentPassword")}
            type="password"
            autoComplete="current-password"
            required
            value={password}
            onChange={setPassword}
          />
        )}
        <CheckField label={translate("understood")} value={isSure} onChange={setIsSure} />
      </Form>
    </Dialog>
  );
}

export function AccountTab(): ReactNode {
  const translate = useTranslations("account");
  const succeeds = useToastOnFailure();
  const { show } = useShell();
  const resource = useApi("GET /v1/account");
  const [deleting, setDeleting] = useState(false);

  async function leaveAfter(signingOut: Promise<Result<unknown>>): Promise<void> {
    if (await succeeds(signingOut)) leaveEverywhere();
  }

  return (
    <Loaded resource={resource}>
      {(account) => (
        <>
          <Section
            title={account.email ?? translate("justYou")}
            hint={
              !account.hasPassword &&
              account.role === "owner" &&
              translate.rich("linkHint", { code: (text) => <code>{text}</code> })
            }
          >
            <div className="row wrap">
              <button className="button" onClick={() => show(import("./phone-dialog"), {})}>
                <Smartphone />
                {translate("phone")}
              </button>
              <button className="button" onClick={() => leaveAfter(signOut())}>
                {translate("signOut")}
              </button>
              <button className="button" onClick={() => leaveAfter(callApi("DELETE /v1/account/sessions"))}>
                {translate("signOutEverywhere")}
              </button>
              {account.role !== "member" && (
                <Link className="button" href="/settings?tab=people" prefetch={false}>
                  {translate("invite")}
                </Link>
              )}
            </div>
          </Section>
          <PasswordSection account={account} hint={translate(account.hasPassword ? "changeHint" : "setHint")} />
          {account.hasPassword && <SecondFactorSection account={account} />}
          <SessionList />
          <PrivacySection ownDays={account.retentionDays} />
          <Section title={translate("data")}>
            <RetentionForm saved={{ days: account.retentionDays, includePinned: false }} />
            <div className="row wrap">
              <a className="button" href="/api/v1/account/export" download>
                <Download />
                {translate("export")}
              </a>
              {account.role !== "owner" && (
                <button className="button danger" onClick={() => setDeleting(true)}>
                  {translate("delete")}
                </button>
              )}
            </div>
          </Section>
          {deleting && <DeleteDialog account={account} onClose={() => setDeleting(false)} />}
        </>
      )}
    </Loaded>
  );
}
