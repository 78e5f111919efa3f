import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import { Section } from "@/components/kit/controls/section";
import type { Account } from "@/lib/features/team/account";

export function PasswordSection({ account, hint }: { account: Account; hint: string }): ReactNode {
  const translate = useTranslations();
  const [email, setEmail] = useState("");
  const [currentPassword, setCurrent] = useState("");
  const [password, setPassword] = useState("");
  async function save(): Promise<Result<unknown>> {
    const result = await callApi("PUT /v1/account/password", {
      body: {
        email: email || undefined,
        currentPassword,
        password,
      },
    });
    if (result.failure) return result;
    for (const clear of [setEmail, setCurrent, setPassword]) clear("");
    return result;
  }
  return (
    <Section title={translate("entry.password")} hint={hint}>
      <Form onSubmit={save} label={translate("account.setPassword")}>
        <div className="columns roomy">
          {!account.email && (
            <TextField
              label={translate("entry.email")}
              type="email"
              autoComplete="username"
              required
              value={email}
              onChange={setEmail}
            />
          )}
          {account.hasPassword && (
            <TextField
              label={translate("account.currentPassword")}
              type="password"
              autoComplete="current-password"
              required
              value={currentPassword}
              onChange={setCurrent}
            />
          )}
          <TextField
            label={translate("account.newPassword")}
            placeholder={translate("entry.passwordHint")}
            type="password"
            autoComplete="new-password"
            required
            minLength={10}
            value={password}
            onChange={setPassword}
          />
        </div>
      </Form>
    </Section>
  );
}
