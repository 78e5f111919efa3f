import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { incompleteCall } from "@/lib/models/calls/tool-calls";
import type { ModelResult, OutputFormat } from "@/lib/models/model-request";
import { continuesOwnMessage } from "@/lib/models/model-traits";
import type { Draft } from "@/lib/models/prompts/draft";
import { recordedCall } from "@/lib/runs/recorded-call";
import type { Advised } from "@/lib/steering/advisors/chain";
import { cutText, RepeatTrimmer } from "./continuation";
import { documentsOf } from "./documents";
import { FilteredStream } from "./filtered-stream";
import { openChain, prepareRequest } from "./prepare";
import { Refusals } from "./refusals";
import type { Writing } from "./writing";

/** What the model said in one step. */
export interface StepResult {
  finishReason: FinishReason;
  /** The step's visible text, after the advisors' filters. */
  text: string;
}

/** A step whose draft has been through the advisors' `before` hooks. */
interface AdvisedStep {
  advised: Advised;
  output: OutputFormat | undefined;
  startedAt: number;
  /** What has passed the advisors' filters so far. */
  emitted: ReplyLog;
}

/**
 * Runs one model step: the advisors' `before` hooks, trimming to the window, the request, and the `after` hooks. With
 * `output`, the model must follow a schema, and is given no tools.
 */
export async function takeStep(writing: Writing, draft: Draft, output?: OutputFormat): Promise<StepResult> {
  const { run, resolved, history, progress } = writing;
  const startedAt = performance.now();
  const chain = openChain(resolved, history, {
    step: progress.step,
    shared: progress.shared,
    signal: run.signal,
    findings: run.findings,
    documents: documentsOf(writing),
  });
  const advised = await chain.before(draft);
  progress.malformed = [];

  // A part goes from the model through the advisors' filters and the trimmer to the reply.
  const emitted = new ReplyLog();
  function emit(part: Part): void {
    emitted.append(part);
    writing.emit(part);
  }
  const trimmer = output ? undefined : trimmerFor(writing, emit);
  const stream = new FilteredStream(run, chain, trimmer?.push ?? emit);
  const asking = askModel(writing, { advised, output, startedAt, emitted }, stream);
  const finishReason = await stream.finish(asking).finally(() => trimmer?.flush());

  const result = { text: visibleText(emitted.since(0)), finishReason };
  await chain.after({ ...result });
  return result;
}

/** Sends the request, and sends it again for as long as the provider's refusals can be worked around. */
async function askModel(writing: Writing, step: AdvisedStep, { emit, signal }: FilteredStream): Promise<FinishReason> {
  const { run, resolved, history, progress } = writing;
  const { advised, output, startedAt, emitted } = step;
  if (advised.answer !== undefined) {
    emit({ type: "text", text: advised.answer });
    return "stop";
  }
  const refusals = new Refusals(writing);
  for (;;) {
    const draft = refusals.applyTo(advised.draft);
    const { request, preparation } = prepareRequest(
      resolved,
      { ...advised, draft },
      refusals.limits(),
      history,
      startedAt,
    );
    const mustCall = resolved.config.mustCall && progress.step === 1 && request.tools.length > 0;
    const sent = output ? { ...request, tools: [], output } : { ...request, mustCall };
    progress.offered = draft.tools.map(({ name }) => name);
    progress.window = preparation.window;
    try {
      const result = await recordedCall(run, resolved.model, sent, preparation, { step: progress.step, emit, signal });
      run.warnings.push(...result.warnings);
      noteMalformedCalls(writing, result);
      return result.finishReason;
    } catch (error) {
      const canRetry = emitted.length === 0 && refusals.learnFrom(error, draft, preparation.window);
      if (!canRetry) throw error;
    }
  }
}

/** Queues a malformed tool call to be reported to the model, if the model can try again. Otherwise warns the caller. */
function noteMalformedCalls({ run, resolved, progress }: Writing, { malformed = [], finishReason }: ModelResult): void {
  const { toolConfig } = resolved.config;
  const hasServerTools = toolConfig && progress.offered?.some((tool) => !toolConfig.callers.includes(tool));
  for (const name of malformed) {
    const canRetry = hasServerTools && name && finishReason !== "length";
    if (canRetry) progress.malformed?.push(name);
    else run.warnings.push(incompleteCall(name));
  }
}

/** Only the first step after Continue may repeat something. */
function trimmerFor({ run, resolved: { model } }: Writing, emit: (part: Part) => void): RepeatTrimmer | undefined {
  const parts = run.log.since(0);
  const mayRepeat = parts.at(-1)?.type === "continued" && !continuesOwnMessage(model);
  const written = mayRepeat && cutText(parts);
  // Hosted models repeat their last words as told. Local models, which report `parameters`, often just continue.
  return written ? new RepeatTrimmer(written, emit, model.parameters !== undefined) : undefined;
}
