import { readPolicy } from "@/lib/access/admission";
import { allows } from "@/lib/base/domain/allowances";
import type { McpPrompt } from "@/lib/base/domain/tool";
import { isParlorError, notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { SEPARATOR } from "@/lib/steering/tools/tool-input";
import { NO_OFFERS } from "./adopt-tools";
import { type EnabledServer, mcpHubSlot, type Work } from "./hub";
import { changeSignIn, readSignIns, type SignIn } from "./sign-in/sign-ins";

const RELIST_MS = 600_000;
const RETRY_MS = 10_000;
const LIST_MS = 30_000;

/** An MCP server as one user finds it. */
export interface McpConnection {
  name: string;
  /** "shared" works without a sign-in. */
  status: "connected" | "expired" | "signed-out" | "shared" | "connecting" | "unavailable";
  canSignIn: boolean;
  /** What went wrong with the user's own sign-in. */
  problem: string | null;
  tools: string[];
  prompts: McpPrompt[];
  hasResources: boolean;
}

const allowsAll = (allowed: string[] | undefined, server: string): boolean => allows(allowed, `${server}${SEPARATOR}*`);

const allowsAny = (allowed: string[] | undefined, server: string): boolean =>
  allowsAll(allowed, server) || (allowed ?? []).some((entry) => entry.startsWith(server + SEPARATOR));

function statusOf({ status, challenge }: EnabledServer, signIn: SignIn | undefined): McpConnection["status"] {
  if (signIn?.connectedAt) return signIn.expired ? "expired" : "connected";
  if (status === "ready") return "shared";
  if (status === "connecting") return status;
  return challenge ? "signed-out" : "unavailable";
}

/** Reads what a server offers the user again, in the background. A failure leaves the last list in place. */
async function relist(signIn: SignIn): Promise<void> {
  const { connectedAt, expired, listedAt, offers } = signIn;
  const age = Date.now() - (listedAt?.getTime() ?? 0);
  if (!connectedAt || expired || age < (offers ? RELIST_MS : RETRY_MS)) return;
  await changeSignIn(signIn, { listedAt: new Date() });
  await mcpHubSlot.get().use(signIn, signIn.server, async (session) => {
    await changeSignIn(signIn, { offers: await session.listOffers(AbortSignal.timeout(LIST_MS)) });
  });
}

/** Waits for no server. */
export async function listConnections(owner: Owner): Promise<McpConnection[]> {
  const { tools: allowed } = await readPolicy(owner);
  const servers = mcpHubSlot
    .get()
    .enabled()
    .filter(({ name }) => allowsAny(allowed, name));
  const signIns = await readSignIns(owner, servers);
  for (const signIn of signIns) relist(signIn).catch(() => undefined);
  return servers.map((server) => {
    const { name, challenge } = server;
    const signIn = signIns.find((each) => each.server === name);
    const { tools, prompts, hasResources } = signIn?.connectedAt ? (signIn.offers ?? NO_OFFERS) : server.offers;
    return {
      name,
      status: statusOf(server, signIn),
      canSignIn: challenge !== undefined || signIn !== undefined,
      problem: signIn?.problem ?? null,
      tools: tools.map((tool) => name + SEPARATOR + tool.name).filter((tool) => allows(allowed, tool)),
      prompts: allowsAll(allowed, name) ? prompts : [],
      hasResources: allowsAll(allowed, name) && hasResources,
    };
  });
}

/** With `whole`, the workspace must allow all of the server's tools, since a prompt or resource may show what any can. */
export async function requireServer(owner: Owner, name: string, { whole = false } = {}): Promise<EnabledServer> {
  await mcpHubSlot.get().awaitServers([name]);
  const { tools: allowed } = await readPolicy(owner);
  const server = mcpHubSlot
    .get()
    .enabled()
    .find((each) => each.name === name);
  if (!server || !allowsAny(allowed, name)) throw notFound("MCP server");
  if (whole && !allowsAll(allowed, name))
    throw new ParlorError("FEATURE_NOT_AVAILABLE", `This workspace may use only some of the tools of ${name}.`);
  return server;
}

/** Like the hub's `use`, with an error that the API can pass on. */
export async function askServer<Value>(owner: Owner, name: string, work: Work<Value>): Promise<Value> {
  try {
    return await mcpHubSlot.get().use(owner, name, work);
  } catch (error) {
    if (isParlorError(error)) throw error;
    throw new ParlorError("GENERATION_FAILED", `The MCP server ${name} failed. ${(error as Error).message}`, {
      cause: "mcp",
    });
  }
}
