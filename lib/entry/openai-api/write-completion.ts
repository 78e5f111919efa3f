import { z } from "zod";
import { type ErrorCode, type ParlorError, statusOfCode } from "@/lib/base/errors/parlor-error";
import { outcomeShape, sourceSchema } from "@/lib/base/message/reply-schemas";
import { replyOf } from "@/lib/runs/reply";
import type { RunFeed } from "@/lib/runs/run";

const toolCall = z.object({
  id: z.string(),
  type: z.literal("function"),
  function: z.object({ name: z.string(), arguments: z.string() }),
});

export const completionSchema = z
  .object({
    id: z.string(),
    object: z.literal("chat.completion"),
    created: z.number(),
    model: z.string(),
    choices: z.array(
      z.object({
        index: z.number(),
        message: z.object({
          role: z.literal("assistant"),
          content: z.string().nullable(),
          refusal: z.null(),
          reasoning_content: z.string().optional(),
          tool_calls: z.array(toolCall).optional(),
        }),
        logprobs: z.null(),
        finish_reason: z.enum(["stop", "length", "content_filter", "tool_calls"]),
      }),
    ),
    usage: z
      .object({ prompt_tokens: z.number(), completion_tokens: z.number(), total_tokens: z.number() })
      .optional()
      .describe("Left out if the provider did not say."),
    parlor: z.object({
      runId: z.string(),
      model: z.string(),
      sources: z.array(sourceSchema),
      warnings: outcomeShape.warnings,
    }),
  })
  .meta({ id: "ChatCompletion" });

type Completion = z.infer<typeof completionSchema>;

/** What every chunk of one completion repeats. */
export interface Heading {
  id: string;
  created: number;
  model: string;
}

export const headingOf = (runId: string, model: string): Heading => ({
  id: `chatcmpl-${runId}`,
  created: Math.floor(Date.now() / 1000),
  model,
});

/** What of a reply the caller wants. */
export interface Wanted {
  withReasoning: boolean;
  /** None of the caller's tools has run yet, so a call that is left out is only asked for again. */
  oneCall: boolean;
}

export function completionOf(feed: RunFeed, heading: Heading, { withReasoning, oneCall }: Wanted): Completion {
  const { runId, model, content, reasoning, toolCalls, finishReason, usage, sources, warnings } = replyOf(feed);
  const { inputTokens, outputTokens, totalTokens } = usage;
  const calls = toolCalls.slice(0, oneCall ? 1 : undefined).map(({ id, name, arguments: values }) => ({
    id,
    type: "function" as const,
    function: { name, arguments: JSON.stringify(values) },
  }));
  const message = {
    role: "assistant" as const,
    content: content || (calls.length > 0 ? null : ""),
    refusal: null,
    ...(reasoning && withReasoning && { reasoning_content: reasoning }),
    ...(calls.length > 0 && { tool_calls: calls }),
  };
  // OpenAI has no word for a reply that was stopped. "length" at least says that it is not whole.
  const reason = finishReason === "cancelled" ? "length" : (finishReason ?? "stop");
  return {
    ...heading,
    object: "chat.completion",
    choices: [{ index: 0, message, logprobs: null, finish_reason: reason }],
    usage:
      totalTokens === null
        ? undefined
        : { prompt_tokens: inputTokens ?? 0, completion_tokens: outputTokens ?? 0, total_tokens: totalTokens },
    parlor: { runId, model, sources, warnings },
  };
}

export const openAiErrorSchema = z
  .object({
    error: z.object({ message: z.string(), type: z.string(), param: z.string().nullable(), code: z.string() }),
  })
  .meta({ id: "OpenAIError" });

const theirCodes: Partial<Record<ErrorCode, string>> = {
  TOKEN_LIMIT_EXCEEDED: "context_length_exceeded",
  QUOTA_EXHAUSTED: "insufficient_quota",
};

const lacksModel = ({ code, details }: ParlorError): boolean =>
  details?.cause === "unknown-model" || (code === "NOT_FOUND" && details?.cause === "model");

/** A model that its provider lacks is the caller's mistake there, and clients would send a 502 again. */
export const openAiStatus = (error: ParlorError): (typeof statusOfCode)[ErrorCode] =>
  lacksModel(error) ? 404 : statusOfCode[error.code];

export function openAiError(error: ParlorError): z.infer<typeof openAiErrorSchema> {
  const { code, message, details } = error;
  const status = openAiStatus(error);
  const isModel = lacksModel(error);
  const [{ field = null } = {}] = (details?.fields ?? []) as { field?: string }[];
  return {
    error: {
      message,
      type: status >= 500 ? "server_error" : status === 429 ? "rate_limit_error" : "invalid_request_error",
      param: isModel ? "model" : field || null,
      code: isModel ? "model_not_found" : (theirCodes[code] ?? code.toLowerCase()),
    },
  };
}
