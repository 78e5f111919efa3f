import { z } from "zod";

export const MAX_TOOLS = 128;
export const DEFAULT_MAX_STEPS = 20;
const MAX_CONTEXT_LENGTH = 16_384;

/** Between an MCP server's name and its tool's. */
export const SEPARATOR = "__";

export const toolName = z
  .string()
  .regex(/^[\w.-]{1,128}$/, "Use up to 128 letters, digits, dots, underscores and hyphens");

export const ownToolName = toolName.refine(
  (name) => !name.includes(SEPARATOR),
  "Two underscores in a row are kept for MCP tools",
);

export const offeredAs = ownToolName.optional().describe("Offers it to chats and plans, as a tool of this name.");

export const toolReference = z.string().min(1).max(300);

export const toolChoiceShape = {
  tools: z
    .array(toolReference)
    .max(MAX_TOOLS)
    .refine((names) => new Set(names).size === names.length, "A tool is named twice")
    .optional()
    .describe("Names of tools. SERVER__* stands for all of an MCP server's."),
  maxSteps: z.int().min(1).max(100).optional().describe("How often the model may call tools before it must answer."),
};

export const toolContextSchema = z
  .record(z.string(), z.unknown())
  .refine((value) => JSON.stringify(value).length <= MAX_CONTEXT_LENGTH, "At most 16,384 characters of JSON")
  .describe("Given to tools, and never sent to the model.");

export const permissionSchema = z.enum(["ask", "always", "never"]);
