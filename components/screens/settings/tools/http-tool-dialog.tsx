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
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { FieldBuilder } from "@/components/widgets/schemas/field-builder";
import { fieldsOf } from "@/components/widgets/schemas/field-kinds";
import type { HttpToolBody } from "@/lib/base/domain/tool";
import type { HttpTool } from "@/lib/steering/tools/http-tools";
import { HeadersField } from "./headers-field";
import { withUrlArguments } from "./url-arguments";

type Draft = Partial<HttpToolBody> & { headers?: Record<string, string> };

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
const NO_INPUTS = { type: "object", properties: {} };

export function HttpToolDialog({ saved, onClose }: { saved?: HttpTool; onClose(): void }): ReactNode {
  const translate = useTranslations("tools");
  const translateAll = useTranslations();
  const mayBreak = useBreakageCheck();
  const { id, headerNames = [], shared: _shared, mine: _mine, ...body }: Partial<HttpTool> = saved ?? {};
  const [changes, setChanges] = useState<Draft>();
  const draft = { ...body, ...changes };
  const change = (fields: Draft): void => setChanges({ ...changes, ...fields });
  const [asJson, setAsJson] = useState(false);
  const parameters = draft.parameters ?? NO_INPUTS;
  const changeUrl = (url: string): void =>
    change({ url, parameters: withUrlArguments(parameters, draft.url ?? "", url) });

  async function save(): Promise<Result<unknown>> {
    // A model takes no spaces in a tool's name.
    const name = (draft.name ?? "").trim().replace(/\s+/g, "_");
    const { description = "", url = "" } = draft;
    const body = { ...draft, name, description, url, parameters: withUrlArguments(parameters, url, url) };
    if (!id) return callApi("POST /v1/http-tools", { body });
    const renaming = { question: translateAll("uses.confirmRename", { name: saved?.name ?? "" }), breaks: () => true };
    if (name !== saved?.name && !(await mayBreak({ kind: "http-tool", id }, renaming)))
      return { failure: { code: "", message: translateAll("account.notSaved") } };
    return callApi("PUT /v1/http-tools/{id}", { params: { id }, body });
  }
  return (
    <Dialog title={translate(id ? "editHttp" : "addHttp")} wide unsaved={changes !== undefined} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <div className="columns">
          <TextField
            label={translate("name")}
            placeholder={translate("nameExample")}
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
          onChange={changeUrl}
        />
        <HeadersField savedNames={headerNames} onChange={(headers) => change({ headers })} />
        <Group title={translate("inputs")} count={fieldsOf(parameters).length}>
          <p className="hint">{translate("inputsHint")}</p>
          {/* The key shows the inputs anew when the address has changed them. */}
          {asJson ? (
            <JsonField
              key={draft.url}
              label={translate("schema")}
              value={parameters}
              onChange={(parameters) => change({ parameters })}
            />
          ) : (
            <FieldBuilder key={draft.url} schema={parameters} onChange={(parameters) => change({ parameters })} />
          )}
          <CheckField label={translate("inputsAsJson")} value={asJson} onChange={setAsJson} />
        </Group>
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
