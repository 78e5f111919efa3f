import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { SelectField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { useCatalog } from "@/components/kit/state/shell-data";
import type { Defaults } from "@/lib/access/preferences/defaults";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import { useChanges } from "../use-changes";

export function DefaultModels(): ReactNode {
  const defaults = useApi("GET /v1/defaults");
  return <Loaded resource={defaults}>{(saved) => <DefaultModelsForm saved={saved} />}</Loaded>;
}

function DefaultModelsForm({ saved }: { saved: Defaults }): ReactNode {
  const translate = useTranslations("modelSettings");
  const { value, change, save } = useChanges("PATCH /v1/defaults", saved);
  const { models = [] } = useCatalog();
  const choices = models
    .filter(({ id }) => id !== DEMO_MODEL)
    .map(({ id, title, providerName }) => [id, `${providerName} · ${title}`] as const)
    .sort(([, one], [, other]) => one.localeCompare(other));
  return (
    <Form onSubmit={() => save().finally(() => refresh("/v1/models"))}>
      {(["model", "titleModel"] as const).map((field) => {
        const chosen = value[field];
        const unlisted = chosen && !choices.some(([id]) => id === chosen) ? [[chosen, chosen] as const] : [];
        return (
          <SelectField
            key={field}
            label={translate(`${field}.label`)}
            hint={translate(`${field}.hint`)}
            choices={[["", translate(`${field}.unset`)], ...unlisted, ...choices]}
            value={chosen}
            onChange={(id) => change({ [field]: id })}
          />
        );
      })}
    </Form>
  );
}
