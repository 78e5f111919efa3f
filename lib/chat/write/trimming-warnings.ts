import type { WindowUse } from "@/lib/base/domain/request-record";
import type { Warning } from "@/lib/base/message/outcome";
import { formatCount } from "@/lib/base/text/format-count";
import { guessNote } from "@/lib/models/model-traits";
import type { Writing } from "./writing";

const MEMORY_TRIMMED: Warning = {
  code: "MEMORY_TRIMMED",
  message: "Some of the summary or of your saved facts was left out to fit the model's window.",
};

export function warnOfTrimming(writing: Writing): void {
  const { warnings, findings } = writing.run;
  // The warning from before a pause is out of date.
  const stale = warnings.findIndex(({ code }) => code === "HISTORY_TRIMMED");
  if (stale >= 0) warnings.splice(stale, 1);
  const use = writing.progress.window;
  if (use && use.messagesLeftOut !== use.messagesSummarized)
    warnings.unshift({
      code: "HISTORY_TRIMMED",
      message: `${whatWasLeftOut(use)} left out ${whyLeftOut(writing, use)}.${guessNote(writing.resolved.model)}`,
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
