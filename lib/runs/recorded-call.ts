import type { Preparation, RequestResult } from "@/lib/base/domain/request-record";
import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Part } from "@/lib/base/message/part";
import { isTextual, usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { callModel } from "@/lib/models/calls/call-model";
import type { Model } from "@/lib/models/model";
import type { Billing, ModelRequest, ModelResult, WireRequest } from "@/lib/models/model-request";
import { priced } from "@/lib/models/providers/prices";
import { metricsSlot } from "@/lib/platform/telemetry/metrics";
import { traced } from "@/lib/platform/telemetry/traces";
import { inForeground } from "./foreground";
import { chatEnd, chatSpan } from "./model-spans";
import type { OpenRun } from "./run";

export const since = (moment: number): number => Math.round(performance.now() - moment);

interface CallOptions {
  /** Counts the model's turns within the run, from 1. */
  step: number;
  /** Gets the model's parts. The caller decides which of them reach the run. */
  emit(part: Part): void;
  signal: AbortSignal;
}

/**
 * The only way for a run to call a model. Each attempt is added to the run's records, with its times, tokens and cost.
 */
export async function recordedCall(
  run: OpenRun,
  model: Model,
  request: ModelRequest,
  preparation: Preparation,
  { step, emit, signal }: CallOptions,
): Promise<ModelResult> {
  const { info, log, requests } = run;
  const { system, tools, history, newest } = preparation.window;
  const promptTokens = system + tools + history + newest;
  const received = new ReplyLog();
  let attempt: RequestResult | undefined = undefined;
  let sentAt: number = 0;

  function onSend(wire: WireRequest): void {
    attempt = requests.add({ step, position: log.length, estimate: usageOf(promptTokens) }, wire, preparation);
    sentAt = performance.now();
  }

  function settle({ usage = usageOf(), ...fields }: Partial<RequestResult>, billing?: Billing): void {
    // Nothing was sent, or this attempt is already settled.
    if (attempt?.durationMs !== null) return;
    // Providers do not bill a request that they refused, but do bill one that was stopped or broke off.
    const isBilled = !fields.error || received.length > 0;
    const needsEstimate = usage.totalTokens === null && isBilled;
    const text = (): string =>
      received
        .since(0)
        .map((part) => (isTextual(part) ? part.text : JSON.stringify(part)))
        .join("");
    const estimate = needsEstimate
      ? priced(usageOf(usage.inputTokens ?? promptTokens, usage.outputTokens ?? estimateTokens(text())), model.price)
      : undefined;
    Object.assign(attempt, fields, { usage: priced(usage, model.price, billing), estimate, durationMs: since(sentAt) });
    metricsSlot.find()?.request(model.id, attempt);
  }

  const call = (): Promise<ModelResult> =>
    callModel(model, request, {
      signal,
      callerId: info.userId,
      onActivity: (activity) => run.setActivity(activity),
      onSend,
      onFailure: (error) =>
        settle(
          signal.aborted ? { finishReason: "cancelled" } : { error: toFailure(publicError(error, info.requestId)) },
        ),
      emit(part) {
        if (attempt) attempt.firstTokenMs ??= since(sentAt);
        // A file's bytes are not tokens.
        received.append(part.type === "attachment" ? { ...part, data: undefined } : part);
        emit(part);
      },
    });
  const isBackground = info.purpose === "title" || info.purpose === "summary";
  const result = await traced(
    () => chatSpan(model, request),
    isBackground ? call : () => inForeground(model, call),
    (ended) => chatEnd(ended, received.since(0)),
  );
  settle({ usage: result.usage, finishReason: result.finishReason }, result.billing);
  return result;
}
