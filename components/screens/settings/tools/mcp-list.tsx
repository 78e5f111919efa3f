import { Plus } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import type { McpConnection } from "@/lib/steering/tools/mcp/connections";
import type { ServerState } from "@/lib/steering/tools/mcp/hub";
import { AdminButtons } from "./mcp-admin-buttons";
import { McpDialog } from "./mcp-dialog";
import { SignInButtons } from "./mcp-sign-in";

const POLL_MS = { connecting: 500, settled: 5000 };

function pollMs({ items }: { items: { status: string }[] }): number | false {
  const isConnecting = items.some(({ status }) => status === "connecting");
  return items.length > 0 && POLL_MS[isConnecting ? "connecting" : "settled"];
}

interface ServerProps {
  name: string;
  /** Only an admin has it. */
  server?: ServerState;
  /** Absent if the server is switched off, or this workspace may not use it. */
  connection?: McpConnection;
  onEdit(): void;
}

function statusOf({ server, connection }: ServerProps) {
  const own = connection?.status;
  if (own === "connected" || own === "expired" || own === "signed-out") return own;
  if (server) return server.needsSignIn && server.status === "error" ? "signed-out" : server.status;
  if (own === "connecting") return own;
  return own === "shared" ? "ready" : "unavailable";
}

function Server(props: ServerProps): ReactNode {
  const { name, server, connection, onEdit } = props;
  const serverText = useServerText();
  const translate = useTranslations("tools");
  const status = statusOf(props);
  const error = connection?.problem ?? (status === "error" && server?.error);
  const tools = (status === "connected" ? connection : (server ?? connection))?.tools ?? [];
  const facts = [
    server?.url ?? server?.transport,
    (status === "ready" || status === "connected") && translate("count", { count: tools.length }),
    status === "signed-out" && translate("eachSignsIn"),
    server?.source === "file" && "PARLOR_MCP_CONFIG",
  ];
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
          <p className="hint">{facts.filter(Boolean).join(" · ")}</p>
        </div>
      </header>
      {error && <Notice kind="error">{serverText(error)}</Notice>}
      {(server || connection?.canSignIn) && (
        <div className="suggestions">
          {connection && <SignInButtons connection={connection} />}
          {server && <AdminButtons server={server} onEdit={onEdit} />}
        </div>
      )}
    </div>
  );
}

export function McpList(): ReactNode {
  const translate = useTranslations("tools");
  const { admin } = useShell();
  const isStray = useSearchParams().has("connection");
  const servers = useApi("GET /v1/mcp-servers", { enabled: admin, pollMs });
  const rereadOn = servers.value?.items.map(({ name, status, url }) => `${name} ${status} ${url}`).join();
  const connections = useApi("GET /v1/mcp-connections", { pollMs, rereadOn });
  const [editing, setEditing] = useState<{ saved?: ServerState }>();
  const toolNames = connections.value?.items.flatMap(({ tools }) => tools).join();
  useEffect(() => {
    if (toolNames !== undefined) refresh("/v1/tools");
  }, [toolNames]);

  function card({ name }: { name: string }): ReactNode {
    const server = servers.value?.items.find((each) => each.name === name);
    const connection = connections.value?.items.find((each) => each.name === name);
    const edit = (): void => setEditing({ saved: server });
    return <Server key={name} name={name} server={server} connection={connection} onEdit={edit} />;
  }

  if (!admin && !connections.failure && !connections.value?.items.length) return null;
  return (
    <section>
      <header>
        <div>
          <h2>{translate("mcp")}</h2>
          <p className="hint">{translate("mcpHint")}</p>
        </div>
        {admin && (
          <button className="button" onClick={() => setEditing({})}>
            <Plus />
            {translate("addServer")}
          </button>
        )}
      </header>
      {isStray && <Notice kind="error">{translate("straySignIn")}</Notice>}
      <Loaded<{ items: { name: string }[] }> resource={admin ? servers : connections}>
        {({ items }) => items.map(card)}
      </Loaded>
      {editing && <McpDialog {...editing} onClose={() => setEditing(undefined)} />}
    </section>
  );
}
