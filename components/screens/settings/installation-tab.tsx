import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { CheckField, Group, SelectField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Rows } from "@/components/kit/controls/rows";
import { AdvisorList } from "@/components/widgets/steering/advisor-list";
import { ModelField } from "@/components/widgets/models/model-field";
import { OptionsFields } from "@/components/widgets/steering/options-fields";
import { ToolPicker } from "@/components/widgets/tools/tool-picker";
import type { Defaults } from "@/lib/access/preferences/defaults";
import { fileKinds } from "@/lib/content/files/file-kinds";
import { RetentionForm } from "./account/retention-form";
import { useChanges } from "./use-changes";

export function InstallationTab(): ReactNode {
  const translate = useTranslations("account");
  const defaults = useApi("GET /v1/defaults");
  return (
    <>
      <section>
        <Loaded resource={defaults}>{(saved) => <DefaultsForm saved={saved} />}</Loaded>
      </section>
      <section>
        <Group title={translate("retention")} lazy>
          <InstallationRetention />
        </Group>
      </section>
    </>
  );
}

function InstallationRetention(): ReactNode {
  const retention = useApi("GET /v1/retention");
  return <Loaded resource={retention}>{(saved) => <RetentionForm saved={saved} everyone />}</Loaded>;
}

function DefaultsForm({ saved }: { saved: Defaults }): ReactNode {
  const translate = useTranslations();
  const { value, change, save } = useChanges("PATCH /v1/defaults", saved);
  const personas = useApi("GET /v1/personas").value?.items ?? [];
  const [models, setModels] = useState(
    Object.entries(saved.modelOptions).map(([model, options]) => ({ model, options })),
  );

  const allowed = value.fileKinds ?? fileKinds;
  const allow = (kinds: Defaults["fileKinds"]): void =>
    change({ fileKinds: kinds?.length === fileKinds.length ? undefined : kinds });

  function changeModels(rows: typeof models): void {
    setModels(rows);
    change({ modelOptions: Object.fromEntries(rows.map(({ model, options }) => [model, options])) });
  }

  return (
    <Form onSubmit={() => save().finally(() => refresh("/v1/models"))}>
      <SelectField
        label={translate("installation.persona")}
        hint={translate("installation.personaHint")}
        choices={[["", translate("installation.none")], ...personas.map(({ id, name }) => [id, name] as const)]}
        value={value.persona}
        onChange={(persona) => change({ persona })}
      />
      <Group title={translate("advisors.title")} open>
        <p className="hint">{translate("advisors.hint")}</p>
        <AdvisorList layer="installation" uses={value.advisors} onChange={(advisors) => change({ advisors })} />
      </Group>
      <Group title={translate("installation.files")}>
        <TextField
          label={translate("installation.embeddingModel")}
          hint={translate("installation.embeddingHint")}
          placeholder="ollama/nomic-embed-text"
          pattern="[^\/]+\/.+"
          value={value.embeddingModel}
          onChange={(embeddingModel) => change({ embeddingModel })}
        />
        <p className="hint">{translate("installation.fileKinds")}</p>
        <div className="columns">
          {fileKinds.map((kind) => (
            <CheckField
              key={kind}
              label={translate(`files.kinds.${kind}`)}
              value={allowed.includes(kind)}
              onChange={(on) => allow(fileKinds.filter((each) => (each === kind ? on : allowed.includes(each))))}
            />
          ))}
        </div>
      </Group>
      <Group title={translate("tools.title")} count={value.tools?.length}>
        <ToolPicker value={value} onChange={change} />
      </Group>
      <Group title={translate("installation.modelOptions")} count={models.length}>
        <Rows
          items={models}
          blank={{ model: "", options: {} }}
          addLabel={translate("installation.addModel")}
          onChange={changeModels}
        >
          {({ model, options }, set) => (
            <>
              <ModelField required value={model} onChange={(model = "") => set({ model })} />
              <OptionsFields value={options} onChange={(options) => set({ options })} />
            </>
          )}
        </Rows>
      </Group>
    </Form>
  );
}
