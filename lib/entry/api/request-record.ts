import { z } from "@hono/zod-openapi";
import { reuseBreaks } from "@/lib/base/domain/request-record";
import { failureSchema, outcomeShape } from "@/lib/base/message/reply-schemas";

const count = z.number();
const ms = z.number().nullable();
const names = z.array(z.string());
const source = z
  .string()
  .describe("request, conversation, persona, user, model, installation, or advisor: and its name.");

export const requestRecordSchema = z
  .object({
    step: count.describe("The model's turn within the run. A request that was tried again has the same."),
    position: count.optional().describe("How many pieces the reply had when this was sent."),
    sentAt: z.iso.datetime(),
    url: z.string(),
    headers: z.record(z.string(), z.string()).describe("Whatever could be a secret is [hidden]."),
    body: z.record(z.string(), z.unknown()).describe("Exactly what the provider was sent."),
    messages: z.array(z.object({ role: z.string(), content: z.string() })).describe("Read from the body."),
    system: z.array(z.object({ source, tokens: count })).describe("The parts of the system message."),
    options: z.array(z.object({ name: z.string(), value: z.unknown(), source })),
    advisors: z.array(
      z.object({
        name: z.string(),
        source,
        added: names.describe("Texts that it put into the system message."),
        changedSystem: z.boolean(),
        messages: z.object({ added: count, changed: count, leftOut: count }),
        options: names,
        tools: names,
      }),
    ),
    window: z
      .object({
        contextSize: count,
        reserved: count,
        system: count,
        tools: count,
        history: count,
        newest: count,
        messagesSent: count,
        messagesLeftOut: count,
        messagesSummarized: count,
        tokenScale: count.optional().describe("By how much the estimates were raised to agree with the provider."),
      })
      .describe("Tokens are estimates."),
    reuse: z
      .object({ sharedTokens: count, brokenBy: z.enum(reuseBreaks).nullable() })
      .optional()
      .describe("How much of the request before begins this one, and the first thing that differs."),
    preparationMs: count,
    firstTokenMs: ms,
    durationMs: ms,
    usage: outcomeShape.usage,
    finishReason: outcomeShape.finishReason,
    error: failureSchema.nullable(),
  })
  .meta({ id: "RequestRecord" });
