import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { AreaField, CheckField, Group, SelectField, TextField } from "@/components/kit/controls/inputs";
import { CollectionPicker } from "@/components/widgets/collections/collection-picker";
import { SchemaEditor } from "@/components/widgets/schemas/schema-editor";
import { findSaved, SchemaSelect, useSavedSchemas } from "@/components/widgets/schemas/schema-select";
import { ModelField } from "@/components/widgets/models/model-field";
import { countSet, OptionsFields } from "@/components/widgets/steering/options-fields";
import { ToolPicker } from "@/components/widgets/tools/tool-picker";
import type { PlanStep } from "@/lib/features/plans/plan";

interface Props {
  step: PlanStep;
  onChange(fields: Partial<PlanStep>): void;
}

/** A step refers to personas and schemas by name, not id, so that an exported plan works in another installation. */
function StepSettings({ step, onChange }: Props): ReactNode {
  const translate = useTranslations();
  const personas = useApi("GET /v1/personas").value?.items ?? [];
  const schemas = useSavedSchemas().value?.items;
  const persona = personas.find(
    ({ id, name }) => id === step.persona || name.toLowerCase() === step.persona?.toLowerCase(),
  );
  const names = new Set([...personas.map(({ name }) => name), ...(step.persona && !persona ? [step.persona] : [])]);
  const [isInline] = useState(typeof step.schema === "object");
  return (
    <>
      <div className="columns">
        <SelectField
          label={translate("plans.persona")}
          choices={[["", translate("plans.noPersona")], ...[...names].map((name) => [name, name] as const)]}
          value={persona?.name ?? step.persona}
          onChange={(name) => onChange({ persona: name || undefined })}
        />
        <ModelField value={step.model} onChange={(model) => onChange({ model })} />
      </div>
      {isInline ? (
        <Group title={translate("plans.schema")}>
          <SchemaEditor schema={step.schema as Record<string, unknown>} onChange={(schema) => onChange({ schema })} />
        </Group>
      ) : (
        <SchemaSelect
          label={translate("plans.schema")}
          none={translate("personas.noSchema")}
          schemas={schemas}
          value={step.schema as string | undefined}
          onChange={(id) => onChange({ schema: findSaved(schemas, id)?.name })}
        />
      )}
      <Group title={translate("tools.title")} count={step.tools?.length}>
        <ToolPicker value={step} inherited={persona ? persona.tools : []} onChange={onChange} />
      </Group>
      <CollectionPicker value={step.collectionIds} onChange={(collectionIds) => onChange({ collectionIds })} />
      <Group title={translate("options.title")} count={countSet(step.options)}>
        <OptionsFields value={step.options} onChange={(options) => onChange({ options })} />
      </Group>
    </>
  );
}

/** The form of one step. `readable` lists what its prompt may refer to: the plan's parameters and the earlier steps. */
export function StepFields({ step, readable, onChange }: Props & { readable: { name: string }[] }): ReactNode {
  const translate = useTranslations("plans");
  const { name, prompt, parallel, ...rest } = step;
  const names = readable.flatMap(({ name }) => (name ? `{${name}}` : [])).join(", ");
  return (
    <>
      <TextField
        label={translate("stepName")}
        required
        maxLength={100}
        value={name}
        onChange={(name) => onChange({ name })}
      />
      <AreaField
        label={translate("prompt")}
        hint={names ? translate("reads", { names }) : undefined}
        required
        value={prompt}
        onChange={(prompt) => onChange({ prompt })}
      />
      <CheckField
        label={translate("parallel")}
        hint={parallel ? translate("parallelHint") : undefined}
        value={parallel}
        onChange={(on) => onChange({ parallel: on || undefined })}
      />
      <Group title={translate("stepSettings")} count={countSet(rest)} lazy>
        <StepSettings step={step} onChange={onChange} />
      </Group>
    </>
  );
}
