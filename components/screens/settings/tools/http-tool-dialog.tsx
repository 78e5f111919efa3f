import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import {
  AreaField,
  CheckField,
  Group,
  JsonField,
  NumberField,
  SelectField,
  TextField,
} from "@/components/kit/controls/inputs";
import type { HttpToolBody } from "@/lib/base/domain/tool";
import type { HttpTool } from "@/lib/steering/tools/http-tools";
import { HeadersField } from "./headers-field";

type Draft = Partial<HttpToolBody> & { headers?: Record<string, string> };

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
const SAMPLE = '{"type": "object", "properties": {"id": {"type": "string"}}, "required": ["id"]}';

/** The default schema: each {argument} in the URL is a required string. */
function schemaOf(url = ""): Record<string, unknown> {
  const names = [...new Set(url.match(/(?<=\{)[^{}]+(?=\})/g))];
  const properties = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
  return { type: "object", properties, ...(names.length > 0 && { required: names }) };
}

export function HttpToolDialog({ saved, onClose }: { saved?: HttpTool; onClose(): void }): ReactNode {
  const translate = useTranslations("tools");
  const { id, headerNames = [], shared: _shared, mine: _mine, ...body }: Partial<HttpTool> = saved ?? {};
  const [changes, setChanges] = useState<Draft>();
  const draft = { ...body, ...changes };
  const change = (fields: Draft): void => setChanges({ ...changes, ...fields });
  function save(): Promise<Result<unknown>> {
    const body = {
      ...draft,
      name: draft.name ?? "",
      description: draft.description ?? "",
      url: draft.url ?? "",
      parameters: draft.parameters ?? schemaOf(draft.url),
    };
    return id ? callApi("PUT /v1/http-tools/{id}", { params: { id }, body }) : callApi("POST /v1/http-tools", { body });
  }
  return (
    <Dialog title={translate(id ? "editHttp" : "addHttp")} wide unsaved={changes !== undefined} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <div className="columns">
          <TextField
            label={translate("name")}
            placeholder="find_order"
            required
            value={draft.name}
            onChange={(name) => change({ name })}
          />
          <SelectField
            label={translate("method")}
            choices={METHODS.map((method) => [method, method] as const)}
            value={draft.method ?? "GET"}
            onChange={(method) => change({ method })}
          />
        </div>
        <AreaField
          label={translate("description")}
          hint={translate("descriptionHint")}
          required
          value={draft.description}
          onChange={(description) => change({ description })}
        />
        <TextField
          label={translate("address")}
          hint={translate("httpAddressHint", { example: "{id}" })}
          placeholder="https://example.com/orders/{id}"
          inputMode="url"
          required
          value={draft.url}
          onChange={(url) => change({ url })}
        />
        <HeadersField savedNames={headerNames} onChange={(headers) => change({ headers })} />
        <JsonField
          label={translate("schema")}
          hint={translate("schemaHint")}
          placeholder={SAMPLE}
          value={draft.parameters}
          onChange={(parameters) => change({ parameters })}
        />
        <Group title={translate("more")}>
          <NumberField
            label={translate("timeout")}
            placeholder="30"
            min={1}
            max={600}
            value={draft.timeoutSeconds}
            onChange={(timeoutSeconds) => change({ timeoutSeconds })}
          />
          <CheckField label={translate("direct")} value={draft.direct} onChange={(direct) => change({ direct })} />
          <CheckField
            label={translate("failsRun")}
            value={draft.failsRun}
            onChange={(failsRun) => change({ failsRun })}
          />
        </Group>
      </Form>
    </Dialog>
  );
}
