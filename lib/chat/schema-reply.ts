import { isParlorError } from "@/lib/base/errors/parlor-error";
import { fenced } from "@/lib/base/markdown/fenced";
import type { FinishReason, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";
import { DEFAULT_MAX_ATTEMPTS } from "@/lib/content/library/saved-schemas";
import { askFor, judge, schemaInstruction, type Session } from "@/lib/models/structured-output/attempts";
import type { Answer } from "@/lib/models/structured-output/read-reply";
import { targetOf } from "@/lib/models/structured-output/target";
import { type Wire, wireOf } from "@/lib/models/structured-output/wire-schema";
import type { RunWork } from "@/lib/runs/run";
import type { Draft } from "@/lib/steering/advisors/advisor";
import { askWhole, rerouted } from "./ask-whole";
import type { History } from "./history";
import type { Call, Plan } from "./resolve-reply";
import type { Progress } from "./take-step";
import { takeTurns } from "./tool-loop";

const MAX_TOLD = 10;

function warningsOf({ repairs, rejected }: Answer): Warning[] {
  const told = (lines: string[]): string =>
    lines.slice(0, MAX_TOLD).join("; ") + (lines.length > MAX_TOLD ? "; …" : ".");
  const mended = repairs.map(({ path, kind }) => `${path || "the whole"} ${kind}`);
  const left = rejected.map(({ index, reason }) => `item ${index + 1}: ${reason}`);
  return [
    ...(mended.length > 0 ? [{ code: "OUTPUT_REPAIRED", message: `Mended to fit the schema: ${told(mended)}` }] : []),
    ...(left.length > 0 ? [{ code: "ITEMS_REJECTED", message: `Left out as invalid: ${told(left)}` }] : []),
  ];
}

/** The reply of a persona that answers in a schema. Its text is only ever valid JSON: drafts stream as reasoning. */
export async function replyInSchema(
  work: RunWork,
  call: Call,
  { schema, inFence }: NonNullable<Plan["output"]>,
  history: History,
  draftNow: () => Draft,
  progress: Progress,
): Promise<FinishReason | ApprovalPart[]> {
  const target = targetOf(schema);
  const { model, plan } = call;
  const asDraft = (part: Part): void => work.emit(part.type === "text" ? { ...part, type: "reasoning" } : part);
  const session: Session = {
    model,
    maxAttempts: DEFAULT_MAX_ATTEMPTS,
    calls: [],
    ask: askWhole(work, call, history, progress, (part, isFirst) => {
      if (isFirst && work.log.length > 0) work.emit({ type: "reasoning", text: "\n\n" });
      if (isTextual(part) || part.type === "source") asDraft(part);
    }),
  };

  let answer: Answer | undefined;
  if (plan.toolPlan) {
    // A provider that holds a reply to a schema lets it call no tool, so the first attempt has the schema in its prompt.
    const instruction = schemaInstruction(wireOf(target, "prompt", model.endpoint.protocol) as Wire);
    let text = "";
    const turns = rerouted(work, {
      emit(part) {
        if (part.type !== "reasoning" && part.type !== "reasoning_end")
          text = part.type === "text" ? text + part.text : "";
        asDraft(part);
      },
    });
    const withSchema = (): Draft => ({ ...draftNow(), system: [...draftNow().system, instruction] });
    const finishReason = await takeTurns(turns, call, plan.toolPlan, history, withSchema, progress);
    if (typeof finishReason !== "string" || finishReason === "tool_calls") return finishReason;
    answer = judge(session, target, { text, finishReason }, {});
  }
  answer ??= await askFor(session, target, draftNow()).catch((error: unknown) => {
    if (isParlorError(error) && error.code === "EXTRACTION_FAILED")
      Object.assign(error.details ?? {}, { attempts: session.calls });
    throw error;
  });
  work.warnings.push(...warningsOf(answer));
  const json = JSON.stringify(answer.data, null, 2);
  work.emit({ type: "text", text: inFence ? fenced(json, "json") : json });
  return "stop";
}
