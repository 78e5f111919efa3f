import type { ApprovalPart, Part, ToolCallPart, ToolResultPart } from "./part";

/** The image types that providers accept and a page can show safely. SVG is neither. */
export const IMAGE_TYPES = ["image/png", "image/jpeg", "image/gif", "image/webp"] as const;

export const resultText = (result: unknown): string =>
  typeof result === "string" ? result : (JSON.stringify(result) ?? "");

/** The calls that have no result yet. Imported calls, and calls before a `continued` part, are ignored. */
export function openCalls(parts: readonly Part[]): ToolCallPart[] {
  const open = new Map<string, ToolCallPart>();
  for (const part of parts) {
    if (part.type === "tool_call" && !part.foreign) open.set(part.id, part);
    else if (part.type === "tool_result") open.delete(part.id);
    else if (part.type === "continued") open.clear();
  }
  return [...open.values()];
}

/** The last question about a call, or its answer. A call that was approved may then ask for a sign-in. */
const lastWordOn = (parts: readonly Part[], id: string): Part | undefined =>
  parts.findLast((part) => (part.type === "approval" || part.type === "decision") && part.id === id);

/** Undefined until the user has decided. */
export function decisionOn(parts: readonly Part[], id: string): boolean | undefined {
  const last = lastWordOn(parts, id);
  return last?.type === "decision" ? last.approved : undefined;
}

export const wasAsked = (parts: readonly Part[], id: string): boolean =>
  parts.some((part) => part.type === "approval" && part.id === id);

/** The approvals that the user has yet to decide. An unfinished reply is `waiting` if and only if there are any. */
export function pendingApprovals(parts: readonly Part[]): ApprovalPart[] {
  return openCalls(parts).flatMap(({ id, name, arguments: values }): ApprovalPart[] => {
    const last = lastWordOn(parts, id);
    return last?.type === "approval" ? [{ ...last, name, arguments: values }] : [];
  });
}

export const UNFINISHED =
  "The reply ended before this tool had finished. It may have taken effect, and was not run again.";
export const NOT_APPROVED = "The tool was not run: the user went on without approving it.";

/** Results for the calls of a reply that ends early, so that both the user and the model know what became of them. */
export function closingResults(parts: readonly Part[]): ToolResultPart[] {
  const waiting = pendingApprovals(parts).length > 0;
  return openCalls(parts).map(({ id }) => ({
    type: "tool_result",
    id,
    error: waiting || decisionOn(parts, id) === false ? NOT_APPROVED : UNFINISHED,
  }));
}

/** A tool call paired with its result. */
export interface ToolRun extends Pick<ToolCallPart, "id" | "name" | "arguments"> {
  /** Absent while the call has no result. */
  outcome?: ToolResultPart;
}

export function toolRunsOf(parts: readonly Part[]): ToolRun[] {
  const runs: ToolRun[] = [];
  const latest = new Map<string, ToolRun>();
  for (const part of parts) {
    if (part.type === "tool_call") {
      const run = { id: part.id, name: part.name, arguments: part.arguments };
      runs.push(run);
      latest.set(run.id, run);
    } else if (part.type === "tool_result") {
      const run = latest.get(part.id);
      if (run) run.outcome = part;
    }
  }
  return runs;
}

/** The fields of a tool's result that API callers see. */
export function publicOutcome({ result, error, images, shortened, durationMs }: ToolResultPart) {
  return { result, error, images, shortened, durationMs };
}
