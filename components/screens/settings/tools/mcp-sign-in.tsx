import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { useSignIn } from "@/components/widgets/connections/use-sign-in";
import type { McpConnection } from "@/lib/steering/tools/mcp/connections";

/** Connect and Disconnect, for the user's own sign-in. */
export function SignInButtons({ connection }: { connection: McpConnection }): ReactNode {
  const translate = useTranslations("connections");
  const succeeds = useToastOnFailure();
  const { showToast } = useShell();
  const { isBusy, signIn } = useSignIn();
  const { name, status, canSignIn } = connection;

  async function disconnect(): Promise<void> {
    const answer = callApi("DELETE /v1/mcp-connections/{name}/sign-in", { params: { name } });
    if (!(await succeeds(answer))) return;
    showToast({ text: translate((await answer).value?.revoked ? "disconnected" : "notRevoked", { server: name }) });
  }

  return (
    <>
      {canSignIn && status !== "connected" && (
        <button className="button primary" aria-disabled={isBusy} onClick={() => signIn(name)}>
          {translate(isBusy ? "connecting" : "connect")}
        </button>
      )}
      {(status === "connected" || status === "expired") && (
        <button className="button" onClick={disconnect}>
          {translate("disconnect")}
        </button>
      )}
    </>
  );
}
