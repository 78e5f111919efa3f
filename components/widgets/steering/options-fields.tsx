import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { AreaField, JsonField, NumberField, SelectField } from "@/components/kit/controls/inputs";
import type { ModelOptions } from "@/lib/base/domain/steering";

const numbers = {
  temperature: { min: 0, max: 2, step: "any" },
  maxTokens: { min: 1, max: 10_000_000 },
  topP: { min: 0, max: 1, step: "any" },
  topK: { min: 0 },
  presencePenalty: { min: -2, max: 2, step: "any" },
  frequencyPenalty: { min: -2, max: 2, step: "any" },
  seed: {},
};
const efforts = ["none", "minimal", "low", "medium", "high", "xhigh"] as const;

export const countSet = (fields: object = {}): number =>
  Object.values(fields).filter((value) => value !== undefined).length;

/** Fields for a model's options. An option left empty is inherited from the more general layers of settings. */
export function OptionsFields({
  value = {},
  onChange,
}: {
  value: ModelOptions | undefined;
  onChange(options: ModelOptions): void;
}): ReactNode {
  const translate = useTranslations("options");
  const change = (fields: ModelOptions): void => onChange({ ...value, ...fields });
  const [stops, setStops] = useState(value.stop?.map((stop) => stop.replaceAll("\n", "\\n")).join("\n"));

  function changeStops(text: string): void {
    const stop = text
      .split("\n")
      .filter(Boolean)
      .map((line) => line.replaceAll("\\n", "\n"));
    setStops(text);
    change({ stop: stop.length > 0 ? stop : undefined });
  }

  return (
    <>
      <div className="columns">
        {(Object.keys(numbers) as (keyof typeof numbers)[]).map((name) => (
          <NumberField
            key={name}
            label={translate(name)}
            hint={translate(`hints.${name}`)}
            placeholder={translate("unset")}
            {...numbers[name]}
            value={value[name]}
            onChange={(number) => change({ [name]: number })}
          />
        ))}
        <SelectField
          label={translate("reasoningEffort")}
          choices={[
            ["", translate("unset")],
            ...efforts.map((effort) => [effort, translate(`efforts.${effort}`)] as const),
          ]}
          value={value.reasoningEffort}
          onChange={(effort) => change({ reasoningEffort: effort || undefined })}
        />
      </div>
      <AreaField label={translate("stop")} hint={translate("stopHint")} value={stops} onChange={changeStops} />
      <JsonField
        label={translate("providerOptions")}
        placeholder='{"ollama": {"keep_alive": "1h"}}'
        value={value.providerOptions}
        onChange={(providerOptions) => change({ providerOptions })}
      />
    </>
  );
}
