import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { continuesOwnMessage } from "@/lib/models/model-traits";
import type { Draft } from "@/lib/models/prompts/draft";
import { askModel, type Demands } from "./ask-model";
import { cutText, RepeatTrimmer } from "./continuation";
import { documentsOf } from "./documents";
import { FilteredStream } from "./filtered-stream";
import { limitsOf } from "./limits";
import { MadeFiles } from "./made-files";
import { openBlobs } from "./open-blobs";
import { openChain } from "./prepare";
import { ProviderSearch } from "./provider-search";
import type { Writing } from "./writing";

/** What the model said in one step. */
export interface StepResult {
  finishReason: FinishReason;
  /** The step's visible text, after the advisors' filters. */
  text: string;
}

/** Runs one model step: the advisors' `before` hooks, trimming to the window, the request, and the `after` hooks. */
export async function takeStep(writing: Writing, draft: Draft, demands: Demands = {}): Promise<StepResult> {
  const { run, resolved, history, progress } = writing;
  const startedAt = performance.now();
  const chain = openChain(resolved, history, {
    step: progress.step,
    shared: progress.shared,
    signal: run.signal,
    findings: run.findings,
    documents: documentsOf(writing),
    answersInJson: Boolean(demands.output ?? resolved.config.output),
    limits: limitsOf(writing),
  });
  const advised = await chain.before(await openBlobs(writing, draft));
  progress.malformed = [];

  // A part goes from the model through the advisors' filters and the trimmer to the reply.
  const emitted = new ReplyLog();
  const files = new MadeFiles(writing);
  const search = resolved.config.search === "provider" ? new ProviderSearch(writing) : undefined;
  function emit(part: Part): void {
    emitted.append(part);
    if (part.type === "attachment") void files.add(part);
    else (search ?? writing).emit(part);
  }
  const trimmer = demands.output ? undefined : trimmerFor(writing, emit);
  const stream = new FilteredStream(run, chain, trimmer?.push ?? emit);
  async function answer(): Promise<FinishReason> {
    if (advised.answer === undefined)
      return askModel(writing, { advised, demands, startedAt, emitted, search }, stream);
    stream.emit({ type: "text", text: advised.answer });
    return "stop";
  }
  const finishReason = await stream.finish(answer()).finally(async () => {
    trimmer?.flush();
    await files.settled();
    await search?.finish();
  });

  const result = { text: visibleText(emitted.since(0)), finishReason };
  await chain.after({ ...result });
  return result;
}

/** Only the first step after Continue may repeat something. */
function trimmerFor({ run, resolved: { model } }: Writing, emit: (part: Part) => void): RepeatTrimmer | undefined {
  const parts = run.log.since(0);
  const mayRepeat = parts.at(-1)?.type === "continued" && !continuesOwnMessage(model);
  const written = mayRepeat && cutText(parts);
  // Hosted models repeat their last words as told. Local models, which report `parameters`, often just continue.
  return written ? new RepeatTrimmer(written, emit, model.parameters !== undefined) : undefined;
}
