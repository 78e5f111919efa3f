import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { useResource } from "@/components/kit/browser/use-resource";
import { useTime } from "@/components/kit/browser/use-time";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Section } from "@/components/kit/controls/section";
import type { AuditEvent } from "@/lib/access/audit/audit";
import { auditKinds } from "@/lib/access/audit/audit-kinds";
import type { Person } from "@/lib/features/team/people";

export function AuditTab(): ReactNode {
  const translate = useTranslations("team");
  const time = useTime("medium");
  const people = useResource<{ items: Person[] }>("/v1/users").value?.items ?? [];
  const [kind, setKind] = useState("");
  const [userId, setUserId] = useState("");
  const [day, setDay] = useState("");
  const from = day && new Date(`${day}T00:00`).toJSON();
  const query = new URLSearchParams(Object.entries({ kind, userId, from }).filter(([, value]) => value));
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
        <SelectField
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
      <a className="button add" href={`/api/v1/audit/export?${query}`} download>
        <Download />
        CSV
      </a>
      <PagedList<AuditEvent> path={`/v1/audit?${query}`} empty={translate("noEvents")}>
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
