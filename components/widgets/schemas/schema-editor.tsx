import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { infer } from "@/app/actions/extraction";
import { callAction } from "@/components/kit/api/call-action";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { AreaField, CheckField, JsonField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { Segments } from "@/components/kit/controls/segments";
import type { Failure } from "@/lib/base/message/outcome";
import { FieldBuilder, RuleList } from "./field-builder";
import { isList, itemOf, kindOf, retyped, type Schema, withItem } from "./field-kinds";
import "./schemas.css";

const MODES = ["fields", "json", "example"] as const;
const MAX_BUILT_LENGTH = 30_000;

const canBuild = (schema: Schema): boolean =>
  kindOf(itemOf(schema)) === "group" && JSON.stringify(schema).length <= MAX_BUILT_LENGTH;

/** One schema, to build field by field, to paste, or to infer from an example. */
export function SchemaEditor({ schema, onChange }: { schema: Schema; onChange(schema: Schema): void }): ReactNode {
  const translate = useTranslations("schemas");
  const failureText = useFailureText();
  const [mode, setMode] = useState<(typeof MODES)[number]>(canBuild(schema) ? "fields" : "json");
  const [example, setExample] = useState("");
  const [failure, setFailure] = useState<Failure>();
  const holder = useRef<HTMLDivElement>(null);
  const item = itemOf(schema);
  const changeItem = (next: Schema): void => onChange(withItem(schema, next));

  function switchTo(next: typeof mode): void {
    // Invalid JSON exists only in the text area, and would be lost by leaving the JSON mode.
    const canLeave = mode !== "json" || holder.current?.querySelector("textarea")?.reportValidity();
    if (canLeave) setMode(next);
  }

  async function inferFromExample(): Promise<void> {
    const { value, failure } = await callAction(infer, { example });
    setFailure(failure);
    if (!value) return;
    onChange(value);
    setMode(canBuild(value) ? "fields" : "json");
  }

  return (
    <div className="stack schema-editor" ref={holder}>
      <Segments
        label={translate("editAs")}
        value={mode}
        choices={MODES.map((each) => [each, translate(`modes.${each}`)])}
        onChange={switchTo}
      />
      {mode === "fields" && !canBuild(schema) && <Notice kind="info">{translate("onlyJson")}</Notice>}
      {mode === "fields" && canBuild(schema) && (
        <>
          <FieldBuilder schema={item} onChange={changeItem} />
          <CheckField
            label={translate("many")}
            hint={translate("manyHint")}
            value={isList(schema)}
            onChange={(asList) => onChange(retyped(schema, item, asList))}
          />
          <RuleList schema={item} onChange={changeItem} />
        </>
      )}
      {mode === "json" && (
        <JsonField<Schema>
          label={translate("modes.json")}
          hint={translate("jsonHint")}
          className="input code tall"
          required
          value={schema}
          onChange={(next) => onChange(next ?? {})}
        />
      )}
      {mode === "example" && (
        <>
          <AreaField
            label={translate("example")}
            className="input code tall"
            placeholder='{"name": "Ada", "age": 36, "tags": ["maths"]}'
            spellCheck={false}
            ref={(area) => area?.setCustomValidity(translate("inferFirst"))}
            value={example}
            onChange={setExample}
          />
          {failure && <Notice kind="error">{failureText(failure)}</Notice>}
          <button type="button" className="button add" disabled={!example.trim()} onClick={inferFromExample}>
            {translate("infer")}
          </button>
        </>
      )}
    </div>
  );
}
