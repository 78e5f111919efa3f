import type { Scope } from "@/lib/access/accounts/scope-names";
import { hasScope } from "@/lib/access/accounts/scopes";
import { readPolicy } from "@/lib/access/admission";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { allows } from "@/lib/base/domain/allowances";
import { namesOfLater } from "@/lib/base/domain/tool";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Owner } from "@/lib/platform/actor";
import { plugins } from "@/lib/steering/plugins";
import { laterTools, localTools, onlineTools } from "./built-in";
import { imageToolNames, makeImage } from "./built-in/make-image";
import { loadHttpTools } from "./http-tools";
import { mcpHubSlot } from "./mcp/hub";
import { readOnlineSettings } from "./online-settings";
import { signInNeeded } from "./sign-in-needed";
import { planToolsSlot, register, type RegisteredTool } from "./tool";
import { SEPARATOR } from "./tool-input";

/** Explains why a tool name did not resolve to a tool. */
export interface Missing {
  name: string;
  /** True if the tool may become available, once something is switched on or reconnects. False if it does not exist. */
  known: boolean;
  /** True if the workspace's policy does not allow the tool. */
  isForbidden?: boolean;
  /** The MCP server that would offer it after a sign-in. */
  signIn?: string;
  message: string;
}

/** The scope that an API key needs for each tool that reads or writes the user's data. */
const SCOPES: Record<string, Scope> = {
  search_history: "history:read",
  remember: "history:write",
  set_reminder: "history:write",
};

async function enabledOnlineTools(): Promise<RegisteredTool[]> {
  const settingOf = await readOnlineSettings();
  return onlineTools.flatMap((tool): RegisteredTool[] => {
    const { enabled, urls } = settingOf(tool);
    const call: RegisteredTool["call"] = (values, context, calling) => tool.call(values, { ...context, urls }, calling);
    return enabled ? [{ ...tool, source: "built-in", call }] : [];
  });
}

/** Every tool that is available to the actor now, by name. */
export async function loadTools(actor: Owner): Promise<Map<string, RegisteredTool>> {
  const [{ imageModel }, online, own, offered = [], served = []] = await Promise.all([
    readDefaults(),
    enabledOnlineTools(),
    loadHttpTools(actor),
    planToolsSlot.find()?.(actor),
    mcpHubSlot.find()?.tools(actor),
  ]);
  const all = [
    ...localTools
      .filter(({ name }) => !SCOPES[name] || hasScope(actor, SCOPES[name]))
      .map((tool) => register(tool, "built-in")),
    ...online,
    ...plugins().tools.map((tool) => register(tool, "plugin")),
    ...own,
    ...offered,
    ...served,
  ];
  // The first tool with a name wins. So a plugin hides an HTTP tool that was saved earlier under the same name.
  const tools = new Map<string, RegisteredTool>();
  const { tools: allowed } = await readPolicy(actor);
  for (const tool of all.sort((first, second) => Number(first.isOthers ?? false) - Number(second.isOthers ?? false)))
    if (!tools.has(tool.name) && allows(allowed, tool.name)) tools.set(tool.name, tool);
  for (const tool of laterTools.filter((each) => each !== makeImage || imageModel)) {
    const name = namesOfLater(tool.name).find((each) => !tools.has(each));
    if (name && allows(allowed, name)) tools.set(name, { ...tool, name });
  }
  return tools;
}

export const isNamed = (tool: RegisteredTool, name: string): boolean =>
  tool.name === name || (tool.server !== undefined && name === `${tool.server}${SEPARATOR}*`);

const serverOf = (name: string): string | undefined =>
  name.includes(SEPARATOR) ? name.slice(0, name.indexOf(SEPARATOR)) : undefined;

function explain(name: string): Missing {
  const server = mcpHubSlot
    .find()
    ?.servers()
    .find((candidate) => candidate.name === serverOf(name));
  const because = (reason: string): Missing => ({
    name,
    known: true,
    message: `The tool "${name}" is not available: ${reason.replace(/\.$/, "")}.`,
  });
  if (onlineTools.some((tool) => tool.name === name)) return because("an admin must switch it on in Settings");
  if (imageToolNames.includes(name)) return because("an admin must pick a model for pictures in Settings");
  if (Object.hasOwn(SCOPES, name)) return because(`it needs a key with the scope "${SCOPES[name]}"`);
  if (server?.status === "disabled") return because("its MCP server is switched off");
  if (server?.needsSignIn && server.status !== "ready")
    return { name, known: true, signIn: server.name, message: signInNeeded(server.name).message };
  if (server && server.status !== "ready") return because("its MCP server is not connected");
  if (server && name.endsWith(`${SEPARATOR}*`)) return because("its MCP server has no tools");
  return {
    name,
    known: false,
    message: `The server has no tool of that name: "${name}". GET /api/v1/tools lists them.`,
  };
}

/** Resolves tool names. Waits briefly for any MCP server that the names refer to and that is still connecting. */
export async function resolveTools(
  actor: Owner,
  names: string[],
): Promise<{ tools: RegisteredTool[]; missing: Missing[] }> {
  if (names.length === 0) return { tools: [], missing: [] };
  await mcpHubSlot.find()?.awaitServers(names.flatMap((name) => serverOf(name) ?? []));
  const all = await loadTools(actor);
  const found = names.map((name) => [...all.values()].filter((tool) => isNamed(tool, name)));
  const absent = names.filter((_, index) => !found[index]?.length);
  const { tools: allowed } = absent.length > 0 ? await readPolicy(actor) : {};
  const forbidden = (name: string): Missing => ({
    name,
    known: true,
    isForbidden: true,
    message: `This workspace may not use the tool "${name}".`,
  });
  return {
    tools: [...new Set(found.flat())],
    missing: absent.map((name) => (allows(allowed, name) ? explain : forbidden)(name)),
  };
}

export const missingTool = ({ known, message, isForbidden }: Missing): ParlorError =>
  new ParlorError(isForbidden ? "FEATURE_NOT_AVAILABLE" : "INVALID_PARAMETER", `tools: ${message}`, {
    cause: known ? "tool-unavailable" : "unknown-tool",
  });

/**
 * Validates tool names before they are saved. Allows tools that are only temporarily unavailable, and any name in
 * `before`.
 */
export async function checkToolNames(actor: Owner, names?: string[] | null, before: string[] = []): Promise<void> {
  const added = (names ?? []).filter((name) => !before.includes(name));
  const unknown = (await resolveTools(actor, added)).missing.find(({ known }) => !known);
  if (unknown) throw missingTool(unknown);
}
