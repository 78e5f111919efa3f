import { inWords } from "@/components/kit/browser/in-words";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { AreaField, JsonField, NumberField, SelectField } from "@/components/kit/controls/inputs";

type Values = Record<string, unknown>;

interface Property {
  type?: unknown;
  title?: unknown;
  description?: unknown;
  enum?: unknown;
  default?: unknown;
}

const asString = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

function PropertyField({
  name,
  property,
  required,
  value,
  onChange,
}: {
  name: string;
  property: Property;
  required: boolean;
  value: unknown;
  onChange(value: unknown): void;
}): ReactNode {
  const translate = useTranslations("tools");
  const title = asString(property.title) ?? inWords(name);
  const shared = {
    label: required ? title : translate("optional", { title }),
    hint: asString(property.description),
    required,
  };
  const types = [property.type].flat().filter((type) => type !== "null");
  const type = types.length === 1 ? types[0] : undefined;
  const choices: unknown[] | false = Array.isArray(property.enum) ? property.enum : type === "boolean" && [true, false];
  const placeholder = asString(property.default) ?? JSON.stringify(property.default);
  if (choices)
    return (
      <SelectField
        {...shared}
        choices={[
          ["", ""],
          ...choices.map((choice) => [JSON.stringify(choice), asString(choice) ?? JSON.stringify(choice)] as const),
        ]}
        value={JSON.stringify(value)}
        onChange={(json) => onChange(json ? JSON.parse(json) : undefined)}
      />
    );
  if (type === "string")
    return (
      <AreaField
        {...shared}
        className="input line"
        placeholder={placeholder}
        value={asString(value)}
        onChange={(text) => onChange(text || undefined)}
      />
    );
  if (type === "number" || type === "integer")
    return (
      <NumberField
        {...shared}
        step={type === "number" ? "any" : 1}
        placeholder={placeholder}
        value={value as number | undefined}
        onChange={onChange}
      />
    );
  return <JsonField {...shared} placeholder={placeholder ?? "JSON"} value={value} onChange={onChange} />;
}

/** A field for each property of a JSON Schema. Nested objects and arrays are entered as JSON. */
export function SchemaFields({
  schema,
  values,
  onChange,
}: {
  schema: Record<string, unknown>;
  values: Values;
  onChange(values: Values): void;
}): ReactNode {
  const translate = useTranslations("call");
  if (!schema.properties)
    return <JsonField label={translate("arguments")} value={values} onChange={(json = {}) => onChange(json)} />;
  return Object.entries(schema.properties as Record<string, Property>).map(([name, property]) => (
    <PropertyField
      key={name}
      name={name}
      property={property}
      required={Array.isArray(schema.required) && schema.required.includes(name)}
      value={Object.hasOwn(values, name) ? values[name] : undefined}
      onChange={(value) => onChange({ ...values, [name]: value })}
    />
  ));
}
