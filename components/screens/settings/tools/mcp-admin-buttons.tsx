import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { ServerState } from "@/lib/steering/tools/mcp/hub";

export function AdminButtons({ server, onEdit }: { server: ServerState; onEdit(): void }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("tools");
  const succeeds = useToastOnFailure();
  const { showToast } = useShell();
  const [testing, setTesting] = useState(false);
  const { name, source, status } = server;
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
    <>
      {status !== "disabled" && !server.needsSignIn && (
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
    </>
  );
}
