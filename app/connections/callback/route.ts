import { findActor } from "@/lib/access/accounts/credentials";
import { hasScope } from "@/lib/access/accounts/scopes";
import { recordEvent } from "@/lib/access/audit/audit";
import { resumeAfterSignIn } from "@/lib/chat/approvals";
import { ownerOf } from "@/lib/platform/actor";
import { finishSignIn } from "@/lib/steering/tools/mcp/sign-in/connect";
import { forPage } from "../../signed-in";

/** Returns the page to show next. */
async function finish({ url, headers }: Request): Promise<string> {
  const actor = await findActor(headers);
  if (!actor || !hasScope(actor, "full")) return "/sign-in";
  const finished = await finishSignIn(actor.userId, new URL(url).searchParams);
  if (!finished) return "/settings?tab=tools&connection=unknown";
  const { signIn, returnTo, isConnected } = finished;
  if (isConnected) {
    await recordEvent(ownerOf(signIn), "sign-in.connected", { target: signIn.server });
    await resumeAfterSignIn(ownerOf(signIn), signIn.server);
  }
  return returnTo;
}

/** Where an MCP server's sign-in page sends the user back to. */
export async function GET(request: Request): Promise<Response> {
  const location = await forPage(finish(request));
  return new Response(null, { status: 303, headers: { location, "cache-control": "no-store" } });
}

/** By default Next answers HEAD by running GET, which would use up the code. */
export function HEAD(): Response {
  return new Response(null);
}
