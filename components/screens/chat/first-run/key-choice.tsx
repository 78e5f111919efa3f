import { KeyRound } from "lucide-react";
import { useTranslations } from "next-intl";
import { Fragment, type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { Form } from "@/components/kit/controls/form";
import { AreaField, Group, SelectField, TextField } from "@/components/kit/controls/inputs";
import { readHeaderLines } from "@/components/widgets/providers/header-lines";
import { presets } from "@/lib/models/providers/presets";
import { Choice } from "./choice";
import { connect } from "./connect";
import { type HostedPreset, keyPages, readKey } from "./read-key";

const hosted = Object.keys(keyPages) as HostedPreset[];

export function KeyChoice({ onDone }: { onDone(): void }): ReactNode {
  const translate = useTranslations();
  const [pasted, setPasted] = useState("");
  const [picked, setPicked] = useState<HostedPreset | "">("");
  const [baseUrl, setBaseUrl] = useState("");
  const [headerLines, setHeaderLines] = useState("");
  const { key, preset: detected } = readKey(pasted);
  const address = baseUrl.trim();
  const mustAsk = key !== "" && !detected && !address;
  const preset = detected ?? (mustAsk ? picked : "");

  async function submit(): Promise<Result<unknown>> {
    const headers = readHeaderLines(headerLines);
    if (typeof headers === "number")
      return { failure: { code: "INVALID_PARAMETER", message: translate("providers.badHeader", { line: headers }) } };
    const input = { preset: preset || "compatible", apiKey: key, baseUrl: address || undefined, headers } as const;
    return connect(input, translate("firstRun.noModels"));
  }

  const label = preset
    ? translate("firstRun.connectTo", { name: presets[preset].name })
    : translate("firstRun.connect");
  return (
    <Choice icon={KeyRound} title={translate("firstRun.key")} hint={translate("firstRun.keyHint")}>
      <Form onSubmit={submit} onDone={onDone} label={label}>
        <TextField
          label={translate("providers.apiKey")}
          type="password"
          autoComplete="new-password"
          required={!address}
          value={pasted}
          onChange={setPasted}
        />
        {mustAsk && (
          <SelectField<HostedPreset | "">
            label={translate("firstRun.whose")}
            hint={translate("firstRun.whoseHint")}
            required
            choices={[["", ""], ...hosted.map((id) => [id, presets[id].name] as const)]}
            value={picked}
            onChange={setPicked}
          />
        )}
        <p className="hint">
          {translate("firstRun.getKey")}
          {hosted.map((id, index) => (
            <Fragment key={id}>
              {index === 0 ? " " : ", "}
              <a href={keyPages[id]} target="_blank" rel="noreferrer">
                {presets[id].name}
              </a>
            </Fragment>
          ))}
        </p>
        <Group title={translate("providers.advanced")}>
          <TextField label={translate("providers.baseUrl")} inputMode="url" value={baseUrl} onChange={setBaseUrl} />
          <AreaField
            label={translate("providers.headers")}
            hint={translate("firstRun.headersHint")}
            value={headerLines}
            onChange={setHeaderLines}
          />
        </Group>
      </Form>
    </Choice>
  );
}
