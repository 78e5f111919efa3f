import { LogOut } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useTime } from "@/components/kit/browser/use-time";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Session } from "@/lib/access/accounts/list-sessions";

function SessionRow({ session }: { session: Session }): ReactNode {
  const translate = useTranslations("sessions");
  const time = useTime();
  const succeeds = useToastOnFailure();
  const { id, browser, system, address, current } = session;
  const name =
    browser && system ? translate("device", { browser, system }) : (browser ?? system ?? translate("unknown"));
  const facts = [
    current && translate("current"),
    translate("since", { time: time(session.createdAt) }),
    address,
    !current && translate("used", { time: time(session.lastUsedAt) }),
  ];
  return (
    <div role="group" aria-label={name}>
      <p>
        <strong>{name}</strong>
        <span className="hint">{facts.filter(Boolean).join(" · ")}</span>
      </p>
      {!current && (
        <IconButton
          icon={LogOut}
          label={translate("end", { name })}
          onClick={() => succeeds(callApi("DELETE /v1/account/sessions/{id}", { params: { id } }))}
        />
      )}
    </div>
  );
}

export function SessionList(): ReactNode {
  const translate = useTranslations("sessions");
  const sessions = useApi("GET /v1/account/sessions");
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <Loaded resource={sessions}>
        {({ items }) => (
          <div className="items">
            {items.map((session) => (
              <SessionRow key={session.id} session={session} />
            ))}
          </div>
        )}
      </Loaded>
    </Section>
  );
}
