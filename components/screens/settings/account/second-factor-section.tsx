import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { Section } from "@/components/kit/controls/section";
import type { Account } from "@/lib/features/team/account";
import { NewCodesDialog, TurnOffDialog, TurnOnDialog } from "./second-factor-dialogs";

export function SecondFactorSection({ account }: { account: Account }): ReactNode {
  const translate = useTranslations("secondFactor");
  const [dialog, setDialog] = useState<"turnOn" | "newCodes" | "turnOff">();
  const { hasSecondFactor, recoveryCodesLeft: count } = account;

  function close(): void {
    setDialog(undefined);
    refresh("/v1/account");
  }

  return (
    <Section title={translate("title")} hint={hasSecondFactor ? translate("isOn", { count }) : translate("isOff")}>
      <div className="row wrap">
        {(hasSecondFactor ? (["newCodes", "turnOff"] as const) : (["turnOn"] as const)).map((name) => (
          <button key={name} className="button" onClick={() => setDialog(name)}>
            {translate(name)}
          </button>
        ))}
      </div>
      {dialog === "turnOn" && <TurnOnDialog onClose={close} />}
      {dialog === "newCodes" && <NewCodesDialog onClose={close} />}
      {dialog === "turnOff" && <TurnOffDialog onClose={close} />}
    </Section>
  );
}
