import { z } from "zod";
import { ratings } from "@/lib/base/domain/rating";
import { madeFiles, viewOf } from "@/lib/base/message/message-view";
import { toolCallsOf } from "@/lib/base/message/parts";
import {
  extrasShape,
  outcomeFields,
  outcomeShape,
  replyStatus,
  sourceSchema,
  toolCallSchema,
  toolOutcomeShape,
} from "@/lib/base/message/reply-schemas";
import { publicOutcome } from "@/lib/base/message/tool-parts";
import type { MessageRow } from "./branch";

export const messageSchema = z
  .object({
    id: z.string(),
    parentId: z.string().nullable(),
    role: z.enum(["user", "assistant"]),
    content: z.string().describe("The visible text."),
    status: replyStatus,
    createdAt: z.iso.datetime(),
    model: z.string().nullable(),
    runId: z.string().nullable(),
    reasoning: z.string(),
    toolCalls: z.array(toolCallSchema),
    toolResults: z.array(z.object({ id: z.string(), ...toolOutcomeShape })),
    attachments: z
      .array(
        z.object({
          name: z.string(),
          fileId: z.string().optional(),
          mediaType: z.string().optional(),
          size: z.number().optional(),
        }),
      )
      .describe("One that was imported from another product has only its name."),
    sources: z.array(sourceSchema),
    rating: z.enum(ratings).nullable(),
    edited: z.boolean().describe("The user wrote the text of this version of a reply."),
    ...extrasShape,
    ...outcomeShape,
  })
  .meta({ id: "Message" });

export type PublicMessage = z.infer<typeof messageSchema>;

/** A message as the API and the JSON export show it. */
export function publicMessage(
  message: Omit<MessageRow, "conversationId" | "depth" | "createdAt" | "origin" | "summary" | "leftAt"> & {
    createdAt: string | Date;
  },
): PublicMessage {
  const { id, parentId, role, status, createdAt, model, runId, parts, outcome, rating, edited } = message;
  const { text, reasoning, attachments, sources, webSources } = viewOf(parts);
  return {
    id,
    parentId,
    role,
    content: text,
    status,
    createdAt: new Date(createdAt).toISOString(),
    model,
    runId,
    reasoning,
    toolCalls: toolCallsOf(parts),
    toolResults: parts.flatMap((part) =>
      part.type === "tool_result" ? [{ id: part.id, ...publicOutcome(part) }] : [],
    ),
    attachments: attachments.map(({ name, fileId, mediaType, size }) => ({ name, fileId, mediaType, size })),
    sources,
    rating,
    edited,
    webSources,
    files: role === "assistant" ? madeFiles(attachments) : [],
    ...outcomeFields(outcome),
  };
}
