import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useId, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { extract } from "@/app/actions/extraction";
import { callAction } from "@/components/kit/api/call-action";
import { callApi } from "@/components/kit/api/call-api";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import { Form } from "@/components/kit/controls/form";
import { AreaField, Group, NumberField } from "@/components/kit/controls/inputs";
import { useShell } from "@/components/kit/state/shell-context";
import { DocumentDialog } from "@/components/screens/library/document-editor";
import { ModelPicker } from "@/components/widgets/models/model-picker";
import { useModel } from "@/components/widgets/models/use-model";
import { blankObject, fieldsOf, itemOf, type Schema } from "@/components/widgets/schemas/field-kinds";
import { SchemaEditor } from "@/components/widgets/schemas/schema-editor";
import { findSaved, SchemaSelect, useSavedSchemas } from "@/components/widgets/schemas/schema-select";
import { ColumnsField } from "./columns-field";
import { sourceInput, type Subject, SubjectField } from "./subject-field";
import "@/components/screens/chat/chat.css";

interface Draft extends Subject {
  /** The id or name of a saved schema, or "" to use `schema`. */
  preset?: string;
  schema?: Schema;
  /** The answer to "Which columns do you want?", and the one that `schema` was last drafted from or chosen after. */
  columns?: string;
  settledColumns?: string;
  instructions?: string;
  maxAttempts?: number;
}

export function ExtractForm({ given }: { given: Subject | undefined }): ReactNode {
  const translate = useTranslations("extract");
  const router = useRouter();
  const { userId, workspaceId } = useShell();
  const heading = useId();
  const [draft, keep] = useSessionState<Draft>(`extract:${userId}:${workspaceId}`);
  const [model, chooseModel] = useModel(undefined);
  const [saving, setSaving] = useState(false);
  const [uploading, setUploading] = useState(false);
  const schemas = useSavedSchemas().value?.items;
  const { schema = blankObject, columns, settledColumns, instructions, maxAttempts } = draft ?? {};
  const wanted = draft?.preset ?? "";
  const saved = findSaved(schemas, wanted);
  const preset = schemas ? (saved?.id ?? "") : wanted;
  // The user may go on typing while a schema is drafted.
  const latest = useRef(draft);
  useEffect(() => {
    latest.current = draft;
  }, [draft]);
  const change = (fields: Draft): void => keep({ ...latest.current, ...fields });
  const [drafts, setDrafts] = useState(0);

  async function draftSchema(signal?: AbortSignal): Promise<Result<{ schema: Schema }>> {
    const result = await callApi("POST /v1/schemas/draft", { body: { columns: columns ?? "", model }, signal });
    if (result.value) change({ preset: "", schema: result.value.schema, settledColumns: columns });
    if (result.value) setDrafts((count) => count + 1);
    return result;
  }

  const takeGiven = useEffectEvent(() => {
    change({ text: undefined, files: undefined, chat: undefined, ...given });
    // Drop the query from the URL, so that a reload does not overwrite what the user types next.
    history.replaceState(null, "", location.pathname);
  });
  useEffect(() => {
    if (given !== undefined && location.search) setTimeout(takeGiven);
  }, [given]);

  async function start(): ReturnType<typeof extract> {
    if (uploading) return { failure: { code: "", message: translate("stillUploading") } };
    const drafted = columns?.trim() && columns !== settledColumns ? await draftSchema() : undefined;
    if (drafted?.failure) return { failure: drafted.failure };
    const own = drafted?.value?.schema ?? (preset ? undefined : schema);
    if (own && JSON.stringify(itemOf(own).properties) === "{}")
      return { failure: { code: "", message: translate("noFields") } };
    const result = await callAction(extract, {
      ...sourceInput(draft ?? {}),
      ...(own ? { schema: JSON.parse(JSON.stringify(own)) as Schema } : { preset }),
      model,
      maxAttempts,
      instructions: instructions || undefined,
    });
    if (result.value) router.push(`/extract/${result.value.id}`);
    return result;
  }

  const picker = (
    <div className="start">
      <ModelPicker model={model} onChoose={chooseModel} />
    </div>
  );
  return (
    <section className="extract-form" aria-labelledby={heading}>
      <p className="hint" id={heading}>
        {translate("hint")}
      </p>
      <Form onSubmit={start} onDone={() => undefined} label={translate("start")} buttons={picker}>
        <ColumnsField value={columns} onChange={(columns) => change({ columns })} draft={draftSchema} />
        <SubjectField source={draft ?? {}} onChange={change} onHold={setUploading} />
        <SchemaSelect
          label={translate("schema")}
          hint={saved?.description}
          none={translate("own")}
          schemas={schemas}
          value={preset}
          onChange={(preset) => change({ preset, settledColumns: columns })}
        />
        {saved && (
          <div className="field-names">
            {fieldsOf(itemOf(saved.schema))
              .slice(0, 30)
              .map(({ name }) => (
                <code key={name} className="tag">
                  {name}
                </code>
              ))}
            <button type="button" className="link" onClick={() => change({ preset: "", schema: saved.schema })}>
              {translate("adapt")}
            </button>
          </div>
        )}
        {!preset && (
          <>
            <SchemaEditor
              key={drafts}
              schema={schema}
              onChange={(schema) => change({ schema, settledColumns: columns })}
            />
            <button type="button" className="link" onClick={() => setSaving(true)}>
              {translate("saveSchema")}
            </button>
          </>
        )}
        <Group title={translate("more")} count={[instructions, maxAttempts].filter(Boolean).length}>
          <AreaField
            label={translate("instructions")}
            maxLength={20_000}
            value={instructions}
            onChange={(instructions) => change({ instructions })}
          />
          <NumberField
            key={String(!draft)}
            label={translate("maxAttempts")}
            placeholder="3"
            min={1}
            max={10}
            value={maxAttempts}
            onChange={(maxAttempts) => change({ maxAttempts })}
          />
        </Group>
      </Form>
      {saving && <DocumentDialog kind="schemas" document={{ schema } as object} onClose={() => setSaving(false)} />}
    </section>
  );
}
