import { z } from "zod";
import { type ErrorCode, type ParlorError, statusOfCode } from "@/lib/base/errors/parlor-error";
import type { Usage } from "@/lib/base/message/outcome";
import { extrasShape, outcomeShape, sourceSchema } from "@/lib/base/message/reply-schemas";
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
      .object({
        prompt_tokens: z.number(),
        completion_tokens: z.number(),
        total_tokens: z.number(),
        prompt_tokens_details: z.object({ cached_tokens: z.number() }).optional(),
      })
      .optional()
      .describe("Left out if the provider did not say."),
    parlor: z.object({
      runId: z.string(),
      model: z.string(),
      sources: z.array(sourceSchema),
      ...extrasShape,
      warnings: outcomeShape.warnings,
    }),
  })
  .meta({ id: "ChatCompletion" });

type Completion = z.infer<typeof completionSchema>;

/** The fields that every chunk of one completion repeats. */
export interface Heading {
  id: string;
  /** In seconds since 1970. */
  created: number;
  /** The name that the caller sent, which may be a persona's. */
  model: string;
}

export const headingOf = (runId: string, model: string): Heading => ({
  id: `chatcmpl-${runId}`,
  created: Math.floor(Date.now() / 1000),
  model,
});

/** Which parts of a reply go into the completion. */
export interface CompletionOptions {
  /** Include the model's reasoning, as `reasoning_content`. */
  withReasoning: boolean;
  /**
   * Return only the first tool call, for `parallel_tool_calls: false`. Dropping the others is safe: none has run, and
   * the model can ask for them again.
   */
  oneCall: boolean;
}

export function completionOf(
  feed: RunFeed,
  heading: Heading,
  { withReasoning, oneCall }: CompletionOptions,
): Completion {
  const { runId, model, content, reasoning, toolCalls, finishReason, usage, sources, webSources, files, warnings } =
    replyOf(feed);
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
  // OpenAI has no finish_reason for a stopped reply. "length" at least says that the reply is incomplete.
  const reason = finishReason === "cancelled" ? "length" : (finishReason ?? "stop");
  return {
    ...heading,
    object: "chat.completion",
    choices: [{ index: 0, message, logprobs: null, finish_reason: reason }],
    usage: completionUsage(usage),
    parlor: { runId, model, sources, webSources, files, warnings },
  };
}

function completionUsage({
  inputTokens,
  cachedInputTokens = null,
  outputTokens,
  totalTokens,
}: Usage): Completion["usage"] {
  if (totalTokens === null) return undefined;
  return {
    prompt_tokens: inputTokens ?? 0,
    completion_tokens: outputTokens ?? 0,
    total_tokens: totalTokens,
    ...(cachedInputTokens !== null && { prompt_tokens_details: { cached_tokens: cachedInputTokens } }),
  };
}

export const openAiErrorSchema = z
  .object({
    error: z.object({ message: z.string(), type: z.string(), param: z.string().nullable(), code: z.string() }),
  })
  .meta({ id: "OpenAIError" });

const openAiCodes: Partial<Record<ErrorCode, string>> = {
  TOKEN_LIMIT_EXCEEDED: "context_length_exceeded",
  QUOTA_EXHAUSTED: "insufficient_quota",
};

const lacksModel = ({ code, details }: ParlorError): boolean =>
  details?.cause === "unknown-model" || (code === "NOT_FOUND" && details?.cause === "model");

/** The HTTP status for an error. An unknown model is a 404, as at OpenAI, because clients would retry a 502. */
export const openAiStatus = (error: ParlorError): (typeof statusOfCode)[ErrorCode] =>
  lacksModel(error) ? 404 : statusOfCode[error.code];

function errorTypeOf(status: number): string {
  if (status >= 500) return "server_error";
  return status === 429 ? "rate_limit_error" : "invalid_request_error";
}

export function openAiError(error: ParlorError): z.infer<typeof openAiErrorSchema> {
  const { code, message, details } = error;
  const status = openAiStatus(error);
  const isModel = lacksModel(error);
  const [{ field = null } = {}] = (details?.fields ?? []) as { field?: string }[];
  return {
    error: {
      message,
      type: errorTypeOf(status),
      param: isModel ? "model" : field || null,
      code: isModel ? "model_not_found" : (openAiCodes[code] ?? code.toLowerCase()),
    },
  };
}
