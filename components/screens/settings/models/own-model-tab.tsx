import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { Group } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { ModelField } from "@/components/widgets/models/model-field";
import { countSet, OptionsFields } from "@/components/widgets/steering/options-fields";
import type { Preferences } from "@/lib/base/domain/steering";
import { useChanges } from "../use-changes";

export function OwnModelTab(): ReactNode {
  const translate = useTranslations("instructions");
  const preferences = useApi("GET /v1/preferences");
  return (
    <Section title={translate("defaults")} hint={translate("defaultsHint")}>
      <Loaded resource={preferences}>{(saved) => <OwnModelForm saved={saved} />}</Loaded>
    </Section>
  );
}

function OwnModelForm({ saved }: { saved: Preferences }): ReactNode {
  const translate = useTranslations("options");
  const { value, change, save } = useChanges("PATCH /v1/preferences", saved);
  return (
    <Form onSubmit={() => save().finally(() => refresh("/v1/models"))}>
      <ModelField value={value.model} onChange={(model) => change({ model })} />
      <Group title={translate("title")} count={countSet(value.options)}>
        <OptionsFields value={value.options} onChange={(options) => change({ options })} />
      </Group>
    </Form>
  );
}
