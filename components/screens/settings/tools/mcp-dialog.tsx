import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { Group, SelectField, TextField } from "@/components/kit/controls/inputs";
import { useSignIn } from "@/components/widgets/connections/use-sign-in";
import { CALLBACK_PATH } from "@/lib/base/domain/tool";
import type { ServerState } from "@/lib/steering/tools/mcp/hub";
import type { RemoteTarget } from "@/lib/steering/tools/mcp/target";
import { HeadersField } from "./headers-field";

type Draft = Partial<Omit<RemoteTarget, "oauth">> & { name?: string; oauth?: RemoteTarget["oauth"] | null };

export function McpDialog({ saved, onClose }: { saved?: ServerState; onClose(): void }): ReactNode {
  const translate = useTranslations("tools");
  // Send only the changed fields, because the saved URL may have a query string that the server hides from the page.
  const [changes, setChanges] = useState<Draft>();
  const change = (fields: Draft): void => setChanges({ ...changes, ...fields });
  // After the URL changes, the transport is detected from it again, unless the user picks one.
  const defaultTransport = changes?.url ? undefined : saved?.transport;
  const transport = changes && "transport" in changes ? changes.transport : defaultTransport;
  const clientId = changes?.oauth === undefined ? saved?.oauthClientId : changes.oauth?.clientId;
  const { signIn } = useSignIn();
  const added = useRef<string>(undefined);

  async function save(): Promise<Result<unknown>> {
    if (saved) return callApi("PATCH /v1/mcp-servers/{name}", { params: { name: saved.name }, body: changes ?? {} });
    const answer = await callApi("POST /v1/mcp-servers", { body: { url: "", ...changes } });
    added.current = answer.value?.name;
    return answer;
  }

  /** A new server that wants a sign-in gets it at once. Any other outcome shows in the list. */
  async function finish(): Promise<void> {
    onClose();
    const name = added.current;
    if (!name) return;
    const { value } = await callApi("POST /v1/mcp-servers/{name}/test", { params: { name } });
    const isStillHere = location.pathname === "/settings" && !document.querySelector("dialog[open]");
    if (value?.needsSignIn && isStillHere) await signIn(name);
  }

  return (
    <Dialog title={saved?.name ?? translate("addServer")} unsaved={changes !== undefined} onClose={onClose}>
      <Form label={saved ? undefined : translate("connect")} onSubmit={save} onDone={finish}>
        <TextField
          label={translate("address")}
          hint={translate(saved ? "newAddressHint" : "serverAddressHint")}
          placeholder="https://example.com/mcp"
          inputMode="url"
          required
          value={changes?.url ?? saved?.url ?? ""}
          onChange={(url) => change({ url })}
        />
        {!saved && (
          <TextField
            label={translate("optional", { title: translate("name") })}
            hint={translate("serverNameHint")}
            value={changes?.name}
            onChange={(name) => change({ name: name || undefined })}
          />
        )}
        <Group title={translate("more")} open={Boolean(saved?.headerNames.length || saved?.oauthClientId)}>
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
          <TextField
            label={translate("clientId")}
            hint={translate("clientIdHint", { address: location.origin + CALLBACK_PATH })}
            value={clientId ?? ""}
            onChange={(id) => change({ oauth: id ? { ...changes?.oauth, clientId: id } : null })}
          />
          {clientId && (
            <TextField
              label={translate("clientSecret")}
              hint={translate("clientSecretHint")}
              type="password"
              autoComplete="off"
              value={changes?.oauth?.clientSecret}
              onChange={(secret) => change({ oauth: { clientId, clientSecret: secret || undefined } })}
            />
          )}
        </Group>
      </Form>
    </Dialog>
  );
}
