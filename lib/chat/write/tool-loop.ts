import { createId } from "@/lib/base/create-id";
import { textMessage } from "@/lib/base/message/message";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import { toolCallsOf } from "@/lib/base/message/parts";
import { openCalls } from "@/lib/base/message/tool-parts";
import type { ToolConfig } from "@/lib/chat/resolve/choose-tools";
import { freeTokens } from "@/lib/models/prompts/fit-request";
import { withSystem } from "@/lib/steering/advisors/advisor";
import { answerCalls, paragraphBreak } from "./answer-calls";
import { currentDraft } from "./current-draft";
import { limitsOf } from "./limits";
import { takeStep } from "./take-step";
import type { Writing } from "./writing";

const LAST_STEP = "You can call no more tools. Answer now with what you have, and say what is missing.";

/**
 * Wraps `emit` for one step: starts its text on a new paragraph, and replaces reused call ids. Some providers restart
 * their ids in each step, and a decision on one call must never apply to another.
 */
function stepEmitter({ run, emit }: Writing): (part: Part) => void {
  const parts = run.log.since(0);
  const ids = new Set(toolCallsOf(parts).map(({ id }) => id));
  let lead = paragraphBreak(parts);
  return (part) => {
    if (part.type === "tool_call" && ids.has(part.id)) return emit({ ...part, id: `call_${createId()}` });
    if (part.type !== "text" || !lead) return emit(part);
    emit({ type: "text", text: lead + part.text });
    lead = "";
  };
}

function closeCalls({ run, emit }: Writing, error: string, spared: string[] = []): void {
  for (const { id, name } of openCalls(run.log.since(0)))
    if (!spared.includes(name)) emit({ type: "tool_result", id, error });
}

/** Records each malformed call with empty arguments and an error result, so that the model learns of its mistake. */
function answerMalformed({ emit }: Writing, names: string[]): void {
  const calls = names.map((name) => ({ type: "tool_call" as const, id: `call_${createId()}`, name, arguments: {} }));
  calls.forEach(emit);
  for (const { id } of calls)
    emit({
      type: "tool_result",
      id,
      error: "The arguments were not a whole JSON object, so the tool was not run.",
    });
}

/**
 * Lets the model and its tools take turns until there is an answer, or calls that the user must approve. `instructions`
 * are added to the system message of every step.
 */
export async function runToolLoop(
  writing: Writing,
  toolConfig: ToolConfig,
  instructions: string[] = [],
): Promise<FinishReason | ApprovalPart[]> {
  const { run, progress } = writing;
  const { maxSteps, callers } = toolConfig;
  for (;;) {
    // Answer the previous step's calls first. A run that resumes after an approval re-enters here.
    if (progress.step > 0) {
      const next = await answerCalls(writing, toolConfig);
      if (next !== "ask-model-again") return next;
    }
    const draft = withSystem(currentDraft(writing), ...instructions);
    const isFull = progress.step > 0 && freeTokens(draft, { model: limitsOf(writing).model }) === 0;
    progress.step++;
    const isLast = progress.step > maxSteps || isFull;
    if (isLast) {
      // The notice goes at the end, and the tools stay while there is room, so that the prompt begins as before.
      draft.messages = [...draft.messages, { ...textMessage("user", LAST_STEP), cue: true }];
      if (isFull) draft.tools = [];
      run.warnings.push({
        code: "STEP_LIMIT",
        message: isFull
          ? "The tools' results filled the model's window, so it had to answer."
          : `The model reached the limit of ${maxSteps} ${maxSteps === 1 ? "step" : "steps"} with tools and had to answer.`,
      });
    }
    const { finishReason } = await takeStep({ ...writing, emit: stepEmitter(writing) }, draft, { mustNotCall: isLast });
    if (isLast) {
      closeCalls(writing, "The tool was not run: the limit of steps was reached.");
      return finishReason === "tool_calls" ? "stop" : finishReason;
    }
    if (finishReason !== "tool_calls" && finishReason !== "stop") {
      closeCalls(writing, "The tool was not run: the reply was cut off.", callers);
      return finishReason;
    }
    const malformed = progress.malformed ?? [];
    if (finishReason === "stop" && malformed.length === 0) return finishReason;
    answerMalformed(writing, malformed);
  }
}
