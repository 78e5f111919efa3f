import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import type { Answer } from "@/components/kit/api/routes";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { NumberField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Price } from "@/lib/models/providers/prices";

export type ManagedModel = Answer<"GET /v1/models/settings">["items"][number];

interface Props {
  model: ManagedModel;
  onClose(): void;
}

export function ModelDialog({ model, onClose }: Props): ReactNode {
  const translate = useTranslations("modelSettings");
  const prices = useApi("GET /v1/prices");
  return (
    <Dialog title={model.title} onClose={onClose}>
      <p className="hint">{translate("editHint", { id: model.id })}</p>
      <Loaded resource={prices}>
        {({ items }) => (
          <ModelForm model={model} ownPrices={items.filter(({ shipped }) => !shipped)} onClose={onClose} />
        )}
      </Loaded>
    </Dialog>
  );
}

function ModelForm({ model, ownPrices, onClose }: Props & { ownPrices: Price[] }): ReactNode {
  const translate = useTranslations("modelSettings");
  const [values, setValues] = useState(model.corrections);
  const savedPrice = ownPrices.find((price) => price.model === model.id);
  const [price, setPrice] = useState<Partial<Price> | undefined>(savedPrice);
  const change = (fields: typeof values): void => setValues({ ...values, ...fields });
  const hasPrice = price?.input !== undefined || price?.output !== undefined;
  const found = { vision: model.inputs.image, tools: model.tools, reasoning: model.reasoning };

  async function save() {
    const { title, contextSize = null, maxOutput = null, vision = null, tools = null, reasoning = null } = values;
    const body = { models: [model.id], title: title?.trim() || null, contextSize, maxOutput, vision, tools, reasoning };
    const corrected = await callApi("PATCH /v1/models/settings", { body });
    if (corrected.failure || price === savedPrice) return corrected;
    const others = ownPrices.filter((each) => each !== savedPrice);
    const items = hasPrice ? [...others, { ...price, model: model.id } as Price] : others;
    return callApi("PUT /v1/prices", { body: { items } }).finally(() => refresh("/v1/models"));
  }

  /** What applies without a correction is known only while there is none. */
  const ifFound = (name: keyof typeof values, value: string | number | null): string =>
    model.corrections[name] === undefined && value !== null ? String(value) : "";

  function automatic(name: keyof typeof found): string {
    const isKnown = model.corrections[name] === undefined && found[name] !== null;
    return isKnown ? translate("asFound", { found: translate(found[name] ? "yes" : "no") }) : translate("automatic");
  }

  return (
    <Form onSubmit={save} onDone={onClose}>
      <TextField
        label={translate("fields.title")}
        placeholder={ifFound("title", model.title)}
        maxLength={100}
        value={values.title}
        onChange={(title) => change({ title })}
      />
      <div className="columns">
        {(["contextSize", "maxOutput"] as const).map((name) => (
          <NumberField
            key={name}
            label={translate(`fields.${name}`)}
            placeholder={ifFound(name, model[name])}
            min={name === "contextSize" ? 256 : 1}
            value={values[name]}
            onChange={(value) => change({ [name]: value })}
          />
        ))}
      </div>
      <div className="columns">
        {(["input", "output"] as const).map((side) => (
          <NumberField
            key={side}
            label={translate(`fields.${side}`)}
            placeholder={savedPrice ? "" : String(model.price?.[side] ?? "")}
            required={hasPrice}
            min={0}
            step="any"
            value={price?.[side]}
            onChange={(value) => setPrice({ ...price, [side]: value })}
          />
        ))}
      </div>
      <div className="columns">
        {(["vision", "tools", "reasoning"] as const).map((name) => (
          <SelectField
            key={name}
            label={translate(`fields.${name}`)}
            choices={[
              ["", automatic(name)],
              ["true", translate("yes")],
              ["false", translate("no")],
            ]}
            value={String(values[name] ?? "")}
            onChange={(value) => change({ [name]: value ? value === "true" : undefined })}
          />
        ))}
      </div>
    </Form>
  );
}
