import { z } from "@hono/zod-openapi";
import { activitySchema } from "@/lib/base/message/activity";
import {
  failureSchema,
  outcomeShape,
  replyStatus,
  sourceSchema,
  toolCallSchema,
  toolOutcomeShape,
} from "@/lib/base/message/reply-schemas";

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

const text = { content: z.string(), index: z.number(), model: z.string() };
const { finishReason, usage, warnings, findings } = outcomeShape;

const runEvent = z
  .union([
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
    event("approval", toolCallSchema.shape),
    event("source", sourceSchema.shape),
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
