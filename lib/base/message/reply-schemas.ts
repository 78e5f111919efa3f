import { z } from "zod";
import type { Outcome } from "./outcome";
import { publicUsage, usageOf } from "./parts";

export const replyStatus = z.enum(["streaming", "waiting", "complete", "stopped", "interrupted", "failed"]);

const callId = z.string().min(1).max(500);

export const toolCallSchema = z
  .strictObject({ id: callId, name: z.string().min(1).max(200), arguments: z.record(z.string(), z.unknown()) })
  .meta({ id: "ToolCall" });

export const approvalSchema = z
  .object({
    ...toolCallSchema.shape,
    signIn: z
      .string()
      .optional()
      .describe("The MCP server that refused the call until the user signs in. Signing in approves the call."),
  })
  .meta({ id: "Approval" });

export const toolResultSchema = z
  .strictObject({ id: callId, result: z.unknown().optional(), error: z.string().optional() })
  .refine(({ result, error }) => (result === undefined) !== (error === undefined), "Give either result or error")
  .meta({ id: "ToolResult" });

export const toolOutcomeShape = {
  result: z.unknown().optional(),
  error: z.string().optional(),
  images: z.array(z.object({ mediaType: z.string(), data: z.string().describe("Base64.") })).optional(),
  shortened: z.boolean().optional().describe("The model was sent only the result's start."),
  durationMs: z.number().optional(),
};

export const sourceSchema = z
  .object({
    number: z.number().describe("What the reply cites it by, as [1]."),
    fileId: z.string(),
    name: z.string(),
    excerpt: z.string(),
    page: z.number().optional(),
    heading: z.string().optional(),
    score: z.number(),
    whole: z.boolean().optional().describe("The model was given the whole file, and excerpt is only its start."),
  })
  .meta({ id: "Source" });

export const webSourceSchema = z
  .object({
    url: z.string(),
    title: z.string(),
    number: z
      .number()
      .optional()
      .describe("Only if it is not its place in the list, as when files have the first numbers."),
  })
  .meta({ id: "WebSource" });

export const documentPartSchema = z.object({
  type: z.literal("document"),
  name: z.string(),
  language: z.string(),
  content: z.string(),
  by: z.enum(["model", "user"]),
  callId: z.string().optional(),
  after: z.string().optional(),
  at: z.string().optional(),
  base: z.string().optional(),
});

export const madeFileSchema = z
  .object({ id: z.string(), name: z.string(), mediaType: z.string() })
  .meta({ id: "MadeFile" });

/** What a reply and a stored message both have, besides text and tool calls. */
export const extrasShape = {
  webSources: z.array(webSourceSchema).describe("The pages that the model cites, in the order of their numbers."),
  files: z.array(madeFileSchema).describe("What the model made. Read each at /files/{id}/content."),
};

export const failureSchema = z.object({
  code: z.string(),
  message: z.string(),
  details: z.record(z.string(), z.unknown()).optional(),
});

const count = z.number().nullable();

export const outcomeShape = {
  finishReason: z.enum(["stop", "length", "content_filter", "tool_calls", "cancelled"]).nullable(),
  usage: z
    .object({
      inputTokens: count,
      cachedInputTokens: count
        .optional()
        .describe(
          "The part of inputTokens that the provider read from its cache. A task or an extraction of 0.1.0 lacks it.",
        ),
      outputTokens: count,
      totalTokens: count,
      estimatedCostUsd: count,
    })
    .meta({ id: "Usage" }),
  warnings: z.array(
    z.object({
      code: z.string(),
      message: z.string(),
      signIn: z.string().optional().describe("The MCP server that the user can sign in to, to mend it."),
    }),
  ),
  findings: z
    .array(z.looseObject({ advisor: z.string() }))
    .default([])
    .describe("What advisors found."),
  error: failureSchema.nullable(),
  timings: z.object({ firstTokenMs: count, durationMs: count }),
};

export function outcomeFields(outcome: Outcome | null | undefined): z.infer<z.ZodObject<typeof outcomeShape>> {
  const {
    finishReason = null,
    usage = usageOf(),
    warnings = [],
    findings = [],
    error = null,
    firstTokenMs = null,
    durationMs = null,
  } = outcome ?? {};
  return { finishReason, usage: publicUsage(usage), warnings, findings, error, timings: { firstTokenMs, durationMs } };
}
