import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import {
  AreaField,
  CheckField,
  JsonField,
  ListField,
  NumberField,
  SelectField,
  TextField,
} from "@/components/kit/controls/inputs";
import { Rows } from "@/components/kit/controls/rows";
import type { SavedInstruction } from "@/lib/base/domain/steering";

/** An advisor that can be switched on, as GET /v1/advisors lists it. */
export interface OfferedAdvisor {
  name: string;
  description: string;
  builtIn: boolean;
  /** A guard that the installation has enabled cannot be switched off by a persona or a conversation. */
  guard: boolean;
  /** Whether the installation has the advisor switched on. */
  enabled: boolean;
  /** The JSON Schema of a built-in advisor's parameters. Null for a plugin. */
  parameters: { properties?: Record<string, { type?: string; enum?: string[]; default?: unknown }> } | null;
}

type Params = Record<string, unknown>;

export function RuleRows({
  rules,
  onChange,
}: {
  rules: SavedInstruction[];
  onChange(rules: SavedInstruction[]): void;
}): ReactNode {
  const translate = useTranslations("instructions");
  return (
    <Rows items={rules} blank={{ keywords: [], text: "" }} addLabel={translate("addRule")} onChange={onChange}>
      {({ keywords, text }, change) => (
        <>
          <ListField
            label={translate("keywords")}
            commas
            required
            value={keywords}
            onChange={(keywords) => change({ keywords })}
          />
          <AreaField label={translate("rule")} required value={text} onChange={(text) => change({ text })} />
        </>
      )}
    </Rows>
  );
}

/** Fields made from a built-in advisor's own schema. A plugin's parameters are typed as JSON. */
export function AdvisorParams({
  advisor: { parameters },
  params = {},
  onChange,
}: {
  advisor: OfferedAdvisor;
  params: Params | undefined;
  onChange(params: Params | undefined): void;
}): ReactNode {
  const translate = useTranslations("advisors");
  if (!parameters) return <JsonField<Params> label={translate("parameters")} value={params} onChange={onChange} />;
  return Object.entries(parameters.properties ?? {}).map(([name, schema]) => {
    const field = {
      label: translate(`params.${name as "terms"}`),
      value: (params[name] ?? schema.default) as never,
      onChange: (value: unknown) => onChange({ ...params, [name]: value }),
    };
    if (name === "rules") return <RuleRows key={name} rules={field.value} onChange={field.onChange} />;
    if (schema.type === "boolean") return <CheckField key={name} {...field} />;
    if (schema.type === "array") return <ListField key={name} {...field} />;
    if (schema.type === "number") return <NumberField key={name} min={0} step="any" {...field} />;
    if (!schema.enum && schema.type === "string") return <TextField key={name} {...field} />;
    if (!schema.enum) return <NumberField key={name} min={1} {...field} />;
    const choices = schema.enum.map((choice) => [choice, translate(`choices.${choice as "off"}`)] as const);
    return <SelectField key={name} choices={choices} {...field} />;
  });
}
