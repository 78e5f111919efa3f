import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { ServerState } from "@/lib/steering/tools/mcp/hub";
import { McpDialog } from "./mcp-dialog";

const POLL_MS = { connecting: 500, settled: 5000 };

function Server({ server, onEdit }: { server: ServerState; onEdit(): void }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("tools");
  const succeeds = useToastOnFailure();
  const { showToast } = useShell();
  const [testing, setTesting] = useState(false);
  const { name, source, status, error, tools } = server;
  const params = { name };

  async function test(): Promise<void> {
    setTesting(true);
    const answer = callApi("POST /v1/mcp-servers/{name}/test", { params });
    await succeeds(answer);
    const tested = (await answer).value;
    if (tested)
      showToast({
        text: tested.error
          ? `${name}: ${serverText(tested.error)}`
          : translate("answered", { name, count: tested.tools.length }),
      });
    setTesting(false);
  }

  return (
    <div className="provider" role="group" aria-label={name}>
      <header>
        <div>
          <h3>
            {name}{" "}
            <span className="tag" data-status={status}>
              {translate(`status.${status}`)}
            </span>
          </h3>
          <p className="hint">
            {[
              server.url ?? server.transport,
              status === "ready" && translate("count", { count: tools.length }),
              source === "file" && "PARLOR_MCP_CONFIG",
            ]
              .filter(Boolean)
              .join(" · ")}
          </p>
        </div>
      </header>
      {error && <Notice kind="error">{serverText(error)}</Notice>}
      <div className="suggestions">
        {status !== "disabled" && (
          <button className="button" aria-disabled={testing} onClick={() => testing || test()}>
            {translate(testing ? "testing" : "test")}
          </button>
        )}
        <button
          className="button"
          onClick={() =>
            succeeds(callApi("PATCH /v1/mcp-servers/{name}", { params, body: { enabled: status === "disabled" } }))
          }
        >
          {translate(status === "disabled" ? "switchOn" : "switchOff")}
        </button>
        {source === "settings" && (
          <>
            <button className="button" onClick={onEdit}>
              {translate("edit")}
            </button>
            <button
              className="button danger"
              onClick={() =>
                confirm(translate("confirmDelete", { name })) &&
                succeeds(callApi("DELETE /v1/mcp-servers/{name}", { params }))
              }
            >
              {translate("delete")}
            </button>
          </>
        )}
      </div>
    </div>
  );
}

export function McpList(): ReactNode {
  const translate = useTranslations("tools");
  const servers = useApi("GET /v1/mcp-servers", {
    pollMs({ items }) {
      const isConnecting = items.some(({ status }) => status === "connecting");
      return items.length > 0 && POLL_MS[isConnecting ? "connecting" : "settled"];
    },
  });
  const [editing, setEditing] = useState<{ saved?: ServerState }>();
  const toolNames = servers.value?.items.flatMap(({ tools }) => tools).join();
  useEffect(() => {
    if (toolNames !== undefined) refresh("/v1/tools");
  }, [toolNames]);

  return (
    <section>
      <header>
        <div>
          <h2>{translate("mcp")}</h2>
          <p className="hint">{translate("mcpHint")}</p>
        </div>
        <button className="button" onClick={() => setEditing({})}>
          <Plus />
          {translate("addServer")}
        </button>
      </header>
      <Loaded resource={servers}>
        {({ items }) =>
          items.map((server) => (
            <Server key={server.name} server={server} onEdit={() => setEditing({ saved: server })} />
          ))
        }
      </Loaded>
      {editing && <McpDialog {...editing} onClose={() => setEditing(undefined)} />}
    </section>
  );
}
