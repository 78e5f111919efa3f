import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { CheckField, Group, ListField, NumberField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { Rows } from "@/components/kit/controls/rows";
import {
  blanks,
  type FieldKind,
  fieldsOf,
  isList,
  itemOf,
  kindOf,
  retyped,
  type Schema,
  type SchemaField,
  withFields,
  withItem,
} from "./field-kinds";

interface Props {
  schema: Schema;
  onChange(schema: Schema): void;
}

const orNone = <Item,>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);
const textsOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);

/** Edits the properties of an object schema. Keywords that the form cannot show are preserved. */
export function FieldBuilder({ schema, onChange }: Props): ReactNode {
  const translate = useTranslations("schemas");
  // Kept as a list in state, because two fields may share a name while one is being typed, which a schema cannot hold.
  const [fields, setFields] = useState(() => fieldsOf(schema));
  function change(next: SchemaField[]): void {
    setFields(next);
    onChange(withFields(schema, next));
  }
  return (
    <Rows
      items={fields}
      blank={{ name: "", required: true, schema: blanks.text }}
      addLabel={translate("addField")}
      onChange={change}
    >
      {(field, changeField) => (
        <FieldRow
          field={field}
          isTaken={fields.some((other) => other !== field && other.name.trim() === field.name.trim())}
          change={changeField}
        />
      )}
    </Rows>
  );
}

function FieldRow({
  field: { name, required, schema },
  isTaken,
  change,
}: {
  field: SchemaField;
  isTaken: boolean;
  change(fields: Partial<SchemaField>): void;
}): ReactNode {
  const translate = useTranslations("schemas");
  const item = itemOf(schema);
  const kind = kindOf(item);
  const set = (keywords: Schema): void => change({ schema: { ...schema, ...keywords } });
  const setItem = (keywords: Schema): void => change({ schema: withItem(schema, { ...item, ...keywords }) });
  const kinds = [...Object.keys(blanks), ...(kind === "other" ? [kind] : [])] as FieldKind[];
  const valueSynonyms = (item["x-enum-synonyms"] ?? {}) as Schema;

  function setValues(values: string[], synonyms = valueSynonyms): void {
    const kept = Object.entries(synonyms).filter(([value, words]) => values.includes(value) && words);
    setItem({ enum: values, "x-enum-synonyms": orNone(kept) && Object.fromEntries(kept) });
  }

  return (
    <>
      <div className="columns">
        <TextField
          label={translate("fieldName")}
          required
          ref={(input) => input?.setCustomValidity(isTaken && name ? translate("nameTaken") : "")}
          value={name}
          onChange={(name) => change({ name })}
        />
        <SelectField
          label={translate("type")}
          choices={kinds.map((each) => [each, translate(`kinds.${each}`)])}
          value={kind}
          onChange={(next) => next !== "other" && change({ schema: retyped(schema, blanks[next], isList(schema)) })}
        />
        <div className="field-flags">
          <CheckField label={translate("required")} value={required} onChange={(required) => change({ required })} />
          <CheckField
            label={translate("list")}
            value={isList(schema)}
            onChange={(asList) => change({ schema: retyped(schema, item, asList) })}
          />
        </div>
      </div>
      {kind === "choice" && (
        <ListField
          label={translate("choices")}
          hint={translate("commas")}
          commas
          required
          value={textsOf(item.enum)}
          onChange={(values) => setValues([...new Set(values)])}
        />
      )}
      {kind === "group" && <FieldBuilder schema={item} onChange={setItem} />}
      <Group title={translate("details")}>
        <TextField
          label={translate("meaning")}
          value={String(schema.description ?? "")}
          onChange={(description) => set({ description: description || undefined })}
        />
        {kind !== "boolean" && (
          <SelectField
            label={translate("evidence")}
            choices={(["", "true", "false"] as const).map((each) => [
              each,
              translate(`evidenceChoices.${each || "marked"}`),
            ])}
            value={String(schema["x-evidence"] ?? "")}
            onChange={(choice) => set({ "x-evidence": choice ? choice === "true" : undefined })}
          />
        )}
        {(kind === "number" || kind === "integer") && (
          <div className="columns" key={kind}>
            {(["minimum", "maximum"] as const).map((bound) => (
              <NumberField
                key={bound}
                label={translate(bound)}
                step="any"
                value={item[bound] as number | undefined}
                onChange={(value) => setItem({ [bound]: value })}
              />
            ))}
          </div>
        )}
        {kind === "text" && (
          <TextField
            label={translate("pattern")}
            value={String(item.pattern ?? "")}
            onChange={(pattern) => setItem({ pattern: pattern || undefined })}
          />
        )}
        <ListField
          label={translate("synonyms")}
          hint={translate("commas")}
          commas
          value={textsOf(schema["x-synonyms"])}
          onChange={(words) => set({ "x-synonyms": orNone(words) })}
        />
        {kind === "choice" &&
          textsOf(item.enum).map((value) => (
            <ListField
              key={value}
              label={translate("valueSynonyms", { value })}
              commas
              value={textsOf(valueSynonyms[value])}
              onChange={(words) => setValues(textsOf(item.enum), { ...valueSynonyms, [value]: orNone(words) })}
            />
          ))}
      </Group>
    </>
  );
}

export function RuleList({ schema, onChange }: Props): ReactNode {
  const translate = useTranslations("schemas");
  const rules = (Array.isArray(schema["x-rules"]) ? schema["x-rules"] : []) as { rule: string; message?: string }[];
  return (
    <Group title={translate("rules")} count={rules.length}>
      <p className="hint">{translate("rulesHint")}</p>
      <Rows
        items={rules}
        blank={{ rule: "" }}
        addLabel={translate("addRule")}
        onChange={(next) => onChange({ ...schema, "x-rules": orNone(next) })}
      >
        {(entry, change) => (
          <>
            <TextField
              label={translate("rule")}
              required
              spellCheck={false}
              placeholder='score > 2 || sentiment == "negative"'
              value={entry?.rule}
              onChange={(rule) => change({ rule })}
            />
            <TextField
              label={translate("ruleMessage")}
              value={entry?.message}
              onChange={(message) => change({ message: message || undefined })}
            />
          </>
        )}
      </Rows>
    </Group>
  );
}
