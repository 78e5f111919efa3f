import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Dialog } from "@/components/kit/controls/dialog";
import { SelectField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { PhoneLink } from "@/lib/access/accounts/phone-sign-in";
import { QrCode } from "./qr-code";

const code = (text: ReactNode): ReactNode => <code>{text}</code>;

export default function PhoneDialog({ onClose }: Closable): ReactNode {
  const translate = useTranslations("phone");
  const link = useApi("POST /page/phone-link", { body: {} });
  return (
    <Dialog title={translate("title")} onClose={onClose}>
      <Loaded resource={link}>
        {(value) =>
          value.path ? (
            <Code key={value.path} link={value} onRenew={link.reload} />
          ) : (
            <p>{translate.rich("loopback", { code })}</p>
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Code({ link: { path, origins, validSeconds }, onRenew }: { link: PhoneLink; onRenew(): void }): ReactNode {
  const translate = useTranslations("phone");
  const [origin, setOrigin] = useState(origins[0] ?? "");
  const [isOver, setIsOver] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setIsOver(true), validSeconds * 1000);
    return () => clearTimeout(timer);
  }, [validSeconds]);
  const url = origin + path;
  return (
    <>
      <p role="status">{isOver ? translate("over") : translate("scan", { minutes: validSeconds / 60 })}</p>
      {!isOver && <QrCode text={url} label={translate("code")} />}
      {origins.length > 1 && (
        <SelectField
          label={translate("address")}
          hint={translate("addressHint")}
          choices={origins.map((each) => [each, each])}
          value={origin}
          onChange={setOrigin}
        />
      )}
      {origin.startsWith("http:") && <Notice kind="info">{translate.rich("needsHttps", { code })}</Notice>}
      <div className="row spread">
        <button className="button" onClick={onRenew}>
          {translate("renew")}
        </button>
        {!isOver && (
          <span className="row hint">
            {translate("orLink")}
            <CopyButton text={url} />
          </span>
        )}
      </div>
    </>
  );
}
