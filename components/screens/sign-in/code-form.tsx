import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";

/** The second step of signing in. The server keeps nothing between the steps, so the password goes along again. */
export function CodeForm({ email, password }: { email: string; password: string }): ReactNode {
  const translate = useTranslations("entry");
  const [code, setCode] = useState("");
  return (
    <Form
      label={translate("signIn")}
      onSubmit={() => callApi("POST /auth/password", { body: { email, password, code } })}
      onDone={() => location.assign("/")}
    >
      <TextField
        label={translate("secondFactor")}
        hint={translate("secondFactorHint")}
        autoComplete="one-time-code"
        autoCapitalize="off"
        spellCheck={false}
        autoFocus
        required
        maxLength={100}
        value={code}
        onChange={setCode}
      />
    </Form>
  );
}
