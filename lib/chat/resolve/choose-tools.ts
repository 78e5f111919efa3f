import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { ToolChoice } from "@/lib/base/domain/tool";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { validatorOf } from "@/lib/models/json-schema/validator-of";
import type { Model } from "@/lib/models/model";
import type { ToolDefinition } from "@/lib/models/model-request";
import { callsTools } from "@/lib/models/providers/tool-support";
import type { Owner } from "@/lib/platform/actor";
import { readPermissions } from "@/lib/steering/tools/permissions";
import { missingTool, resolveTools } from "@/lib/steering/tools/registry";
import { DEFAULT_MAX_STEPS, MAX_TOOLS, SEPARATOR } from "@/lib/steering/tools/tool-input";
import { SEARCH_TOOL } from "@/lib/steering/tools/web/search-setting";
import type { ResolvedSearch } from "./choose-search";

/** How a reply uses tools. A reply without tools has no ToolConfig, and takes a single step. */
export interface ToolConfig {
  /** The layer of settings that chose the tools. */
  source: SettingLevel;
  /** The names of the tools that the API caller runs itself. */
  callers: string[];
  /** How many steps may call tools. One more step follows, without tools, in which the model must answer. */
  maxSteps: number;
  /** Passed to tools as `values`, and never sent to the model. */
  context: Record<string, unknown>;
  /** Whether the run may wait for an approval. */
  canWait: boolean;
  /** Whether the reply is shown in the page, where the card of some tools has Undo. */
  canUndo?: boolean;
}

/** One layer's choice of tools: names of the server's tools, and definitions of tools that the caller runs. */
export type Choice = Omit<ToolChoice, "tools"> & {
  tools?: (string | ToolDefinition)[];
  /** Leaves out a user's own tool that has one of the names. */
  onlyBuiltIn?: boolean;
};

export function toolsLeftOut({ id }: Model): Warning {
  return { code: "TOOLS_UNSUPPORTED", message: `${id} can't call tools, so it was given none.` };
}

async function checkDefinitions(own: ToolDefinition[], served: ToolDefinition[]): Promise<void> {
  const names = [...own, ...served].map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new ParlorError("INVALID_PARAMETER", `tools: Two tools have the same name, "${twice}".`);
  if (names.length > MAX_TOOLS)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `tools: These are ${names.length}, and a model takes ${MAX_TOOLS}. Choose fewer.`,
    );
  for (const { name, parameters } of own) await validatorOf(parameters, `tools: The schema of ${name}`);
}

/**
 * Uses the tools of the first layer that names any. A missing tool is an error if the request named it, and is
 * otherwise left out.
 */
export async function chooseTools(
  actor: Owner,
  model: Model,
  layers: [SettingLevel, Choice | undefined][],
  rest: Pick<ToolConfig, "context" | "canWait" | "canUndo">,
  search: ResolvedSearch,
): Promise<{ tools: ToolDefinition[]; toolConfig?: ToolConfig; warnings: Warning[] }> {
  const [source = search.source, { tools: named = [], onlyBuiltIn = false } = {}] =
    layers.find(([, choice]) => choice?.tools) ?? [];
  // A provider's own search goes by the same name, and a search that comes first needs no tool.
  const others = search.mode ? named.filter((tool) => tool !== SEARCH_TOOL) : named;
  const chosen = search.mode === "tool" ? [...others, SEARCH_TOOL] : others;
  if (chosen.length === 0) return { tools: [], warnings: [] };
  if (source !== "request" && callsTools(model) === false)
    return { tools: [], warnings: source === "installation" ? [] : [toolsLeftOut(model)] };

  const own = chosen.filter((tool) => typeof tool !== "string");
  const names = chosen.filter((tool) => typeof tool === "string");
  const [{ tools: found, missing }, permissionOf] = await Promise.all([
    resolveTools(actor, names),
    readPermissions(actor),
  ]);
  if (missing[0] && source === "request") throw missingTool(missing[0]);
  const served = found
    .filter((tool) => permissionOf(tool) !== "never" && (!onlyBuiltIn || tool.source === "built-in"))
    .map(({ name, description, parameters }) => ({ name, description, parameters }));
  await checkDefinitions(own, served);
  return {
    tools: [...served, ...own],
    toolConfig: {
      ...rest,
      source,
      callers: own.map(({ name }) => name),
      maxSteps: layers.find(([, choice]) => choice?.maxSteps)?.[1]?.maxSteps ?? DEFAULT_MAX_STEPS,
    },
    // An admin's default may name an HTTP tool that only its owner has, so for defaults warn only about MCP tools.
    warnings: missing
      .filter(({ name }) => source !== "installation" || name.includes(SEPARATOR))
      .map(({ name, known, message, signIn }) => ({
        code: "TOOL_UNAVAILABLE",
        ...(signIn && { signIn }),
        message: known ? message : `The tool "${name}" has been deleted or is not shared with you, so it was left out.`,
      })),
  };
}
