import type { ChatDocument } from "@/lib/base/chat-documents/chat-documents";
import type { Warning } from "@/lib/base/message/outcome";
import type { AttachmentPart, Part, ToolResultPart } from "@/lib/base/message/part";
import type { WebSource } from "@/lib/base/message/parts";
import type { Tool, ToolContext } from "@/lib/base/plugin";
import { slot } from "@/lib/base/process/slot";
import type { FileRow } from "@/lib/content/files/files";
import type { Media } from "@/lib/models/media-request";
import type { Owner } from "@/lib/platform/actor";
import type { RunInfo } from "@/lib/runs/run-info";

/** What a successful tool call returns. */
export type Output = Pick<ToolResultPart, "result" | "forModel" | "images">;

/** The reply under way, for a tool that adds more to it than its result. */
export interface OpenReply {
  emit(part: Part): void;
  /** Lists a page among the reply's sources, and returns the number that it is cited by. */
  addPage(page: WebSource): number;
  warn(warning: Warning): void;
  /** Stores a file as one of the reply's. Undefined, with a warning, if it cannot be kept. */
  addFile(file: Pick<AttachmentPart, "mediaType" | "data" | "callId">): Promise<AttachmentPart | undefined>;
  /** One picture that was made, or all that one message attached. `skipped` counts the later ones that are passed over. */
  pictures(skipped: number): Promise<Media[]>;
  /** The files that are attached on the branch, and the project's. */
  files(): Promise<FileRow[]>;
  /** Gives the branch's documents to one caller at a time, so that each sees what the one before it has emitted. */
  withDocuments<Value>(work: (documents: ChatDocument[]) => Value): Promise<Value>;
  /** How many tokens of the result the model can be sent. */
  room: number;
}

/** The run whose model is calling a tool. Plugin tools do not receive it. */
export interface CallingRun {
  run: RunInfo;
  /** The user, with the API key that the run counts under. */
  owner: Owner;
  reply: OpenReply;
  /** Whether the run may pause for an approval. */
  canWait: boolean;
}

/** Set by the launcher. Importing the plans' tools would be a cycle, since plans run replies and replies use tools. */
export const planToolsSlot = slot<(actor: Owner) => Promise<RegisteredTool[]>>("plans as tools");

/** A tool from any source, as the registry holds it. */
export interface RegisteredTool extends Omit<Tool, "run" | "toModel"> {
  source: "built-in" | "plugin" | "http" | "mcp" | "plan" | "persona";
  /** The name of the MCP server, for a tool that comes from one. */
  server?: string;
  /** True if another user owns the tool and has shared it. Such a tool loses any clash of names. */
  isOthers?: boolean;
  /**
   * Called by `runTool`, after the arguments have been validated and any approval given. Whatever it throws becomes the
   * call's error. `calling` is absent when the user runs the tool by hand.
   */
  call(values: Record<string, unknown>, context: ToolContext, calling?: CallingRun): Promise<Output>;
}

/** A tool that uses a service on the internet. It is off until an admin switches it on. */
export interface OnlineTool<Arguments = Record<string, unknown>> extends Omit<Tool, "run" | "toModel"> {
  /** The default URLs, by name, which an admin can change. An empty one must be set before the tool is switched on. */
  urls: Record<string, string>;
  /** Like `RegisteredTool.call`. `context.urls` holds the URLs with the admin's changes applied. */
  call(
    values: Arguments,
    context: ToolContext & { urls: Record<string, string> },
    calling?: CallingRun,
  ): Promise<Output>;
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

/** Builds the JSON Schema of an arguments object that has these properties and no others. */
export function argumentsSchema(properties: Record<string, object>, ...required: string[]): Tool["parameters"] {
  return { type: "object", properties, ...(required.length > 0 && { required }), additionalProperties: false };
}
