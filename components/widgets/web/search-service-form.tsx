import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import type { Answer, BodyOf } from "@/components/kit/api/routes";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Form } from "@/components/kit/controls/form";
import { CheckField, Group, TextField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { Segments } from "@/components/kit/controls/segments";

type Setting = BodyOf<"PUT /v1/web-search">;

const services = [
  ["brave", "Brave"],
  ["tavily", "Tavily"],
  ["searxng", "SearXNG"],
] as const;

interface Props {
  saved?: Answer<"GET /v1/web-search">;
  onDone?(): void;
  /** Further buttons, before Test. */
  buttons?: ReactNode;
}

export function SearchServiceForm({ saved, onDone, buttons }: Props): ReactNode {
  const translate = useTranslations("web");
  const failureText = useFailureText();
  const settingOf = (service: Setting["service"]): Setting => ({
    service,
    baseUrl: (service === saved?.service && saved.baseUrl) || undefined,
    always: saved?.always,
  });
  const [setting, setSetting] = useState(settingOf(saved?.service ?? "brave"));
  const [trial, setTrial] = useState<"busy" | Result<{ results: number }>>();
  const { service, key, baseUrl, always } = setting;
  const hasSavedKey = service === saved?.service;

  function change(fields: Partial<Setting>): void {
    setSetting({ ...setting, ...fields });
    setTrial(undefined);
  }

  async function test(form: HTMLFormElement | null): Promise<void> {
    if (trial === "busy" || !form?.reportValidity()) return;
    setTrial("busy");
    setTrial(await callApi("POST /v1/web-search/test", { body: setting }));
  }

  async function save(): Promise<Result<unknown>> {
    const result = await callApi("PUT /v1/web-search", { body: setting });
    refresh("/page/in-force", "/v1/tools", "/v1/online-tools");
    return result;
  }

  const address = {
    inputMode: "url",
    value: baseUrl,
    onChange: (typed: string) => change({ baseUrl: typed || undefined }),
  } as const;
  const tested = trial === "busy" ? undefined : trial;
  const testButton = (
    <button
      type="button"
      className="button"
      aria-disabled={trial === "busy"}
      onClick={({ currentTarget }) => test(currentTarget.form)}
    >
      {translate(trial === "busy" ? "testing" : "test")}
    </button>
  );
  return (
    <Form
      onSubmit={save}
      onDone={onDone}
      buttons={
        <>
          {buttons}
          {testButton}
        </>
      }
    >
      <Segments
        label={translate("service")}
        choices={[...services]}
        value={service}
        onChange={(next) => change({ ...settingOf(next), key: undefined })}
      />
      {service === "searxng" ? (
        <TextField
          label={translate("address")}
          hint={translate("hints.searxng")}
          placeholder="http://127.0.0.1:8080"
          required
          {...address}
        />
      ) : (
        <TextField
          label={translate("key")}
          hint={translate(`hints.${service}`)}
          type="password"
          placeholder={hasSavedKey ? translate("keySaved") : undefined}
          required={!hasSavedKey}
          value={key}
          onChange={(typed) => change({ key: typed || undefined })}
        />
      )}
      <Group title={translate("more")}>
        <CheckField label={translate("always")} value={always} onChange={(on) => change({ always: on })} />
        {service !== "searxng" && (
          <TextField label={translate("gateway")} hint={translate("gatewayHint")} {...address} />
        )}
      </Group>
      {tested?.failure && <Notice kind="error">{failureText(tested.failure)}</Notice>}
      {tested?.value && (
        <Notice kind={tested.value.results > 0 ? "success" : "error"}>
          {translate("tested", { count: tested.value.results })}
        </Notice>
      )}
    </Form>
  );
}
