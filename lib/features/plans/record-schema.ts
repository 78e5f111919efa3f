import { z } from "zod";
import { failureSchema, outcomeShape, toolCallSchema, toolOutcomeShape } from "@/lib/base/message/reply-schemas";
import { taskStatus } from "@/lib/features/tasks/task-status";

const moment = z.iso.datetime().nullable();
const usage = outcomeShape.usage;

const round = z.object({
  runId: z.string(),
  request: z.number().describe("Its place among the requests of that run, from 0."),
  startedAt: z.iso.datetime(),
  durationMs: z.number().nullable().describe("The model's time. The tools begin after it, side by side."),
  usage,
  reasoning: z.string(),
  text: z.string(),
  error: failureSchema.nullable(),
  toolCalls: z.array(
    z.object({
      ...toolCallSchema.shape,
      ...toolOutcomeShape,
      executionId: z.string().optional().describe("The sub-plan that it started."),
    }),
  ),
});

const step = z.object({
  name: z.string(),
  status: z.enum(["pending", "processing", "waiting", "completed", "failed", "cancelled"]),
  reused: z.boolean().describe("It had finished in the execution that this one retries, and cost nothing here."),
  runId: z.string().nullable().describe("Its last run. One that was interrupted has the earlier rounds."),
  model: z.string().nullable(),
  startedAt: moment,
  completedAt: moment,
  usage,
  output: z.string().nullable(),
  warnings: outcomeShape.warnings,
  error: failureSchema.nullable(),
  rounds: z.array(round),
});

const execution = z
  .object({
    id: z.string().describe("That of its task."),
    planId: z.string(),
    name: z.string(),
    version: z.number(),
    parameters: z.record(z.string(), z.string()),
    status: taskStatus,
    parentId: z.string().nullable(),
    rootId: z.string(),
    call: z.object({ runId: z.string(), toolCallId: z.string() }).nullable().describe("The tool call that started it."),
    retryOf: z.string().nullable(),
    retriedAs: z.string().nullable().describe("The task that retries it. There can be only one."),
    startedAt: moment,
    completedAt: moment,
    usage,
    error: failureSchema.nullable(),
    steps: z.array(step),
  })
  .meta({ id: "Execution", description: "Each usage includes all that is below it." });

export const recordSchema = z
  .object({ ...execution.shape, subPlans: z.array(execution).describe("Of every depth.") })
  .meta({ id: "ExecutionRecord" });

export type PlanRecord = z.infer<typeof recordSchema>;
export type ExecutionRecord = z.infer<typeof execution>;
export type StepRecord = z.infer<typeof step>;
export type RoundRecord = z.infer<typeof round>;
