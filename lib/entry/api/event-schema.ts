import { z } from "@hono/zod-openapi";
import { activitySchema } from "@/lib/base/message/activity";
import type { Part } from "@/lib/base/message/part";
import {
  documentPartSchema,
  failureSchema,
  madeFileSchema,
  outcomeShape,
  replyStatus,
  sourceSchema,
  approvalSchema,
  toolCallSchema,
  toolOutcomeShape,
  webSourceSchema,
} from "@/lib/base/message/reply-schemas";
import { publicOutcome } from "@/lib/base/message/tool-parts";
import { pascalCase } from "@/lib/base/text/pascal-case";

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape }).meta({ id: `${pascalCase(type)}Event` });

const text = { content: z.string(), index: z.number(), model: z.string() };
const { finishReason, usage, warnings, findings } = outcomeShape;

const runEvent = z
  .discriminatedUnion("type", [
    event("status", {
      runId: z.string(),
      status: replyStatus,
      conversationId: z.string().nullable(),
      messageId: z.string().nullable(),
    }),
    event("chunk", text),
    event("reasoning", text),
    event("tool_call", toolCallSchema.shape),
    event("tool_result", { id: z.string(), ...toolOutcomeShape }),
    event("approval", approvalSchema.shape),
    event("source", sourceSchema.shape),
    event("web_source", webSourceSchema.shape),
    event("file", {
      ...madeFileSchema.shape,
      data: z
        .string()
        .optional()
        .describe("Base64. Only in a temporary call, whose files are not stored and have no id."),
    }),
    event("document", documentPartSchema.pick({ name: true, language: true, content: true, by: true }).shape),
    event("reclassify", {}),
    event("done", {
      finishReason,
      usage,
      warnings,
      findings: findings.unwrap().optional(),
      metadata: z.record(z.string(), z.unknown()).optional(),
    }),
    event("error", { ...failureSchema.shape, requestId: z.string() }),
    event("ping", { timestamp: z.iso.datetime(), activity: activitySchema.optional() }),
  ])
  .meta({ id: "RunEvent", description: "The data of one Server-Sent Event." });

export const runEventStream = (
  description: string,
): { description: string; content: { "text/event-stream": { schema: typeof runEvent } } } => ({
  description,
  content: { "text/event-stream": { schema: runEvent } },
});

type EventData = z.infer<typeof runEvent>;

/** A `runEvent` split into its `type` and the rest of its fields. */
type PartEvent = {
  [Type in EventData["type"]]: { type: Type; data: Omit<Extract<EventData, { type: Type }>, "type"> };
}[EventData["type"]];

/** The public event for a part, if it has one. `index` counts the pieces of text before it. */
export function eventOf(part: Part, index: number, model: string): PartEvent | undefined {
  switch (part.type) {
    case "text":
      return { type: "chunk", data: { content: part.text, index, model } };
    case "reasoning":
      return { type: "reasoning", data: { content: part.text, index, model } };
    case "tool_call":
      return { type: part.type, data: { id: part.id, name: part.name, arguments: part.arguments } };
    case "approval":
      return {
        type: part.type,
        data: { id: part.id, name: part.name, arguments: part.arguments, signIn: part.signIn },
      };
    case "tool_result":
      return { type: "tool_result", data: { id: part.id, ...publicOutcome(part) } };
    case "source":
      return { type: "source", data: part };
    case "web_source":
      return { type: "web_source", data: { url: part.url, title: part.title, number: part.number } };
    case "attachment":
      return {
        type: "file",
        data: { id: part.fileId ?? "", name: part.name, mediaType: part.mediaType ?? "", data: part.data },
      };
    case "document":
      return {
        type: "document",
        data: { name: part.name, language: part.language, content: part.content, by: part.by },
      };
    case "reclassify":
      return { type: "reclassify", data: {} };
    case "web_step":
    case "citations":
    case "examples":
    case "decision":
    case "reasoning_end":
    case "continued":
      return undefined;
    default:
      part satisfies never;
      return undefined;
  }
}
