import { setTimeout as sleep } from "node:timers/promises";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { isTextual, usageOf } from "@/lib/base/message/parts";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Model, Workaround } from "@/lib/models/model";
import type { Listener, ModelRequest, ModelResult } from "@/lib/models/model-request";
import { promptWorkarounds } from "@/lib/models/protocol-kit/workarounds";
import { isRefusal, providerFailure } from "@/lib/models/transport/provider-failure";
import { MediaMarks } from "../transport/media-marks";
import { adaptRequest } from "./adapt-request";
import { LoopDetector } from "./loop-detector";
import { withOrigin } from "./signatures";
import { ThinkTagSplitter } from "./think-tags";
import { wholeToolCalls } from "./tool-calls";
import { startWatchdog } from "./watchdog";

/** A call shows only when it is whole, so a reader is told once its arguments have come in this many pieces. */
const LONG_CALL_PIECES = 60;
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

/** The first workaround that has not been tried and that answers a provider's refusal of `body`. */
function workaroundFor({ endpoint }: Model, error: unknown, body: string, tried: string[]): Workaround | undefined {
  if (!isRefusal(error)) return undefined;
  const all = [...(endpoint.protocol.workarounds ?? []), ...promptWorkarounds];
  return all.find(({ name, answers }) => !tried.includes(name) && answers(error.message, body));
}

/** How long to wait before the next try. Undefined if there is to be none. */
function retryDelayMs(error: unknown, retries: number): number | undefined {
  const delay = RETRY_DELAYS_MS[retries];
  if (delay === undefined || !isParlorError(error) || !error.details?.retryable) return undefined;
  const wait = (error.details.retryAfterMs as number | undefined) ?? delay * (0.75 + Math.random() / 2);
  return wait > MAX_RETRY_AFTER_MS ? undefined : wait;
}

/**
 * Calls a model. Until the first part has been emitted, a transient failure is retried, and a refused request is sent
 * again in a form that the provider may take. A form that helps is remembered for the model.
 */
export async function callModel(
  model: Model,
  request: ModelRequest,
  { emit, onSend, onFailure, ...exchange }: Listener & { onFailure?(error: unknown): void },
): Promise<ModelResult> {
  const found: Workaround[] = [];
  let retries = 0;
  for (;;) {
    const workarounds = [...lessonsOf(model), ...found.map(({ name }) => name)];
    let emitted = false;
    let body = "";
    const listener: Listener = {
      ...exchange,
      onSend(wire) {
        body = wire.body;
        onSend?.(wire);
      },
      emit(part) {
        emitted = true;
        emit(part);
      },
    };
    try {
      const result = await attemptCall(model, { ...request, workarounds }, listener);
      for (const { name, forOneRequest } of found) if (!forOneRequest) learn(model, name);
      return result;
    } catch (error) {
      onFailure?.(error);
      if (emitted) throw error;
      const workaround = workaroundFor(model, error, body, workarounds);
      if (workaround) {
        found.push(workaround);
        continue;
      }
      const wait = retryDelayMs(error, retries++);
      if (wait === undefined) throw error;
      await sleep(wait, undefined, { signal: exchange.signal });
    }
  }
}

async function attemptCall(
  model: Model,
  request: ModelRequest,
  { signal: callerSignal, emit, onActivity, onSend, ...exchange }: Listener,
): Promise<ModelResult> {
  const { request: adapted, origin, warnings: adaptations, trueName } = adaptRequest(model, request);
  const media = new MediaMarks();
  const marked = { ...adapted, prompt: media.mark(adapted.prompt) };
  const limits = new AbortController();
  const signal = AbortSignal.any([callerSignal, limits.signal]);
  const watchdog = startWatchdog(model, (error) => limits.abort(error));
  const splitter = new ThinkTagSplitter(emit);
  // Detect loops only for self-hosted models (those with `parameters`), since hosted ones hardly ever loop, and only
  // without `maxTokens`, since a caller who sets a limit may want repetition.
  const loops = model.parameters && !request.options.maxTokens ? new LoopDetector() : undefined;
  let length = 0;
  let argumentPieces = 0;
  let cutShort: Warning | undefined;

  function take(part: Part): void {
    if (signal.aborted) return;
    // A model may think unseen for long between two pieces of its reasoning.
    if (part.type === "text") watchdog.progress();
    else watchdog.thinking();
    // Structured output skips the splitter: a <think> inside a JSON string is data, which only its parser can tell.
    if (part.type === "text" && !request.output) splitter.push(part.text);
    else {
      if (part.type === "reasoning") splitter.sawReasoning();
      emit(withOrigin(part, origin));
    }
    if (!isTextual(part)) return;
    length += part.text.length;
    if (length > MAX_REPLY_LENGTH) cutShort = TOO_LONG;
    else if (loops?.push(part.text)) cutShort = LOOPED;
    if (cutShort) limits.abort();
  }

  try {
    const { toolCalls, warnings, ...result } = await model.endpoint.protocol.send(model, marked, {
      ...exchange,
      media,
      onSend: (wire) => onSend?.({ ...wire, body: media.describe(wire.body) }),
      signal,
      emit: take,
      progress() {
        watchdog.progress();
        if (++argumentPieces === LONG_CALL_PIECES) onActivity?.({ state: "calling" });
      },
      alive: watchdog.alive,
      onActivity(activity) {
        watchdog.note(activity);
        onActivity?.(activity);
      },
    });
    signal.throwIfAborted();
    splitter.flush();
    const named = toolCalls.map((call) => ({ ...call, name: trueName(call.name) }));
    const { calls, malformed } = wholeToolCalls(named, result.finishReason === "length");
    for (const call of calls) emit(withOrigin(call, origin));
    warnings.push(...adaptations);
    if (result.finishReason === "content_filter")
      warnings.push({ code: "OUTPUT_FILTERED", message: "The provider's content filter ended this reply." });
    // Ollama and Google say "stop" after a tool call too.
    const finishReason = result.finishReason === "stop" && calls.length > 0 ? "tool_calls" : result.finishReason;
    return { ...result, finishReason, warnings, ...(malformed.length > 0 && { malformed }) };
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
