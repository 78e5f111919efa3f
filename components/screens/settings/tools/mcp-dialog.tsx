import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { SelectField, TextField } from "@/components/kit/controls/inputs";
import type { RemoteTarget, ServerState } from "@/lib/steering/tools/mcp/hub";
import { HeadersField } from "./headers-field";

type Draft = Partial<RemoteTarget> & { name?: string };

export function McpDialog({ saved, onClose }: { saved?: ServerState; onClose(): void }): ReactNode {
  const translate = useTranslations("tools");
  // Send only the changed fields, because the saved URL may have a query string that the server hides from the page.
  const [changes, setChanges] = useState<Draft>();
  const change = (fields: Draft): void => setChanges({ ...changes, ...fields });
  // After the URL changes, the transport is detected from it again, unless the user picks one.
  const defaultTransport = changes?.url ? undefined : saved?.transport;
  const transport = changes && "transport" in changes ? changes.transport : defaultTransport;
  const save = (): Promise<Result<unknown>> =>
    saved
      ? callApi("PATCH /v1/mcp-servers/{name}", { params: { name: saved.name }, body: changes ?? {} })
      : callApi("POST /v1/mcp-servers", { body: { name: "", url: "", ...changes } });
  return (
    <Dialog title={saved?.name ?? translate("addServer")} unsaved={changes !== undefined} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        {!saved && (
          <TextField
            label={translate("name")}
            hint={translate("serverNameHint")}
            required
            value={changes?.name}
            onChange={(name) => change({ name })}
          />
        )}
        <TextField
          label={translate("address")}
          placeholder="https://example.com/mcp"
          inputMode="url"
          required
          value={changes?.url ?? saved?.url ?? ""}
          onChange={(url) => change({ url })}
        />
        <SelectField
          label={translate("transport")}
          choices={[
            ["", translate("fromAddress")],
            ["http", "Streamable HTTP"],
            ["sse", "SSE"],
            ["websocket", "WebSocket"],
          ]}
          value={transport ?? ""}
          onChange={(kind) => change({ transport: (kind || undefined) as Draft["transport"] })}
        />
        <HeadersField savedNames={saved?.headerNames ?? []} onChange={(headers) => change({ headers })} />
      </Form>
    </Dialog>
  );
}
