import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { addressOf } from "@/components/kit/api/request";
import { usePages } from "@/components/kit/api/use-pages";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Section } from "@/components/kit/controls/section";
import { type AuditKind, auditKinds } from "@/lib/access/audit/audit-kinds";
import { AuditLine, useAuditNames } from "./audit-line";

export function AuditTab(): ReactNode {
  const translate = useTranslations("team");
  const names = useAuditNames();
  const [kind, setKind] = useState<AuditKind | "">("");
  const [userId, setUserId] = useState("");
  const [day, setDay] = useState("");
  const from = day && new Date(`${day}T00:00`).toJSON();
  const query = { kind: kind || undefined, userId, from };
  const events = usePages("GET /v1/audit", { query });
  const any = ["", translate("any")] as const;

  return (
    <Section title={translate("audit")} hint={translate("auditHint")}>
      <div className="columns">
        <SelectField<typeof kind>
          label={translate("kind")}
          choices={[any, ...auditKinds.map((each) => [each, translate(`kinds.${each}`)] as const)]}
          value={kind}
          onChange={setKind}
        />
        <SelectField label={translate("who")} choices={[any, ...names.people]} value={userId} onChange={setUserId} />
        <TextField label={translate("since")} type="date" value={day} onChange={setDay} />
      </div>
      <a className="button add" href={`/api${addressOf("GET /v1/audit/export", { query })}`} download>
        <Download />
        CSV
      </a>
      <PagedList list={events} empty={translate("noEvents")}>
        {(event) => (
          <div key={event.id}>
            <AuditLine event={event} names={names} />
          </div>
        )}
      </PagedList>
    </Section>
  );
}
