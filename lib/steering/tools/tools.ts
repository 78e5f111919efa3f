import { z } from "zod";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { readPreferences } from "@/lib/access/preferences/preferences";
import { createId } from "@/lib/base/create-id";
import type { Permission } from "@/lib/base/domain/tool";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { timeZoneSchema } from "@/lib/base/text/locale";
import { type Actor, isAdmin, type Owner, ownerOf } from "@/lib/platform/actor";
import { onlineTools, starterNames } from "./built-in";
import { readOnlineSettings } from "./online-settings";
import { readPermissions, setPermission } from "./permissions";
import { isNamed, loadTools, missingTool, resolveTools } from "./registry";
import { argumentProblem, runTool, type ToolOutcome } from "./run-tool";
import type { RegisteredTool } from "./tool";
import { toolContextSchema } from "./tool-input";

/** A tool as it is listed for a user. */
export interface ListedTool extends Pick<RegisteredTool, "name" | "description" | "parameters" | "source" | "server"> {
  /** The user's own choice, or else the tool's default. */
  permission: Permission;
  /** Whether the tool is among the installation's defaults, for chats that have chosen no tools. */
  isDefault: boolean;
  /** Whether a chat in the page runs it unasked and offers Undo, although `permission` is "ask". */
  runsWithUndo: boolean;
}

export async function listTools(actor: Owner): Promise<ListedTool[]> {
  const [tools, permissionOf, { tools: defaults = starterNames }] = await Promise.all([
    loadTools(actor),
    readPermissions(actor),
    readDefaults(),
  ]);
  return [...tools.values()].map((tool) => {
    const { name, description, parameters, source, server } = tool;
    const isDefault =
      (defaults !== starterNames || source === "built-in") && defaults.some((chosen) => isNamed(tool, chosen));
    const permission = permissionOf(tool);
    const runsWithUndo = permissionOf(tool, { canUndo: true }) !== permission;
    return { name, description, parameters, source, server, permission, isDefault, runsWithUndo };
  });
}

/** An online tool with its installation-wide settings. */
export interface ListedOnlineTool {
  name: string;
  description: string;
  enabled: boolean;
  /** The service's URLs, by name. Empty for anyone but an admin. */
  urls: Record<string, string>;
}

/** Non-admins see which tools are on, but not their URLs. */
export async function listOnlineTools(actor: Actor): Promise<ListedOnlineTool[]> {
  const settingOf = await readOnlineSettings();
  return onlineTools.map((tool) => ({
    name: tool.name,
    description: tool.description,
    ...settingOf(tool),
    ...(!isAdmin(actor) && { urls: {} }),
  }));
}

async function requireTool(actor: Owner, name: string): Promise<RegisteredTool> {
  const { tools, missing } = await resolveTools(actor, [name]);
  const tool = tools.find((candidate) => candidate.name === name);
  if (tool) return tool;
  throw missing[0]?.known
    ? missingTool(missing[0])
    : new ParlorError("NOT_FOUND", "There is no such tool. GET /api/v1/tools lists them.");
}

export async function changePermission(actor: Owner, name: string, permission: Permission | null): Promise<void> {
  await setPermission(actor, (await requireTool(actor, name)).name, permission);
}

export const byHandInput = z.strictObject({
  arguments: z.record(z.string(), z.unknown()).default({}),
  toolContext: toolContextSchema.optional(),
  timeZone: timeZoneSchema.optional().describe("For a user who has set none."),
});

/** Runs a tool at the user's own request, which counts as approval. */
export async function runByHand(
  actor: Owner,
  name: string,
  input: z.infer<typeof byHandInput>,
  signal = new AbortController().signal,
): Promise<ToolOutcome> {
  const tool = await requireTool(actor, name);
  if ((await readPermissions(actor))(tool) === "never")
    throw new ParlorError("FORBIDDEN", `You have set ${name} to "never". Change that in Settings to run it.`);
  const problem = await argumentProblem(tool, input.arguments);
  if (problem) throw new ParlorError("INVALID_PARAMETER", problem);
  const { name: userName, timeZone = input.timeZone ?? "UTC", language = "en" } = await readPreferences(actor);
  const {
    forModel: _converted,
    signIn: _server,
    ...outcome
  } = await runTool(tool, input.arguments, {
    user: { ...ownerOf(actor), name: userName, timeZone, language },
    values: input.toolContext ?? {},
    callId: `call_${createId()}`,
    conversationId: undefined,
    temporary: false,
    signal,
  });
  return outcome;
}
