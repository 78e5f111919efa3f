import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { AreaField, Group, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { TimeZoneField } from "@/components/kit/controls/time-zone-field";
import { RuleRows } from "@/components/widgets/steering/advisor-params";
import type { Preferences } from "@/lib/base/domain/steering";
import { LanguageField } from "./language-field";
import { useChanges } from "./use-changes";

export function InstructionsTab(): ReactNode {
  const preferences = useApi("GET /v1/preferences");
  return (
    <section>
      <Loaded resource={preferences}>{(saved) => <PreferencesForm saved={saved} />}</Loaded>
    </section>
  );
}

function PreferencesForm({ saved }: { saved: Preferences }): ReactNode {
  const translate = useTranslations("instructions");
  const { value, change, save } = useChanges("PATCH /v1/preferences", saved);
  const { savedInstructions = [] } = value;
  return (
    <Form onSubmit={save}>
      <AreaField
        label={translate("standing")}
        hint={translate("standingHint")}
        className="input tall"
        value={value.instructions}
        onChange={(instructions) => change({ instructions })}
      />
      <div className="columns">
        <TextField label={translate("name")} maxLength={100} value={value.name} onChange={(name) => change({ name })} />
        <TimeZoneField value={value.timeZone} onChange={(timeZone) => change({ timeZone })} />
        <LanguageField value={value.language} onChange={(language) => change({ language })} />
      </div>
      <p className="hint">{translate("aboutHint")}</p>
      <Group title={translate("rules")} count={savedInstructions.length} open>
        <p className="hint">{translate("rulesHint")}</p>
        <RuleRows rules={savedInstructions} onChange={(savedInstructions) => change({ savedInstructions })} />
      </Group>
    </Form>
  );
}
