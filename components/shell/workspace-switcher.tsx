import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";

const CHANNEL = "parlor:workspace";

export default function WorkspaceSwitcher(): ReactNode {
  const translate = useTranslations("sidebar");
  const succeeds = useToastOnFailure();
  const { workspaces, workspaceId } = useShell();
  // The workspace is in a cookie, which all tabs share. When another tab switches it, this tab's data belongs to the
  // wrong workspace, so load the app again.
  useEffect(() => {
    const channel = new BroadcastChannel(CHANNEL);
    channel.onmessage = ({ data }) => data !== workspaceId && location.assign("/");
    channel.postMessage(workspaceId);
    return () => channel.close();
  }, [workspaceId]);
  async function switchTo(id: string): Promise<void> {
    if (await succeeds(callApi("PUT /page/workspace/{id}", { params: { id } }))) location.assign("/");
  }
  return (
    <select
      className="input workspace"
      aria-label={translate("workspace")}
      value={workspaceId}
      onChange={({ target }) => switchTo(target.value)}
    >
      {workspaces.map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </select>
  );
}
