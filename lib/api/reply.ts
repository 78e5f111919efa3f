import { z } from "@hono/zod-openapi";
import { reasoningText, toolCallsOf, visibleText } from "@/lib/replies/parts";
import { outcomeFields, outcomeShape, replyStatus, toolCallSchema } from "@/lib/replies/reply-schemas";
import type { RunFeed } from "@/lib/runs/run";

export const replySchema = z
  .object({
    runId: z.string(),
    status: replyStatus,
    conversationId: z.string().nullable(),
    messageId: z.string().nullable(),
    model: z.string(),
    content: z.string(),
    reasoning: z.string(),
    toolCalls: z.array(toolCallSchema),
    sources: z
      .array(z.object({ fileId: z.string(), name: z.string(), excerpt: z.string() }))
      .describe("Empty: no call reads files."),
    ...outcomeShape,
    metadata: z.record(z.string(), z.unknown()).optional().describe("As the caller gave it."),
  })
  .meta({ id: "Reply" });

export function replyOf({
  info: { id, conversationId, messageId, model, caller },
  log,
  ending,
}: RunFeed): z.infer<typeof replySchema> {
  const parts = log.since(0);
  return {
    runId: id,
    status: ending?.status ?? "streaming",
    conversationId,
    messageId,
    model,
    content: visibleText(parts),
    reasoning: reasoningText(parts),
    toolCalls: toolCallsOf(parts),
    sources: [],
    ...outcomeFields(ending?.outcome),
    metadata: caller?.metadata,
  };
}
