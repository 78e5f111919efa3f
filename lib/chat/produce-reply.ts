import type { WindowUse } from "@/lib/base/domain/request-record";
import type { FinishReason, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import { figure } from "@/lib/base/text/figure";
import { continuesOwnMessage } from "@/lib/models/model-traits";
import type { Entry } from "@/lib/models/prompts/entries";
import type { RunWork } from "@/lib/runs/run";
import type { Draft } from "@/lib/steering/advisors/advisor";
import { continuationCue, cutText } from "./continuation";
import type { History } from "./history";
import { learnedLimit } from "./learned-limits";
import { openFiles } from "./open-files";
import { draftOf } from "./prepare";
import type { Call } from "./resolve-reply";
import { type Progress, takeStep } from "./take-step";
import { takeTurns } from "./tool-loop";

/** The reply so far, as the model is to see it. */
function entriesOf({ model }: Call, parts: Part[]): Entry[] {
  const resumed = parts.findLastIndex(({ type }) => type === "continued") + 1;
  const own: Entry[] = resumed < parts.length ? [{ role: "assistant", parts: parts.slice(resumed) }] : [];
  if (resumed === 0) return own;
  // After a tool's result the model goes on unasked.
  const needsCue = parts[resumed - 2]?.type !== "tool_result" && !continuesOwnMessage(model);
  const cue = needsCue ? [continuationCue(cutText(parts.slice(0, resumed)))] : [];
  return [{ role: "assistant", parts: parts.slice(0, resumed) }, ...cue, ...own];
}

function trimWarnings({ plan: { window } }: Call, use: WindowUse | undefined, refused: boolean): Warning[] {
  if (!use || use.messagesLeftOut === use.messagesSummarized) return [];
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

/** Writes the reply to a history, or as much of it as can be written before the user approves some calls. */
export async function produceReply(
  work: RunWork,
  call: Call,
  given: History,
  progress = newProgress(),
): Promise<FinishReason | ApprovalPart[]> {
  work.warnings.push(...call.plan.warnings);
  const history = await openFiles(call, given, work.warnings);
  if (history.conversationId) progress.tokens ??= learnedLimit(history.conversationId, call.model.id);
  const { toolPlan, output } = call.plan;
  const draftNow = (): Draft => draftOf(call, [...history.entries, ...entriesOf(call, work.log.since(0))]);
  try {
    if (output)
      return await (await import("./schema-reply")).replyInSchema(work, call, output, history, draftNow, progress);
    if (toolPlan) return await takeTurns(work, call, toolPlan, history, draftNow, progress);
    progress.step++;
    return await takeStep(work, call, history, draftNow(), progress);
  } finally {
    // The note from before a pause is out of date.
    const stale = work.warnings.findIndex(({ code }) => code === "HISTORY_TRIMMED");
    if (stale >= 0) work.warnings.splice(stale, 1);
    work.warnings.unshift(...trimWarnings(call, progress.window, progress.tokens !== undefined));
    if (work.findings.some((found) => found.summaryShortened ?? found.factsLeftOut)) work.warnings.push(MEMORY_TRIMMED);
  }
}
