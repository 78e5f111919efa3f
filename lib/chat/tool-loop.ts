import { createId } from "@/lib/base/create-id";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import { toolCallsOf } from "@/lib/base/message/parts";
import { openCalls } from "@/lib/base/message/tool-parts";
import { freeTokens } from "@/lib/models/prompts/fit-request";
import type { RunWork } from "@/lib/runs/run";
import type { Draft } from "@/lib/steering/advisors/advisor";
import { answerCalls, paragraphBreak } from "./answer-calls";
import type { ToolPlan } from "./choose-tools";
import type { History } from "./history";
import { LAST_STEP } from "./prepare";
import type { Call } from "./resolve-reply";
import { type Progress, takeStep } from "./take-step";

/** Some providers number their calls anew in each step, and a decision on one call must never count for another. */
function stepEmitter(work: RunWork): (part: Part) => void {
  const parts = work.log.since(0);
  const ids = new Set(toolCallsOf(parts).map(({ id }) => id));
  let lead = paragraphBreak(parts);
  return (part) => {
    if (part.type === "tool_call" && ids.has(part.id)) return work.emit({ ...part, id: `call_${createId()}` });
    if (part.type !== "text" || !lead) return work.emit(part);
    work.emit({ type: "text", text: lead + part.text });
    lead = "";
  };
}

function closeCalls(work: RunWork, error: string, spared: string[] = []): void {
  for (const { id, name } of openCalls(work.log.since(0)))
    if (!spared.includes(name)) work.emit({ type: "tool_result", id, error });
}

/** A call whose arguments are no JSON object is recorded with none, so that the model can be told. */
function answerMalformed(work: RunWork, names: string[]): void {
  const calls = names.map((name) => ({ type: "tool_call" as const, id: `call_${createId()}`, name, arguments: {} }));
  calls.forEach(work.emit);
  for (const { id } of calls)
    work.emit({
      type: "tool_result",
      id,
      error: "The arguments were not a whole JSON object, so the tool was not run.",
    });
}

/** Lets the model and its tools take turns until there is an answer, or calls that the user must approve. */
export async function takeTurns(
  work: RunWork,
  call: Call,
  toolPlan: ToolPlan,
  history: History,
  draftNow: () => Draft,
  progress: Progress,
): Promise<FinishReason | ApprovalPart[]> {
  const { maxSteps, callers } = toolPlan;
  for (;;) {
    // A run that has waited comes back in after its step.
    if (progress.step > 0) {
      const next = await answerCalls(work, call, toolPlan, progress, history.conversationId);
      if (next !== "model") return next === "caller" ? "tool_calls" : next === "nothing" ? "stop" : next;
    }
    const draft = draftNow();
    const isFull = progress.step > 0 && freeTokens(draft, { model: call.model }) === 0;
    const isLast = ++progress.step > maxSteps || isFull;
    if (isLast) {
      Object.assign(draft, { tools: [], system: [...draft.system, LAST_STEP] });
      work.warnings.push({
        code: "STEP_LIMIT",
        message: isFull
          ? "The tools' results filled the model's window, so it had to answer."
          : `The model reached the limit of ${maxSteps} ${maxSteps === 1 ? "step" : "steps"} with tools and had to answer.`,
      });
    }
    const finishReason = await takeStep(work, call, history, draft, progress, stepEmitter(work));
    if (isLast) {
      closeCalls(work, "The tool was not run: the limit of steps was reached.");
      return finishReason === "tool_calls" ? "stop" : finishReason;
    }
    if (finishReason !== "tool_calls" && finishReason !== "stop") {
      closeCalls(work, "The tool was not run: the reply was cut off.", callers);
      return finishReason;
    }
    const malformed = progress.malformed ?? [];
    if (finishReason === "stop" && malformed.length === 0) return finishReason;
    answerMalformed(work, malformed);
  }
}
