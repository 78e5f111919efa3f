import { z } from "@hono/zod-openapi";
import { pascalCase } from "@/lib/base/text/pascal-case";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { analysisSchema } from "@/lib/features/extraction/analysis";
import { planResultSchema } from "@/lib/features/plans/execution";
import { submitTask } from "@/lib/features/task-types/submit-task";
import { taskInput, taskTypeNames } from "@/lib/features/task-types/task-types";
import { listTasks, readTask, type Task, taskFilter, taskSchema } from "@/lib/features/tasks/task-status";
import { cancelTask, readResult } from "@/lib/features/tasks/tasks";
import { replySchema } from "@/lib/runs/reply";
import { resultSchema } from "../extraction-schemas";
import { largeJson } from "../large-json";
import { createRouter, failures, idParameter, json, jsonBody, pageQuery, pageSchema } from "../router";

const one = { params: idParameter };
const retryAfter = {
  "Retry-After": { description: "Seconds until it is worth asking again.", schema: { type: "integer" as const } },
};
const found = { ...json("The task.", taskSchema), headers: retryAfter };
export const accepted = {
  ...found,
  headers: { ...retryAfter, Location: { description: "Its status.", schema: { type: "string" as const } } },
};

const resultOf = <Type extends string, Result extends z.ZodType>(type: Type, result: Result) =>
  z.object({ taskId: z.string(), type: z.literal(type), result }).meta({ id: `${pascalCase(type)}TaskResult` });
const taskResult = z
  .discriminatedUnion("type", [
    resultOf("generate", replySchema),
    resultOf("extract", resultSchema),
    resultOf("analyze", analysisSchema),
    resultOf("plan", planResultSchema),
  ])
  .meta({ id: "TaskResult" });

const retryAfterHeader = ({ retryAfter }: Task): Record<string, string> =>
  retryAfter ? { "retry-after": String(retryAfter) } : {};

export const whereToAsk = (task: Task): Record<string, string> => ({
  "retry-after": "1",
  ...retryAfterHeader(task),
  location: `/api/v1/tasks/${task.taskId}/status`,
});

const route = routesUnder("Tasks");

export const taskRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/tasks",
      operationId: "submitTask",
      summary: "Submit long work",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(taskInput) },
      responses: { 202: accepted, ...failures },
    }),
    async ({ var: { actor, requestId, claim }, req, json }) => {
      const task = await submitTask(actor, req.valid("json"), requestId, claim?.workId);
      return json(task, 202, whereToAsk(task));
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/tasks",
      operationId: "listTasks",
      summary: "List tasks, newest first",
      scope: "generate",
      request: { query: pageQuery.extend({ ...taskFilter.shape, type: z.enum(taskTypeNames).optional() }) },
      responses: { 200: json("A page.", pageSchema(taskSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await listTasks(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/tasks/{id}/status",
      operationId: "getTaskStatus",
      summary: "Read a task's status and progress",
      scope: "generate",
      request: one,
      responses: { 200: found, ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const task = await readTask(actor, req.valid("param").id);
      return json(task, 200, retryAfterHeader(task));
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/tasks/{id}/result",
      operationId: "getTaskResult",
      summary: "Read a task's result",
      description: "409 until the task has completed, and 410 once 72 hours have passed.",
      scope: "generate",
      request: one,
      responses: { 200: json("The result.", taskResult), ...failures },
    }),
    async (context) => largeJson(context, await readResult(context.var.actor, context.req.valid("param").id)) as never,
  )
  .openapi(
    route({
      method: "delete",
      path: "/tasks/{id}",
      operationId: "cancelTask",
      summary: "Cancel a task",
      description: "409 if it has ended.",
      scope: "generate",
      audit: null,
      request: one,
      responses: { 200: json("The task.", taskSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await cancelTask(actor, req.valid("param").id), 200),
  );
