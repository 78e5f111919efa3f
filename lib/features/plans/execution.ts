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

/** Calls that a retry makes again, with the round in which the model made them and the sub-plans that they started. */
export interface Redo {
  runId: string;
  request: number;
  calls: { id: string; executionId?: string }[];
}

/** All that a plan's task stores. What has been done is known from its runs. Released shapes only gain optional fields. */
export interface Execution {
  planId: string;
  version: number;
  plan: Plan;
  parameters: Record<string, string>;
  /** The runs of the steps that had finished in the execution that this one retries. */
  reused?: Record<string, string>;
  /** And the runs of those that had not, whose tool calls are not made again unless `redone` lists them. */
  resumed?: Record<string, string>;
  redone?: Record<string, Redo | undefined>;
  retryOf?: string;
  retriedAs?: string;
  /** The plans above this one, from the root. */
  above?: { planId: string; name: string }[];
  /** Set for a sub-plan: whether its caller can wait for an approval, and the least limit of tokens above it. */
  canWait?: boolean;
  tokenLimit?: number;
  /** The caller's end user. */
  user?: string;
}

/** A step may be named "constructor". */
export const ofStep = <Value>(bySteps: Record<string, Value> | undefined, name: string | null): Value | undefined =>
  bySteps && name !== null && Object.hasOwn(bySteps, name) ? bySteps[name] : undefined;

/** The values as text, with defaults. */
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

/** What the model said once its tools had answered. "Let me look that up" is of no use to the next step. */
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
  return [
    ...(outcome?.warnings ?? []),
    ...(outcome?.finishReason === "length" ? [CUT_OFF] : output === "" ? [EMPTY] : []),
  ];
}

/** The steps and tokens of a task and of all below it, so far. */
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
