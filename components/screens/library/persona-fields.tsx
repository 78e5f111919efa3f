import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { AreaField, Group, JsonField, NumberField, SelectField } from "@/components/kit/controls/inputs";
import { CollectionPicker } from "@/components/widgets/collections/collection-picker";
import { SchemaSelect, useSavedSchemas } from "@/components/widgets/schemas/schema-select";
import { AdvisorList } from "@/components/widgets/steering/advisor-list";
import { ModelField } from "@/components/widgets/models/model-field";
import { countSet, OptionsFields } from "@/components/widgets/steering/options-fields";
import { OfferField } from "@/components/widgets/tools/offer-field";
import { ToolPicker } from "@/components/widgets/tools/tool-picker";
import type { Persona } from "@/lib/steering/personas/personas";
import type { FieldsProps } from "./fields-props";
import { IconField } from "./icon-field";

export function PersonaFields({ body, change }: FieldsProps<Persona>): ReactNode {
  const translate = useTranslations();
  const { window = {} } = body;
  const schemas = useSavedSchemas().value?.items;
  return (
    <>
      <IconField value={body.icon} onChange={(icon) => change({ icon })} />
      <AreaField
        label={translate("personas.system")}
        hint={translate("personas.systemHint", { variables: "{date}, {time}, {timeZone}, {userName}, {language}" })}
        className="input tall"
        value={body.system}
        onChange={(system) => change({ system })}
      />
      <ModelField value={body.model} onChange={(model) => change({ model })} />
      <SchemaSelect
        label={translate("personas.schema")}
        hint={translate("personas.schemaHint")}
        none={translate("personas.noSchema")}
        schemas={schemas}
        value={body.schema}
        onChange={(schema) => change({ schema: schema || undefined })}
      />
      <CollectionPicker value={body.collectionIds} onChange={(collectionIds) => change({ collectionIds })} />
      <Group title={translate("tools.title")} count={body.tools?.length}>
        <ToolPicker value={body} onChange={change} />
        <JsonField
          label={translate("tools.context")}
          hint={translate("tools.contextHint")}
          value={body.toolContext}
          onChange={(toolContext) => change({ toolContext })}
        />
        <OfferField value={body.toolName} onChange={(toolName) => change({ toolName })} />
      </Group>
      <Group title={translate("options.title")} count={countSet(body.options)}>
        <OptionsFields value={body.options} onChange={(options) => change({ options })} />
      </Group>
      <Group title={translate("personas.window")} count={countSet(window)}>
        <div className="columns">
          {(["messages", "tokens"] as const).map((unit) => (
            <NumberField
              key={unit}
              label={translate(`personas.${unit}`)}
              placeholder={translate("personas.allThatFits")}
              min={1}
              value={window[unit]}
              onChange={(size) => change({ window: { ...window, [unit]: size } })}
            />
          ))}
          <SelectField
            label={translate("personas.as")}
            choices={[
              ["messages", translate("personas.asMessages")],
              ["system", translate("personas.asSystem")],
            ]}
            value={window.as ?? "messages"}
            onChange={(as) => change({ window: { ...window, as: as === "system" ? as : undefined } })}
          />
        </div>
      </Group>
      <Group title={translate("advisors.title")} count={body.advisors?.length}>
        <AdvisorList layer="persona" uses={body.advisors} onChange={(advisors) => change({ advisors })} />
      </Group>
    </>
  );
}
