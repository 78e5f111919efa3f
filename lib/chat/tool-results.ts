import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import type { ToolResultPart } from "@/lib/base/message/part";
import { openCalls } from "@/lib/base/message/tool-parts";

/** Throws unless `results` answers each open tool call of `last` exactly once, and nothing else. */
export function requireAnsweredCalls(last: Message | undefined, results: ToolResultPart[]): void {
  const open = openCalls(last?.parts ?? []).map(({ id }) => id);
  if (open.length === results.length && open.every((id) => results.some((result) => result.id === id))) return;
  throw new ParlorError(
    "INVALID_PARAMETER",
    open.length > 0
      ? `toolResults: Give one result for each call of the last reply: ${open.join(", ")}.`
      : "toolResults: The last message called no tool, so there is nothing to answer.",
  );
}
