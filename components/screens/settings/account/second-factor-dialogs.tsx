import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { saveFile } from "@/components/kit/browser/save-file";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Enrollment } from "@/lib/access/accounts/second-factor";
import { QrCode } from "./qr-code";
import "./second-factor.css";

interface PasswordStepProps<Value> {
  label: string;
  hint?: string;
  send(input: { body: { password: string } }): Promise<Result<Value>>;
  onDone(value: Value): void;
}

function PasswordStep<Value>({ label, hint, send, onDone }: PasswordStepProps<Value>): ReactNode {
  const translate = useTranslations("account");
  const [password, setPassword] = useState("");
  async function submit(): Promise<Result<Value>> {
    const result = await send({ body: { password } });
    if (!result.failure) onDone(result.value);
    return result;
  }
  return (
    <Form label={label} onSubmit={submit}>
      <TextField
        label={translate("currentPassword")}
        hint={hint}
        type="password"
        autoComplete="current-password"
        required
        value={password}
        onChange={setPassword}
      />
    </Form>
  );
}

function ScanStep({ uri, onDone }: { uri: string; onDone(): void }): ReactNode {
  const translate = useTranslations("secondFactor");
  const [code, setCode] = useState("");
  const secret = new URL(uri).searchParams.get("secret") ?? "";
  return (
    <Form
      label={translate("turnOn")}
      onSubmit={() => callApi("POST /page/second-factor/confirm", { body: { code } })}
      onDone={onDone}
    >
      <p>{translate("scan")}</p>
      <QrCode text={uri} label={translate("qrCode")} />
      <p className="hint">{translate("orType")}</p>
      <div className="row secret">
        <code className="shown-text">{secret.replace(/.{4}(?=.)/g, "$& ")}</code>
        <CopyButton text={secret} />
      </div>
      <TextField
        label={translate("code")}
        hint={translate("signsOut")}
        inputMode="numeric"
        autoComplete="one-time-code"
        autoFocus
        required
        maxLength={20}
        value={code}
        onChange={setCode}
      />
    </Form>
  );
}

function RecoveryCodes({ codes, onClose }: { codes: string[] } & Closable): ReactNode {
  const translate = useTranslations();
  const text = codes.join("\n");
  return (
    <>
      <p>{translate("secondFactor.keepCodes")}</p>
      <ul className="recovery-codes" aria-label={translate("secondFactor.recoveryCodes")}>
        {codes.map((code) => (
          <li key={code}>
            <code>{code}</code>
          </li>
        ))}
      </ul>
      <div className="row spread">
        <span className="row">
          <button className="button" autoFocus onClick={() => saveFile("parlor-recovery-codes.txt", new Blob([text]))}>
            {translate("secondFactor.download")}
          </button>
          <CopyButton text={text} />
        </span>
        <button className="button primary" onClick={onClose}>
          {translate("app.done")}
        </button>
      </div>
    </>
  );
}

export function TurnOnDialog({ onClose }: Closable): ReactNode {
  const translate = useTranslations("secondFactor");
  const [enrollment, setEnrollment] = useState<Enrollment>();
  const [isOn, setIsOn] = useState(false);
  return (
    <Dialog title={translate(isOn ? "recoveryCodes" : "title")} onClose={onClose}>
      {!enrollment && (
        <PasswordStep
          label={translate("next")}
          send={(input) => callApi("POST /page/second-factor/begin", input)}
          onDone={setEnrollment}
        />
      )}
      {enrollment && !isOn && <ScanStep uri={enrollment.uri} onDone={() => setIsOn(true)} />}
      {enrollment && isOn && <RecoveryCodes codes={enrollment.recoveryCodes} onClose={onClose} />}
    </Dialog>
  );
}

export function NewCodesDialog({ onClose }: Closable): ReactNode {
  const translate = useTranslations("secondFactor");
  const [codes, setCodes] = useState<string[]>();
  return (
    <Dialog title={translate("recoveryCodes")} onClose={onClose}>
      {codes ? (
        <RecoveryCodes codes={codes} onClose={onClose} />
      ) : (
        <PasswordStep
          label={translate("newCodes")}
          hint={translate("oldCodesEnd")}
          send={(input) => callApi("POST /page/second-factor/recovery-codes", input)}
          onDone={({ recoveryCodes }) => setCodes(recoveryCodes)}
        />
      )}
    </Dialog>
  );
}

export function TurnOffDialog({ onClose }: Closable): ReactNode {
  const translate = useTranslations("secondFactor");
  return (
    <Dialog title={translate("title")} onClose={onClose}>
      <PasswordStep
        label={translate("turnOff")}
        hint={translate("passwordAlone")}
        send={(input) => callApi("POST /page/second-factor/turn-off", input)}
        onDone={onClose}
      />
    </Dialog>
  );
}
