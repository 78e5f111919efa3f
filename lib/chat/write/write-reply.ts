import type { WindowUse } from "@/lib/base/domain/request-record";
import type { FinishReason, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart } from "@/lib/base/message/part";
import { formatCount } from "@/lib/base/text/format-count";
import { currentDraft } from "./current-draft";
import { learnedLimit } from "./learned-limits";
import { openFiles } from "./open-files";
import { takeStep } from "./take-step";
import { runToolLoop } from "./tool-loop";
import type { Writing } from "./writing";

const MEMORY_TRIMMED: Warning = {
  code: "MEMORY_TRIMMED",
  message: "Some of the summary or of your saved facts was left out to fit the model's window.",
};

/** Writes the reply to a history, or as much of it as can be written before the user approves some calls. */
export async function writeReply(given: Writing): Promise<FinishReason | ApprovalPart[]> {
  const { run, resolved, progress } = given;
  const { toolConfig, output, warnings } = resolved.config;
  run.warnings.push(...warnings);
  const history = await openFiles(resolved, given.history, run.warnings);
  if (history.conversationId) progress.tokens ??= learnedLimit(history.conversationId, resolved.model.id);
  const writing = { ...given, history };
  try {
    if (output) return await (await import("./schema-reply")).replyInSchema(writing, output);
    if (toolConfig) return await runToolLoop(writing, toolConfig);
    progress.step++;
    return (await takeStep(writing, currentDraft(writing))).finishReason;
  } finally {
    warnOfTrimming(writing);
  }
}

function warnOfTrimming(writing: Writing): void {
  const { warnings, findings } = writing.run;
  // The warning from before a pause is out of date.
  const stale = warnings.findIndex(({ code }) => code === "HISTORY_TRIMMED");
  if (stale >= 0) warnings.splice(stale, 1);
  const use = writing.progress.window;
  if (use && use.messagesLeftOut !== use.messagesSummarized)
    warnings.unshift({
      code: "HISTORY_TRIMMED",
      message: `${whatWasLeftOut(use)} left out ${whyLeftOut(writing, use)}.`,
    });
  if (findings.some((found) => found.summaryShortened ?? found.factsLeftOut)) warnings.push(MEMORY_TRIMMED);
}

function whatWasLeftOut({ messagesLeftOut, messagesSummarized }: WindowUse): string {
  const lost = messagesLeftOut - messagesSummarized;
  if (messagesSummarized === 0)
    return lost === 1 ? "The oldest message was" : `The oldest ${formatCount(lost)} messages were`;
  return lost === 1
    ? "1 older message that the summary does not cover yet was"
    : `${formatCount(lost)} older messages that the summary does not cover yet were`;
}

function whyLeftOut({ resolved, progress }: Writing, { contextSize }: WindowUse): string {
  const { window } = resolved.config;
  if (progress.tokens !== undefined) return "because the provider refused the prompt as too long";
  if (window?.messages || window?.tokens) return "to fit the persona's window";
  return `to fit the model's window of ${formatCount(contextSize)} tokens`;
}
