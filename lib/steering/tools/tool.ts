import type { ToolResultPart } from "@/lib/base/message/part";
import type { Tool, ToolContext } from "@/lib/base/plugin";
import { slot } from "@/lib/base/process/slot";
import type { Owner } from "@/lib/platform/actor";
import type { RunInfo } from "@/lib/runs/run-info";

export type Output = Pick<ToolResultPart, "result" | "forModel" | "images">;

/** The run whose model makes a call. Only Parlor's own tools are told of it. */
export interface CallingRun {
  run: RunInfo;
  canWait: boolean;
}

/** Plans are made of replies, which use tools, so the launcher hands the plans' tools in. */
export const planToolsSlot = slot<(actor: Owner) => Promise<RegisteredTool[]>>("plans as tools");

/** A tool from any source, as the registry holds it. */
export interface RegisteredTool extends Omit<Tool, "run" | "toModel"> {
  source: "built-in" | "plugin" | "http" | "mcp" | "plan" | "persona";
  /** Its MCP server. */
  server?: string;
  /** Somebody else has shared it. */
  isOthers?: boolean;
  call(values: Record<string, unknown>, context: ToolContext, calling?: CallingRun): Promise<Output>;
}

/** A tool that uses a service on the internet. It is off until an admin switches it on. */
export interface OnlineTool<Arguments = Record<string, unknown>, Result = unknown> extends Omit<
  Tool<Arguments, Result>,
  "run"
> {
  /** The addresses that an admin can change, by name. One that is empty must be given. */
  urls: Record<string, string>;
  run(values: Arguments, context: ToolContext & { urls: Record<string, string> }): Promise<Result>;
}

export function register(tool: Tool, source: RegisteredTool["source"]): RegisteredTool {
  const { name, description, parameters, approval, timeoutMs, direct, failsRun } = tool;
  return {
    name,
    description,
    parameters,
    approval,
    timeoutMs,
    direct,
    failsRun,
    source,
    async call(values, context) {
      const result = await tool.run(values, context);
      const converted = await tool.toModel?.(result);
      return { result, forModel: typeof converted === "string" ? converted : JSON.stringify(converted) };
    },
  };
}

/** The schema of arguments that are all named, with no others allowed. */
export function takes(properties: Record<string, object>, ...required: string[]): Tool["parameters"] {
  return { type: "object", properties, ...(required.length > 0 && { required }), additionalProperties: false };
}
