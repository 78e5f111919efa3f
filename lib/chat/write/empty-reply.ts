import type { FinishReason } from "@/lib/base/message/outcome";
import { viewOf } from "@/lib/base/message/message-view";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import type { Writing } from "./writing";

/** The warnings of something that the model sent and that was left out. */
const EXPLAINING = ["PART_NOT_SHOWN", "TOOL_CALL_INCOMPLETE"];

/** Fails a reply with nothing at all in it, and warns of one that has reasoning or tool calls but no answer. */
export function checkNotEmpty({ run, resolved }: Writing, finishReason: FinishReason): void {
  if (finishReason !== "stop" && finishReason !== "length") return;
  const parts = run.log.since(0);
  const resumed = parts.findLastIndex(({ type }) => type === "continued") + 1;
  const { text, reasoning, steps, attachments } = viewOf(parts.slice(resumed));
  if (text.trim() || attachments.length > 0) return;
  if (resumed > 0)
    return void run.warnings.push({ code: "EMPTY_REPLY", message: "The model added nothing to its reply." });
  const hasWorked = reasoning.trim() !== "" || steps.length > 1;
  if (run.warnings.some(({ code }) => EXPLAINING.includes(code))) return;
  // A stop sequence may come before the first word.
  const mayBeMeant = resolved.config.options.values.stop !== undefined;
  if (finishReason === "stop" && !hasWorked && !mayBeMeant) throw providerFailure(resolved.model.endpoint, "empty");
  const message =
    finishReason === "length"
      ? "The model reached its limit of tokens before it wrote an answer. Raise the limit, or lower the reasoning effort."
      : "The model wrote no answer. Try again, or pick another model.";
  run.warnings.push({ code: "EMPTY_REPLY", message });
}
