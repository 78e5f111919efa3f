import type { Part } from "./part";
import { visibleText } from "./parts";
import type { ToolRun } from "./tool-parts";

export interface ShownRun extends ToolRun {
  asked?: boolean;
  approved?: boolean;
  /** The reply waits for the user to decide on this call or another of its step. */
  held?: boolean;
}

/** A reply as it is read: each stretch of text with the calls that followed it. The last has no calls. */
export function stepsOf(parts: readonly Part[]): { text: string; runs: ShownRun[] }[] {
  let step = { own: [] as Part[], runs: [] as ShownRun[] };
  const steps = [step];
  const byId = new Map<string, ShownRun>();
  for (const part of parts) {
    const run = "id" in part ? byId.get(part.id) : undefined;
    if (part.type === "tool_call") {
      const called = { id: part.id, name: part.name, arguments: part.arguments };
      byId.set(part.id, called);
      step.runs.push(called);
    } else if (part.type === "tool_result") {
      // An import may hold a result whose call it lacks.
      if (run && !run.outcome) run.outcome = part;
      else step.runs.push({ id: part.id, name: "", arguments: {}, outcome: part });
    } else if (run && part.type === "approval") run.asked = true;
    else if (run && part.type === "decision") run.approved = part.approved;
    else {
      if (part.type === "text" && step.runs.length > 0) steps.push((step = { own: [], runs: [] }));
      step.own.push(part);
    }
  }
  if (step.runs.some(({ asked, approved, outcome }) => asked && approved === undefined && !outcome))
    for (const run of step.runs) run.held = true;
  if (step.runs.length > 0) steps.push({ own: [], runs: [] });
  return steps.map(({ own, runs }) => ({ text: visibleText(own), runs }));
}
