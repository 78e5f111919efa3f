"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useActionState } from "react";
import { becomeOwner } from "@/app/actions/account";
import { catchActionError } from "@/components/kit/api/result";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Field } from "@/components/kit/controls/field";
import { Notice } from "@/components/kit/controls/notice";
import { Card } from "./card";

/** Claims a new installation. `local` says that the visitor is on the server's machine, and so needs no setup code. */
export function SetupForm({ local }: { local: boolean }): ReactNode {
  const translate = useTranslations("entry");
  const failureText = useFailureText();
  const [{ code, problem, done }, submit, pending] = useActionState(
    async (_state: unknown, form: FormData) => {
      const code = String(form.get("code") ?? "");
      const { value, failure } = await catchActionError(becomeOwner(code));
      if (value) location.assign(value);
      return { code, problem: failure && failureText(failure), done: !failure };
    },
    { code: "", problem: undefined, done: false },
  );
  return (
    <Card title={translate("welcome")}>
      <p>{translate(local ? "local" : "remote")}</p>
      <form action={submit}>
        {!local && (
          <Field label={translate("code")}>
            {(control) => (
              <input
                {...control}
                name="code"
                defaultValue={code}
                required
                autoFocus
                autoComplete="off"
                spellCheck={false}
              />
            )}
          </Field>
        )}
        {problem && <Notice kind="error">{problem}</Notice>}
        <button className="button primary" disabled={pending || done} autoFocus={local}>
          {translate(local ? "justMe" : "start")}
        </button>
      </form>
    </Card>
  );
}
