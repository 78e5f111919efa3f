import { useTranslations } from "next-intl";
import { type ReactNode, useId } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import type { Defaults } from "@/lib/access/preferences/defaults";
import { useChanges } from "./use-changes";

const fields = { transcription: "transcriptionModel", speech: "speechModel", image: "imageModel" } as const;

export function MediaTab(): ReactNode {
  const translate = useTranslations("media");
  const defaults = useApi("GET /v1/defaults");
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <Loaded resource={defaults}>{(saved) => <MediaForm saved={saved} />}</Loaded>
    </Section>
  );
}

function MediaForm({ saved }: { saved: Defaults }): ReactNode {
  const translate = useTranslations("media");
  const { value, change, save } = useChanges("PATCH /v1/defaults", saved);
  const field = (kind: keyof typeof fields): ReactNode => (
    <MediaModelField kind={kind} value={value[fields[kind]]} onChange={(id) => change({ [fields[kind]]: id })} />
  );
  return (
    <Form onSubmit={() => save().finally(() => refresh("/v1/media-models", "/v1/tools", "/v1/privacy"))}>
      {field("transcription")}
      {field("speech")}
      {value.speechModel && (
        <TextField
          label={translate("voice")}
          hint={translate("voiceHint")}
          placeholder="alloy"
          value={value.speechVoice}
          onChange={(speechVoice) => change({ speechVoice })}
        />
      )}
      {field("image")}
    </Form>
  );
}

interface FieldProps {
  kind: keyof typeof fields;
  value: string | undefined;
  onChange(id: string | undefined): void;
}

/** A provider and one of its models, which is typed because providers do not say which of theirs can do this. */
function MediaModelField({ kind, value, onChange }: FieldProps): ReactNode {
  const translate = useTranslations("media");
  const listId = useId();
  const offers = useApi("GET /v1/media-models/offers").value?.items.filter((offer) => offer.kind === kind) ?? [];
  const [provider = "", ...rest] = value?.split("/") ?? [];
  const suggestionsOf = (id: string): string[] => offers.find((offer) => offer.provider === id)?.models ?? [];
  const unlisted =
    provider && !offers.some((offer) => offer.provider === provider) ? [[provider, provider] as const] : [];
  return (
    <div className="columns">
      <SelectField
        label={translate(`${kind}.label`)}
        hint={translate(`${kind}.hint`)}
        choices={[
          ["", translate(`${kind}.unset`)],
          ...unlisted,
          ...offers.map((offer) => [offer.provider, offer.providerName] as const),
        ]}
        value={provider}
        onChange={(id) => onChange(id ? `${id}/${suggestionsOf(id)[0] ?? ""}` : undefined)}
      />
      {provider && (
        <TextField
          label={translate(`${kind}.model`)}
          list={listId}
          required
          value={rest.join("/")}
          onChange={(name) => onChange(`${provider}/${name}`)}
        />
      )}
      <datalist id={listId}>
        {suggestionsOf(provider).map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </div>
  );
}
