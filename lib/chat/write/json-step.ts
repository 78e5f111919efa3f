import type { Part } from "@/lib/base/message/part";
import { sizeOf } from "@/lib/base/message/reply-log";
import type { OutputFormat } from "@/lib/models/model-request";
import type { Draft } from "@/lib/models/prompts/draft";
import { type StepResult, takeStep } from "./take-step";
import type { Writing } from "./writing";

/** Asks for JSON, as one step of the run. `show` gets the parts as they come, and whether each is the step's first. */
export function takeJsonStep(
  writing: Writing,
  draft: Draft,
  output: OutputFormat,
  show: (part: Part, isFirst: boolean) => void,
): Promise<StepResult> {
  let isFirst = true;
  function emit(part: Part): void {
    if (sizeOf(part) === 0) return;
    show(part, isFirst);
    isFirst = false;
  }
  writing.progress.step++;
  return takeStep({ ...writing, emit }, draft, { output });
}
