import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Group, SelectField } from "@/components/kit/controls/inputs";
import { CollectionPicker } from "@/components/widgets/collections/collection-picker";
import { ToolPicker } from "@/components/widgets/tools/tool-picker";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { AdvisorList } from "./advisor-list";
import { countSet, OptionsFields } from "./options-fields";

export function PersonaField({
  value,
  onChange,
}: {
  value?: string;
  onChange(id: string | undefined): void;
}): ReactNode {
  const translate = useTranslations("personas");
  const personas = useApi("GET /v1/personas").value?.items ?? [];
  return (
    <SelectField
      label={translate("one")}
      hint={personas.find(({ id }) => id === value)?.description}
      choices={[["", translate("default")], ...personas.map(({ id, name }) => [id, name] as const)]}
      value={value}
      onChange={(id) => onChange(id || undefined)}
    />
  );
}

interface Props {
  settings: ConversationSettings;
  onChange(fields: ConversationSettings): void;
}

/** The knowledge, tools, options and add-ons of a chat or a project. */
export function SettingsFields({ settings, onChange }: Props): ReactNode {
  const translate = useTranslations();
  const persona = useApi("GET /v1/personas").value?.items.find(({ id }) => id === settings.persona);
  return (
    <>
      <CollectionPicker value={settings.collectionIds} onChange={(collectionIds) => onChange({ collectionIds })} />
      <Group title={translate("tools.title")} count={settings.tools?.length}>
        <ToolPicker value={settings} inherited={persona?.tools} onChange={onChange} />
      </Group>
      <Group title={translate("options.title")} count={countSet(settings.options)}>
        <OptionsFields value={settings.options} onChange={(options) => onChange({ options })} />
      </Group>
      <Group title={translate("advisors.title")} count={settings.advisors?.length}>
        <AdvisorList layer="conversation" uses={settings.advisors} onChange={(advisors) => onChange({ advisors })} />
      </Group>
    </>
  );
}
