import { setTimeout as sleep } from "node:timers/promises";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { isTextual, usageOf } from "@/lib/base/message/parts";
import type { Model } from "@/lib/models/model";
import type { Exchange, ModelRequest, ModelResult } from "@/lib/models/model-request";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { adaptTools } from "./adapt-tools";
import { LoopDetector } from "./loop-detector";
import { ThinkTagSplitter } from "./think-tags";
import { wholeToolCalls } from "./tool-calls";
import { startWatchdog } from "./watchdog";

const RETRY_DELAYS_MS = [500, 1500];
const MAX_RETRY_AFTER_MS = 60_000;
const MAX_REPLY_LENGTH = 2_000_000;
const TOO_LONG: Warning = {
  code: "REPLY_TOO_LONG",
  message: "The reply was ended at Parlor's limit of two million characters.",
};
const LOOPED: Warning = {
  code: "REPLY_LOOPED",
  message: "The model kept repeating itself, so its reply was ended. Retry, or pick a larger model.",
};

/** Calls a model. Transient failures are retried, but only before the first part has been emitted. */
export async function callModel(
  model: Model,
  request: ModelRequest,
  { emit, onFailure, ...exchange }: Omit<Exchange, "progress"> & { onFailure?(error: unknown): void },
): Promise<ModelResult> {
  for (let attempt = 0; ; attempt++) {
    let emitted = false;
    try {
      return await attemptCall(model, request, {
        ...exchange,
        emit(part) {
          emitted = true;
          emit(part);
        },
      });
    } catch (error) {
      onFailure?.(error);
      const delay = RETRY_DELAYS_MS[attempt];
      if (emitted || delay === undefined || !isParlorError(error) || !error.details?.retryable) throw error;
      const wait = (error.details.retryAfterMs as number | undefined) ?? delay * (0.75 + Math.random() / 2);
      if (wait > MAX_RETRY_AFTER_MS) throw error;
      await sleep(wait, undefined, { signal: exchange.signal });
    }
  }
}

async function attemptCall(
  model: Model,
  request: ModelRequest,
  { signal: callerSignal, emit, onActivity, ...exchange }: Omit<Exchange, "progress">,
): Promise<ModelResult> {
  const { request: adapted, trueName } = adaptTools(model, request);
  const limits = new AbortController();
  const signal = AbortSignal.any([callerSignal, limits.signal]);
  const watchdog = startWatchdog(model, (error) => limits.abort(error));
  const splitter = new ThinkTagSplitter(emit);
  // Detect loops only for self-hosted models (those with `parameters`), since hosted ones hardly ever loop, and only
  // without `maxTokens`, since a caller who sets a limit may want repetition.
  const loops = model.parameters && !request.options.maxTokens ? new LoopDetector() : undefined;
  let length = 0;
  let cutShort: Warning | undefined;

  function take(part: Part): void {
    if (signal.aborted) return;
    watchdog.progress();
    // Structured output skips the splitter: a <think> inside a JSON string is data, which only its parser can tell.
    if (part.type === "text" && !request.output) splitter.push(part.text);
    else {
      if (part.type === "reasoning") splitter.sawReasoning();
      emit(part);
    }
    if (!isTextual(part)) return;
    length += part.text.length;
    if (length > MAX_REPLY_LENGTH) cutShort = TOO_LONG;
    else if (loops?.push(part.text)) cutShort = LOOPED;
    if (cutShort) limits.abort();
  }

  try {
    const { toolCalls, warnings, ...result } = await model.endpoint.protocol.send(model, adapted, {
      ...exchange,
      signal,
      emit: take,
      progress: watchdog.progress,
      onActivity(activity) {
        watchdog.note(activity);
        onActivity?.(activity);
      },
    });
    signal.throwIfAborted();
    splitter.flush();
    const named = toolCalls.map((call) => ({ ...call, name: trueName(call.name) }));
    const { calls, malformed } = wholeToolCalls(named, result.finishReason === "length");
    for (const call of calls) emit(call);
    if (result.finishReason === "content_filter")
      warnings.push({ code: "OUTPUT_FILTERED", message: "The provider's content filter ended this reply." });
    // Ollama and Google say "stop" after a tool call too.
    const finishReason = result.finishReason === "stop" && calls.length > 0 ? "tool_calls" : result.finishReason;
    return { finishReason, usage: result.usage, warnings, ...(malformed.length > 0 && { malformed }) };
  } catch (error) {
    splitter.flush();
    if (cutShort) return { finishReason: "length", usage: usageOf(), warnings: [cutShort] };
    if (signal.aborted) throw signal.reason;
    // Anything else was thrown while reading a payload of a shape that no provider should send.
    throw isParlorError(error) ? error : providerFailure(model.endpoint, "bad-response");
  } finally {
    watchdog.stop();
  }
}
