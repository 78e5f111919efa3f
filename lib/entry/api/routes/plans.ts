import { z } from "@hono/zod-openapi";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { draftInput, draftPlan, draftSchema } from "@/lib/features/plans/draft-plan";
import { readRecord } from "@/lib/features/plans/record";
import { recordSchema } from "@/lib/features/plans/record-schema";
import { retryPlan } from "@/lib/features/plans/retry-plan";
import { download, streamOf } from "../download";
import { largeJson } from "../large-json";
import { withCallTimeout } from "../plain-call";
import { createRouter, failures, flag, idParameter, json, jsonBody } from "../router";
import { accepted, whereToAsk } from "./tasks";

const request = { params: idParameter };
const retryQuery = z.object({
  latest: flag.describe("Runs the newest version of the plan. Work is kept up to the first step that has changed."),
});
const responses = { 200: json("The record, as far as it has come.", recordSchema), ...failures };

const route = routesUnder("Tasks");

export const planRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/plans/draft",
      operationId: "draftPlan",
      summary: "Have a model draft a plan for a goal",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(draftInput) },
      responses: { 200: json("The draft.", draftSchema), ...failures },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const input = context.req.valid("json");
      return context.json(await withCallTimeout(context, (signal) => draftPlan(actor, input, requestId, signal)), 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/tasks/{id}/record",
      operationId: "getRecord",
      summary: "Read a plan's steps, rounds and sub-plans",
      scope: "generate",
      request,
      responses,
    }),
    async (context) => largeJson(context, await readRecord(context.var.actor, context.req.valid("param").id)),
  )
  .openapi(
    route({
      method: "get",
      path: "/tasks/{id}/export",
      operationId: "exportRecord",
      summary: "Download a plan's record",
      scope: "generate",
      audit: "export.downloaded",
      request,
      responses,
    }),
    async ({ var: { actor, requestId }, req }) => {
      const record = await readRecord(actor, req.valid("param").id);
      return download({
        name: `plan-${record.id}.json`,
        mediaType: "application/json",
        body: streamOf(expandBlobs(actor, [JSON.stringify(record, null, 2), "\n"]), requestId),
      }) as never;
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/tasks/{id}/retry",
      operationId: "retryPlan",
      summary: "Run a failed plan again from the step that failed, as a new task",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { ...request, query: retryQuery },
      responses: { 202: accepted, ...failures },
    }),
    async ({ var: { actor, requestId, claim }, req, json }) => {
      const task = await retryPlan(actor, req.valid("param").id, {
        requestId,
        givenId: claim?.workId,
        ...req.valid("query"),
      });
      return json(task, 202, whereToAsk(task));
    },
  );
