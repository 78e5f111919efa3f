"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import { CodeForm } from "./code-form";

interface Props {
  purpose: "signIn" | "join" | "reset";
  /** The token of an invitation or reset link. */
  token?: string;
  /** The email address that the link is for, which the user cannot change. */
  email?: string | null;
  /** Shown below the form, but not with the step that asks for a code. */
  children?: ReactNode;
}

export function PasswordForm({ purpose, token, email: fixed, children }: Props): ReactNode {
  const translate = useTranslations("entry");
  const [email, setEmail] = useState(fixed ?? "");
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const [asksForCode, setAsksForCode] = useState(false);
  const needsCode = useRef(false);
  const isNew = purpose !== "signIn";

  async function submit(): Promise<Result<unknown>> {
    const result = isNew
      ? await callApi("POST /auth/join", { body: { token, email, name, password } })
      : await callApi("POST /auth/password", { body: { email, password } });
    needsCode.current = result.value !== undefined;
    return result;
  }

  function goOn(): void {
    if (needsCode.current) setAsksForCode(true);
    else location.assign("/");
  }

  if (asksForCode) return <CodeForm email={email} password={password} />;
  return (
    <>
      <Form label={translate(purpose)} onSubmit={submit} onDone={goOn}>
        <TextField
          label={translate("email")}
          type="email"
          autoComplete="username"
          required
          autoFocus={!fixed}
          readOnly={Boolean(fixed)}
          value={email}
          onChange={setEmail}
        />
        {purpose === "join" && (
          <TextField label={translate("name")} autoComplete="name" maxLength={100} value={name} onChange={setName} />
        )}
        <TextField
          label={translate("password")}
          hint={isNew ? translate("passwordHint") : undefined}
          type="password"
          autoComplete={isNew ? "new-password" : "current-password"}
          required
          minLength={isNew ? 10 : undefined}
          value={password}
          onChange={setPassword}
        />
      </Form>
      {children}
    </>
  );
}
