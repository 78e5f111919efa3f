import { useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";

/** Sends the browser to an MCP server's sign-in page, and back here afterwards. A pop-up would often be blocked. */
export function useSignIn(): { isBusy: boolean; signIn(server: string): Promise<void> } {
  const succeeds = useToastOnFailure();
  const [isBusy, setBusy] = useState(false);

  async function signIn(name: string): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    const here = new URL(location.href);
    here.searchParams.delete("connection");
    const body = { returnTo: here.pathname + here.search };
    const answer = callApi("POST /v1/mcp-connections/{name}/sign-in", { params: { name }, body });
    await succeeds(answer);
    setBusy(false);
    const { value } = await answer;
    if (value) location.assign(value.url);
  }

  return { isBusy, signIn };
}
