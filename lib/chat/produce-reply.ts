import type { WindowUse } from "@/db/schema/record-types";
import type { FinishReason, Part, Warning } from "@/db/schema/reply-types";
import { type Entry, said } from "@/lib/prompts/entries";
import type { RunWork } from "@/lib/runs/run";
import type { History } from "./history";
import { learnedLimit } from "./learned-limits";
import type { Call } from "./plan";
import { draftOf } from "./prepare";
import { type Progress, takeStep } from "./take-step";

const CONTINUE: Entry = {
  ...said(
    "user",
    "Your reply was cut off. Go on from its very last character, without repeating anything or commenting on this.",
  ),
  cue: true,
};

/** The reply so far, as the model is to see it. */
function entriesOf(parts: Part[]): Entry[] {
  const resumed = parts.findLastIndex(({ type }) => type === "continued") + 1;
  const own: Entry[] = resumed < parts.length ? [{ role: "assistant", parts: parts.slice(resumed) }] : [];
  return resumed > 0 ? [{ role: "assistant", parts: parts.slice(0, resumed) }, CONTINUE, ...own] : own;
}

function trimWarnings({ plan: { window } }: Call, use: WindowUse | undefined, refused: boolean): Warning[] {
  if (!use || use.messagesLeftOut === use.messagesSummarized) return [];
  const figure = (count: number): string => count.toLocaleString("en");
  const { messagesSummarized: summarized, contextSize } = use;
  const lost = use.messagesLeftOut - summarized;
  const what = summarized
    ? `${figure(lost)} older ${lost === 1 ? "message that the summary does not cover yet was" : "messages that the summary does not cover yet were"}`
    : lost === 1
      ? "The oldest message was"
      : `The oldest ${figure(lost)} messages were`;
  const why = refused
    ? "because the provider refused the prompt as too long"
    : window?.messages || window?.tokens
      ? "to fit the persona's window"
      : `to fit the model's window of ${figure(contextSize)} tokens`;
  return [{ code: "HISTORY_TRIMMED", message: `${what} left out ${why}.` }];
}

const MEMORY_TRIMMED: Warning = {
  code: "MEMORY_TRIMMED",
  message: "Some of the summary or of your saved facts was left out to fit the model's window.",
};

export const newProgress = (): Progress => ({ step: 0, shared: {}, dropped: [] });

/** Writes the reply to a history. */
export async function produceReply(
  work: RunWork,
  call: Call,
  history: History,
  progress = newProgress(),
): Promise<FinishReason> {
  work.warnings.push(...call.plan.warnings);
  if (history.conversationId) progress.tokens = learnedLimit(history.conversationId, call.model.id);
  try {
    progress.step++;
    const draft = draftOf(call, [...history.entries, ...entriesOf(work.log.since(0))]);
    return await takeStep(work, call, history, draft, progress);
  } finally {
    work.warnings.unshift(...trimWarnings(call, progress.window, progress.tokens !== undefined));
    if (work.findings.some((found) => found.summaryShortened ?? found.factsLeftOut)) work.warnings.push(MEMORY_TRIMMED);
  }
}
