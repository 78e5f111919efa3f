import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { useResource } from "@/components/kit/browser/use-resource";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { useAttempt } from "@/components/kit/state/use-attempt";
import type { Page } from "@/lib/platform/storage/page";
import type { ServerState } from "@/lib/steering/tools/mcp/hub";
import { McpDialog } from "./mcp-dialog";

const POLL_MS = { connecting: 500, settled: 5000 };

function Server({ server, onEdit, reload }: { server: ServerState; onEdit(): void; reload(): void }): ReactNode {
  const translate = useTranslations("tools");
  const succeeds = useAttempt();
  const { showToast } = useShell();
  const [testing, setTesting] = useState(false);
  const { name, source, status, error, tools } = server;
  const path = `/v1/mcp-servers/${encodeURIComponent(name)}`;
  const send = (method: string, body?: object): Promise<void> => succeeds(callApi(path, method, body)).then(reload);

  async function test(): Promise<void> {
    setTesting(true);
    const answer = callApi<ServerState>(`${path}/test`, "POST");
    const tested = (await succeeds(answer)) && (await answer).value;
    if (tested)
      showToast({
        text: tested.error ? `${name}: ${tested.error}` : translate("answered", { name, count: tested.tools.length }),
      });
    setTesting(false);
    reload();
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
      {error && <Notice kind="error">{error}</Notice>}
      <div className="suggestions">
        {status !== "disabled" && (
          <button className="button" aria-disabled={testing} onClick={() => testing || test()}>
            {translate(testing ? "testing" : "test")}
          </button>
        )}
        <button className="button" onClick={() => send("PATCH", { enabled: status === "disabled" })}>
          {translate(status === "disabled" ? "switchOn" : "switchOff")}
        </button>
        {source === "settings" && (
          <>
            <button className="button" onClick={onEdit}>
              {translate("edit")}
            </button>
            <button
              className="button danger"
              onClick={() => confirm(translate("confirmDelete", { name })) && send("DELETE")}
            >
              {translate("delete")}
            </button>
          </>
        )}
      </div>
    </div>
  );
}

export function McpList({ onChanged }: { onChanged(): void }): ReactNode {
  const translate = useTranslations("tools");
  const servers = useResource<Page<ServerState>>("/v1/mcp-servers");
  const [editing, setEditing] = useState<{ saved?: ServerState }>();
  const { value, failure, reload } = servers;
  const toolNames = value?.items.flatMap(({ tools }) => tools).join();

  useEffect(() => {
    if (!failure && !value?.items.length) return;
    const connecting = value?.items.some(({ status }) => status === "connecting");
    const timer = setTimeout(reload, POLL_MS[connecting ? "connecting" : "settled"]);
    return () => clearTimeout(timer);
  }, [value, failure, reload]);
  useEffect(() => void (toolNames !== undefined && onChanged()), [toolNames, onChanged]);

  function closeDialog(): void {
    setEditing(undefined);
    reload();
  }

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
            <Server key={server.name} server={server} onEdit={() => setEditing({ saved: server })} reload={reload} />
          ))
        }
      </Loaded>
      {editing && <McpDialog {...editing} onClose={closeDialog} />}
    </section>
  );
}
