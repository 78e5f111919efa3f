import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { addressOf } from "@/components/kit/api/request";
import { useApi } from "@/components/kit/api/use-api";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Section } from "@/components/kit/controls/section";
import { type AuditKind, auditKinds } from "@/lib/access/audit/audit-kinds";

export function AuditTab(): ReactNode {
  const translate = useTranslations("team");
  const time = useTime("medium");
  const people = useApi("GET /v1/users").value?.items ?? [];
  const [kind, setKind] = useState<AuditKind | "">("");
  const [userId, setUserId] = useState("");
  const [day, setDay] = useState("");
  const from = day && new Date(`${day}T00:00`).toJSON();
  const query = { kind: kind || undefined, userId, from };
  const events = usePages("GET /v1/audit", { query });
  const any = ["", translate("any")] as const;

  function inWords(action: string): string {
    const key = `actions.${action}` as "actions.key.created";
    return translate.has(key) ? translate(key) : action;
  }
  const named = (target: string | null): string | undefined =>
    target
      ?.split(" ")
      .map((id) => people.find((person) => person.id === id)?.email ?? id)
      .join(" ");

  return (
    <Section title={translate("audit")} hint={translate("auditHint")}>
      <div className="columns">
        <SelectField<typeof kind>
          label={translate("kind")}
          choices={[any, ...auditKinds.map((each) => [each, translate(`kinds.${each}`)] as const)]}
          value={kind}
          onChange={setKind}
        />
        <SelectField
          label={translate("who")}
          choices={[any, ...people.map(({ id, email }) => [id, email] as const)]}
          value={userId}
          onChange={setUserId}
        />
        <TextField label={translate("since")} type="date" value={day} onChange={setDay} />
      </div>
      <a className="button add" href={`/api${addressOf("GET /v1/audit/export", { query })}`} download>
        <Download />
        CSV
      </a>
      <PagedList list={events} empty={translate("noEvents")}>
        {({ id, action, createdAt, email, userId, detail, target }) => (
          <div key={id}>
            <p>
              <strong title={action}>{inWords(action)}</strong>
              <span className="hint">
                {[email ?? (userId && translate("gone")), time(createdAt)].filter(Boolean).join(" · ")}
              </span>
              <code>{[detail, named(target)].filter(Boolean).join(" · ")}</code>
            </p>
          </div>
        )}
      </PagedList>
    </Section>
  );
}
