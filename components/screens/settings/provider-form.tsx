import { useTranslations } from "next-intl";
import { type ChangeEvent, type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { Field } from "@/components/kit/controls/field";
import { unfoldAround } from "@/components/kit/controls/form";
import { Group } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { type Draft, draftOf, newDraft, readDraft, withPreset } from "@/components/widgets/providers/provider-draft";
import type { ProviderSummary } from "@/lib/models/providers/provider-summary";
import { type Preset, type PresetId, presetIds, presets } from "@/lib/models/providers/presets";

interface Props {
  /** The provider to edit. Undefined to add one. */
  saved: ProviderSummary | undefined;
  /** The ids of the existing providers, which a new one must not use. */
  takenIds: string[];
  /** Called after a successful save, just before `onClose`. */
  onSaved(): void;
  onClose(): void;
}

type TextFieldName = "id" | "baseUrl" | "apiKey" | "headers" | "defaultModel" | "contextSize";

export function ProviderForm({ saved, takenIds, onSaved, onClose }: Props): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("providers");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const [first] = useState(() => (saved ? draftOf(saved) : newDraft("openai", takenIds)));
  const [draft, setDraft] = useState(first);
  const [models, setModels] = useState(saved?.models ?? []);
  const [verdict, setVerdict] = useState<{ ok: boolean; message: string }>();
  const [busy, setBusy] = useState<"test" | "save">();
  const preset: Preset = presets[draft.preset];
  const fixed = saved?.source === "environment";
  const isCustomized = saved && (saved.baseUrl !== preset.baseUrl || saved.headerNames.length > 0);
  const id = draft.id.trim().toLowerCase().replace(/\s+/g, "-");

  function change(changes: Partial<Draft>): void {
    setDraft({ ...draft, ...changes });
    setVerdict(undefined);
  }
  const bind = (name: TextFieldName): object => ({
    value: draft[name],
    autoComplete: "off",
    spellCheck: false,
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) => change({ [name]: target.value }),
  });
  const fail = (message: string): void => setVerdict({ ok: false, message });

  async function send(purpose: "test" | "save"): Promise<void> {
    if (busy) return;
    const input = readDraft(draft);
    if ("problem" in input) return fail(translate(input.problem, { line: input.line }));
    if (!saved && takenIds.includes(id)) return fail(translate("idTaken", { id }));
    const testing = purpose === "test";
    setBusy(purpose);
    const { value, failure } = await callApi(testing ? "POST /v1/providers/{id}/test" : "PUT /v1/providers/{id}", {
      params: { id },
      body: input,
    });
    setBusy(undefined);
    if (failure)
      return fail(
        failureText(failure).replace(/\b(id|baseUrl|apiKey|headers|defaultModel|contextSize)(?=(\.\S+)?: )/g, (name) =>
          translate(name as TextFieldName),
        ),
      );
    setModels(value.models);
    if ("ok" in value) return setVerdict({ ...value, message: serverText(value.message) });
    onSaved();
    onClose();
  }

  const removal = (name: "removeKey" | "removeHeaders"): ReactNode => (
    <label className="hint check">
      <input type="checkbox" checked={draft[name]} onChange={({ target }) => change({ [name]: target.checked })} />
      {translate(name)}
    </label>
  );

  const newKeyPlaceholder = preset.local ? translate("optional") : undefined;
  const title = saved ? translate("editNamed", { name: saved.name }) : translate("add");
  return (
    <Dialog title={title} unsaved={draft !== first} onClose={onClose}>
      <form
        className="form provider-form"
        onInvalid={unfoldAround}
        onSubmit={(event) => {
          event.preventDefault();
          void send("save");
        }}
      >
        {!saved && (
          <div className="columns roomy">
            <Field label={translate("preset")}>
              {(control) => (
                <select
                  {...control}
                  value={draft.preset}
                  onChange={({ target }) => change(withPreset(draft, target.value as PresetId, takenIds))}
                >
                  {presetIds.map((presetId) => (
                    <option key={presetId} value={presetId}>
                      {presets[presetId].name}
                    </option>
                  ))}
                </select>
              )}
            </Field>
            <Field label={translate("id")} hint={translate("idHint", { id })}>
              {(control) => <input {...control} {...bind("id")} required />}
            </Field>
          </div>
        )}
        <Field label={translate("apiKey")}>
          {(control) => (
            <input
              {...control}
              {...bind("apiKey")}
              type="password"
              autoComplete="new-password"
              disabled={fixed}
              placeholder={saved?.hasKey ? translate("kept") : newKeyPlaceholder}
            />
          )}
        </Field>
        {saved?.hasKey && !fixed && removal("removeKey")}
        <div className="columns roomy">
          <Field label={translate("defaultModel")}>
            {(control) => (
              <input
                {...control}
                {...bind("defaultModel")}
                list="provider-models"
                placeholder={translate("automatic")}
              />
            )}
          </Field>
          <Field label={translate("contextSize")}>
            {(control) => (
              <input {...control} {...bind("contextSize")} inputMode="numeric" placeholder={translate("automatic")} />
            )}
          </Field>
        </div>
        <datalist id="provider-models">
          {models.map((model) => (
            <option key={model} value={model} />
          ))}
        </datalist>
        {/* Open for a self-hosted server, because the preset's address is only a guess. */}
        <Group key={draft.preset} title={translate("advanced")} open={preset.local || !preset.baseUrl || isCustomized}>
          <Field label={translate("baseUrl")} hint={fixed ? translate("fixed") : undefined}>
            {(control) => (
              <input
                {...control}
                {...bind("baseUrl")}
                inputMode="url"
                placeholder={draft.preset === "azure" ? "https://NAME.openai.azure.com" : undefined}
                required
                disabled={fixed}
              />
            )}
          </Field>
          <Field label={translate("headers")} hint={translate("headersHint")}>
            {(control) => (
              <textarea
                {...control}
                {...bind("headers")}
                rows={2}
                placeholder={
                  saved?.headerNames.map((name) => `${name}: ${translate("kept")}`).join("\n") || translate("optional")
                }
              />
            )}
          </Field>
          {Boolean(saved?.headerNames.length) && removal("removeHeaders")}
        </Group>
        <footer>
          {verdict && <Notice kind={verdict.ok ? "success" : "error"}>{verdict.message}</Notice>}
          <button
            className="button"
            type="button"
            aria-disabled={busy !== undefined}
            onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && send("test")}
          >
            {translate(busy === "test" ? "testing" : "test")}
          </button>
          <button className="button primary" aria-disabled={busy !== undefined}>
            {translateApp("save")}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
