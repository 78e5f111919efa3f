import { z } from "zod";
import { madeFiles, viewOf } from "@/lib/base/message/message-view";
import type { ReplyStatus } from "@/lib/base/message/outcome";
import { toolCallsOf } from "@/lib/base/message/parts";
import {
  extrasShape,
  outcomeFields,
  outcomeShape,
  replyStatus,
  sourceSchema,
  approvalSchema,
  toolCallSchema,
  toolOutcomeShape,
} from "@/lib/base/message/reply-schemas";
import { openCalls, pendingApprovals, publicOutcome, toolRunsOf } from "@/lib/base/message/tool-parts";
import type { RunFeed } from "./run";

export const replySchema = z
  .object({
    runId: z.string(),
    status: replyStatus,
    conversationId: z.string().nullable(),
    messageId: z.string().nullable(),
    model: z.string(),
    content: z.string(),
    reasoning: z.string(),
    toolCalls: z.array(toolCallSchema).describe("The calls that the caller is to run, and answer with toolResults."),
    toolRuns: z
      .array(z.object({ ...toolCallSchema.shape, ...toolOutcomeShape }))
      .describe("Every call of this reply, with its result so far."),
    approvals: z.array(approvalSchema).describe("The calls that wait for a decision."),
    sources: z.array(sourceSchema).describe("The passages that the model was given."),
    ...extrasShape,
    ...outcomeShape,
    metadata: z.record(z.string(), z.unknown()).optional().describe("As the caller gave it."),
  })
  .meta({ id: "Reply" });

export function statusOf({ log, ending }: Pick<RunFeed, "log" | "ending">): ReplyStatus {
  return ending?.status ?? (pendingApprovals(log.since(0)).length > 0 ? "waiting" : "streaming");
}

export function replyOf({
  info: { id, conversationId, messageId, model, caller },
  log,
  ending,
}: RunFeed): z.infer<typeof replySchema> {
  const parts = log.since(0);
  const { text, reasoning, sources, webSources, attachments } = viewOf(parts);
  return {
    runId: id,
    status: statusOf({ log, ending }),
    conversationId,
    messageId,
    model,
    content: text,
    reasoning,
    toolCalls: ending ? toolCallsOf(openCalls(parts)) : [],
    toolRuns: toolRunsOf(parts).map(({ outcome, ...call }) => ({ ...call, ...(outcome && publicOutcome(outcome)) })),
    approvals: pendingApprovals(parts).map(({ type: _type, ...call }) => call),
    sources,
    webSources,
    files: madeFiles(attachments),
    ...outcomeFields(ending?.outcome),
    metadata: caller?.metadata,
  };
}
