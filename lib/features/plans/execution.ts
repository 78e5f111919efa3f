import { inArray } from "drizzle-orm";
import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Outcome, Usage, Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { totalUsage, visibleText } from "@/lib/base/message/parts";
import { outcomeShape } from "@/lib/base/message/reply-schemas";
import { endUser } from "@/lib/chat/generate-input";
import { valueText } from "@/lib/conversations/templates/render";
import type { Values } from "@/lib/conversations/templates/syntax";
import { valuesSchema } from "@/lib/conversations/templates/template";
import { treeOf } from "@/lib/features/tasks/task-runs";
import { database } from "@/lib/platform/storage/database";
import { runnerSlot } from "@/lib/runs/run";
import type { Plan } from "./plan";

export const planTaskInput = z
  .strictObject({
    planId: z.string().min(1).max(100).describe("An id or a name."),
    parameters: valuesSchema.optional(),
    user: endUser,
  })
  .meta({ id: "PlanRequest" });

export const planResultSchema = z
  .object({
    planId: z.string(),
    version: z.number(),
    output: z.string().describe("That of the last step."),
    data: z.unknown().optional().describe("The same, parsed, if that step has a schema."),
    outputs: z.record(z.string(), z.string()).describe("By the name of each step."),
    usage: outcomeShape.usage,
    warnings: outcomeShape.warnings.optional().describe("Those of its steps, such as OUTPUT_CUT_OFF."),
  })
  .meta({ id: "PlanResult" });

export type PlanResult = z.infer<typeof planResultSchema>;

/** The tool calls of one step that a retry makes again. */
export interface Redo {
  /** The run in which the model first made the calls. */
  runId: string;
  /** The index, among that run's requests, of the one whose reply made the calls. */
  request: number;
  /** `executionId` is the task of the sub-plan that the call started, if any. */
  calls: { id: string; executionId?: string }[];
}

/**
 * The stored state of a plan's task. Progress is not part of it, but is read from the task's runs. Rows from released
 * versions must stay readable, so only add optional fields.
 */
export interface Execution {
  planId: string;
  version: number;
  /** A copy of the plan at `version`, so that later edits do not affect this execution. */
  plan: Plan;
  parameters: Record<string, string>;
  /** In a retry: the run id of each step that had finished, by step name. These steps do not run again. */
  reused?: Record<string, string>;
  /** In a retry: the run id of each step that had begun but not finished, by step name. */
  resumed?: Record<string, string>;
  /** In a retry: the tool calls to repeat, by step name. A resumed step's other calls are not made again. */
  redone?: Record<string, Redo | undefined>;
  /** The id of the task that this one retries. */
  retryOf?: string;
  /** The id of the task that retries this one. There can be only one. */
  retriedAs?: string;
  /** For a sub-plan: the chain of plans that called it, outermost first. */
  above?: { planId: string; name: string }[];
  /** For a sub-plan: whether its caller can wait for a tool approval. Absent means true. */
  canWait?: boolean;
  /** For a sub-plan: the lowest token limit among the plans that called it. */
  tokenLimit?: number;
  /** The caller's end user. */
  user?: string;
}

/** Looks up a step's entry among own properties only, because a step may be named "constructor". */
export const ofStep = <Value>(bySteps: Record<string, Value> | undefined, name: string | null): Value | undefined =>
  bySteps && name !== null && Object.hasOwn(bySteps, name) ? bySteps[name] : undefined;

/** Validates the given parameter values, fills in defaults, and returns all of them as text. */
export function readParameters({ name: plan, parameters }: Plan, given: Values = {}): Record<string, string> {
  const stray = Object.keys(given).find((key) => !parameters.some(({ name }) => name === key));
  const known = parameters.map(({ name }) => name).join(", ") || "none";
  if (stray) throw new ParlorError("INVALID_PARAMETER", `parameters: "${plan}" has no "${stray}". It has: ${known}.`);
  const entries = parameters.map((parameter) => {
    const { name, required } = parameter;
    const value = Object.hasOwn(given, name) && given[name] !== "" ? given[name] : parameter.default;
    if (value === undefined && required)
      throw new ParlorError("MISSING_REQUIRED_FIELD", `parameters: Give a value for "${name}".`);
    return [name, value === undefined ? "" : valueText(parameter, value)];
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

/**
 * A step's output: the text after the last tool result, or all text if there is none after it. Earlier text, such as
 * "Let me look that up", is of no use to the next step.
 */
export function outputOf(parts: Part[]): string {
  const last = parts.slice(parts.findLastIndex(({ type }) => type === "tool_result") + 1);
  return visibleText(last).trim() || visibleText(parts).trim();
}

const CUT_OFF = {
  code: "OUTPUT_CUT_OFF",
  message: "The reply reached its limit of tokens, and was passed on cut off.",
};
const EMPTY = { code: "OUTPUT_EMPTY", message: "The model said nothing, and that was passed on." };

export function warningsOf(outcome: Outcome | null | undefined, output: string | null): Warning[] {
  const warnings = [...(outcome?.warnings ?? [])];
  if (outcome?.finishReason === "length") warnings.push(CUT_OFF);
  else if (output === "") warnings.push(EMPTY);
  return warnings;
}

/** The steps and tokens that a task and its sub-plans have used so far. */
export async function spentBy(id: string): Promise<{ steps: number; usage: Usage }> {
  const {
    query,
    tables: { runs },
  } = database();
  const rows = await query
    .select({ id: runs.id, taskId: runs.taskId, step: runs.step, requests: runs.requests })
    .from(runs)
    .where(inArray(runs.taskId, await treeOf(id)));
  const requests = rows.flatMap(({ id, requests }) => runnerSlot.find()?.live(id)?.requests.results ?? requests ?? []);
  return {
    steps: new Set(rows.map(({ taskId, step }) => `${taskId} ${step}`)).size,
    usage: totalUsage(requests.map(({ usage }) => usage)),
  };
}
