import { z } from "zod";
import { toolCallSchema, toolResultSchema } from "@/lib/base/message/reply-schemas";
import { formatCount } from "@/lib/base/text/format-count";
import { languageSchema, timeZoneSchema } from "@/lib/base/text/locale";
import { MAX_FILES } from "@/lib/content/files/file-kinds";
import { MAX_COMPARED_MODELS, MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { MAX_TEMPLATE_LENGTH, valuesSchema } from "@/lib/conversations/templates/template";
import { optionsShape } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { advisorUses } from "@/lib/steering/advisors/registry";
import { collectionIdsSchema } from "@/lib/steering/collections/collection-ids";
import {
  MAX_TOOLS,
  toolChoiceShape,
  toolContextSchema,
  toolName,
  toolReference,
} from "@/lib/steering/tools/tool-input";
import { webSearchSchema } from "./conversation-settings";

export const MAX_MESSAGES = 10_000;

const MAX_METADATA_LENGTH = 16_384;

const text = z.string().max(MAX_MESSAGE_LENGTH, `A message has at most ${formatCount(MAX_MESSAGE_LENGTH)} characters`);
export const messageText = text.regex(/\S/, "A message cannot be empty");

/** With files, a message needs no text. */
export const optionalText = text;
export const fileIdsSchema = z
  .array(z.string().min(1).max(100))
  .max(MAX_FILES, `Attach at most ${MAX_FILES} files`)
  .optional();

// Invalid values are ignored, so that a browser with a time zone unknown to the server can still send.
export const browserSchema = z
  .object({ timeZone: timeZoneSchema, language: languageSchema })
  .optional()
  .catch(undefined);

export const comparedModels = z
  .array(modelName)
  .min(1)
  .max(MAX_COMPARED_MODELS, `Compare at most ${MAX_COMPARED_MODELS} models`);

export const endUser = z
  .string()
  .max(500)
  .optional()
  .describe(
    "The caller's own name for its end user, who then has limits too. Kept with the run, and not sent to the provider.",
  );

const toolResults = z.array(toolResultSchema).min(1).max(MAX_TOOLS);
const jsonObject = z.record(z.string(), z.unknown());

const message = z
  .discriminatedUnion("role", [
    z.strictObject({ role: z.literal("system"), content: text }).meta({ id: "SystemMessage" }),
    z.strictObject({ role: z.literal("user"), content: messageText }).meta({ id: "UserMessage" }),
    z
      .strictObject({
        role: z.literal("assistant"),
        content: text.default(""),
        toolCalls: z.array(toolCallSchema).max(MAX_TOOLS).optional(),
      })
      .meta({ id: "AssistantMessage" }),
    z.strictObject({ role: z.literal("tool"), toolResults }).meta({ id: "ToolMessage" }),
  ])
  .meta({ id: "Message" });

const callersTool = z
  .strictObject({
    name: toolName,
    description: z.string().max(16_384).optional(),
    parameters: jsonObject.default({ type: "object", properties: {} }).describe("A JSON Schema."),
  })
  .meta({ id: "ToolDefinition" });

const tool = z
  .union([toolReference, callersTool], {
    error: (issue) =>
      typeof issue.input === "object"
        ? callersTool.safeParse(issue.input).error?.issues.map(({ path, message }) => [...path, message].join(": "))[0]
        : "Give a tool's name, or {name, description, parameters}",
  })
  .meta({ id: "ToolUse" });

export const generateInput = z
  .strictObject({
    prompt: text.optional(),
    fileIds: fileIdsSchema.describe("Attached to the last message of the user. With files, no prompt is needed."),
    collectionIds: collectionIdsSchema,
    webSearch: webSearchSchema,
    messages: z
      .array(message)
      .min(1)
      .max(MAX_MESSAGES)
      .optional()
      .describe("With conversationId, they are added to that conversation."),
    toolResults: toolResults
      .optional()
      .describe("Answers the calls of the last reply: that of the conversation, or the last of messages."),
    conversationId: z.string().min(1).max(100).optional(),
    temporary: z
      .boolean()
      .optional()
      .describe("Stores nothing that was said, so the reply can be read only from this response."),
    model: modelName.optional().describe("provider/model. Left out: the conversation's last model, else the default."),
    system: text.optional().describe("For this call only. With variables, it is a template."),
    persona: z.string().min(1).max(100).optional().describe("A name or an id."),
    template: z
      .string()
      .min(1)
      .max(MAX_TEMPLATE_LENGTH)
      .optional()
      .describe("A name, an id, or a text with {variables}. Filled in, it is the user's message; a prompt follows it."),
    variables: valuesSchema.optional().describe("For the template, the persona and system."),
    advisors: advisorUses.optional().describe("Added to the chain, or given parameters."),
    ...optionsShape,
    tools: z
      .array(tool)
      .max(MAX_TOOLS)
      .refine(
        (tools) => new Set(tools.map((tool) => (typeof tool === "string" ? tool : tool.name))).size === tools.length,
        "Two tools have the same name",
      )
      .optional()
      .describe("Names of the server's tools, and tools that the caller runs itself. They replace the defaults."),
    toolContext: toolContextSchema.optional(),
    maxSteps: toolChoiceShape.maxSteps,
    metadata: jsonObject
      .refine(
        (value) => JSON.stringify(value).length <= MAX_METADATA_LENGTH,
        `At most ${MAX_METADATA_LENGTH} characters of JSON`,
      )
      .optional()
      .describe("Shown to advisors, kept with the run, and returned."),
    user: endUser,
  })
  .meta({ id: "GenerateRequest" });

export type GenerateInput = z.infer<typeof generateInput>;
