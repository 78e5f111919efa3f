import { isParlorError } from "@/lib/base/errors/parlor-error";
import { fenced } from "@/lib/base/markdown/fenced";
import type { FinishReason, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";
import type { ReplyConfig } from "@/lib/chat/resolve/resolve-reply";
import { DEFAULT_MAX_ATTEMPTS } from "@/lib/content/library/saved-schemas";
import { askFor, judge, schemaInstruction, type Session } from "@/lib/models/structured-output/attempts";
import type { Answer } from "@/lib/models/structured-output/read-reply";
import { targetOf } from "@/lib/models/structured-output/target";
import { type Wire, wireOf } from "@/lib/models/structured-output/wire-schema";
import { currentDraft } from "./current-draft";
import { takeJsonStep } from "./json-step";
import { runToolLoop } from "./tool-loop";
import type { Writing } from "./writing";

const MAX_LISTED = 10;

function warningsOf({ repairs, rejected }: Answer): Warning[] {
  const listed = (lines: string[]): string =>
    lines.slice(0, MAX_LISTED).join("; ") + (lines.length > MAX_LISTED ? "; …" : ".");
  const mended = repairs.map(({ path, kind }) => `${path || "the whole"} ${kind}`);
  const left = rejected.map(({ index, reason }) => `item ${index + 1}: ${reason}`);
  return [
    ...(mended.length > 0 ? [{ code: "OUTPUT_REPAIRED", message: `Mended to fit the schema: ${listed(mended)}` }] : []),
    ...(left.length > 0 ? [{ code: "ITEMS_REJECTED", message: `Left out as invalid: ${listed(left)}` }] : []),
  ];
}

/** Writes a reply that must fit a schema. Its text is only ever valid JSON, so attempts are streamed as reasoning. */
export async function replyInSchema(
  writing: Writing,
  { schema, inFence }: NonNullable<ReplyConfig["output"]>,
): Promise<FinishReason | ApprovalPart[]> {
  const { run, resolved } = writing;
  const { model, config } = resolved;
  const target = targetOf(schema);
  const asDraft = (part: Part): void => run.emit(part.type === "text" ? { ...part, type: "reasoning" } : part);
  function showAttempt(part: Part, isFirst: boolean): void {
    if (isFirst && run.log.length > 0) run.emit({ type: "reasoning", text: "\n\n" });
    if (isTextual(part) || part.type === "source" || part.type === "web_source") asDraft(part);
  }
  const session: Session = {
    model,
    maxAttempts: DEFAULT_MAX_ATTEMPTS,
    calls: [],
    ask: (draft, output) => takeJsonStep(writing, draft, output, showAttempt),
  };

  let answer: Answer | undefined;
  if (config.toolConfig) {
    // Providers allow no tool calls while they enforce a schema, so the first attempt only puts the schema in the
    // prompt.
    const instruction = schemaInstruction(wireOf(target, "prompt", model.endpoint.protocol) as Wire);
    /** What the model has written since its last tool. */
    let text = "";
    function emit(part: Part): void {
      const isThought = part.type === "reasoning" || part.type === "reasoning_end" || part.type === "web_source";
      if (!isThought) text = part.type === "text" ? text + part.text : "";
      asDraft(part);
    }
    const finishReason = await runToolLoop({ ...writing, emit }, config.toolConfig, [instruction]);
    if (typeof finishReason !== "string" || finishReason === "tool_calls") return finishReason;
    answer = judge(session, target, { text, finishReason }, {});
  }
  answer ??= await askFor(session, target, currentDraft(writing)).catch((error: unknown) => {
    if (isParlorError(error) && error.code === "EXTRACTION_FAILED")
      Object.assign(error.details ?? {}, { attempts: session.calls });
    throw error;
  });
  run.warnings.push(...warningsOf(answer));
  const json = JSON.stringify(answer.data, null, 2);
  run.emit({ type: "text", text: inFence ? fenced(json, "json") : json });
  return "stop";
}
