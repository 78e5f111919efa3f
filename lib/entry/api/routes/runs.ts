import { z } from "@hono/zod-openapi";
import { decide, decisionInput } from "@/lib/chat/approvals";
import { routesUnder } from "@/lib/entry/api/declare-route";
import type { Owner } from "@/lib/platform/actor";
import { replyOf, replySchema } from "@/lib/runs/reply";
import { openRun, requireRun, stopRun } from "@/lib/runs/runs";
import { runEventStream } from "../event-schema";
import { largeJson } from "../large-json";
import { requestRecordSchema } from "../request-record";
import { createRouter, failures, flag, idParameter, json, jsonBody } from "../router";
import { runEvents } from "../run-events";

const runSchema = replySchema
  .extend({
    id: z.string(),
    requestId: z.string(),
    createdAt: z.iso.datetime(),
    endedAt: z.iso.datetime().nullable(),
    requests: z.array(requestRecordSchema).describe("Each request as it went to the provider."),
    user: z.string().optional(),
  })
  .meta({ id: "Run" });

async function describeRun(actor: Owner, id: string): Promise<z.infer<typeof runSchema>> {
  const feed = await openRun(actor, id);
  const { requestId, createdAt, endedAt, caller } = await requireRun(actor, id);
  return {
    id,
    ...replyOf(feed),
    requests: await feed.requests.read(),
    requestId,
    createdAt: createdAt.toISOString(),
    endedAt: endedAt?.toISOString() ?? null,
    ...caller,
  };
}

const request = { params: idParameter };
const responses = { 200: json("The run, with its text so far.", runSchema), ...failures };

const route = routesUnder("Generating");

export const runRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/runs/{id}",
      operationId: "getRun",
      summary: "Read a run",
      scope: "generate",
      request,
      responses,
    }),
    async (context) => largeJson(context, await describeRun(context.var.actor, context.req.valid("param").id)),
  )
  .openapi(
    route({
      method: "delete",
      path: "/runs/{id}",
      operationId: "stopRun",
      summary: "Stop a run and keep its text",
      scope: "generate",
      audit: null,
      request,
      responses,
    }),
    async (context) => {
      const { id } = context.req.valid("param");
      await stopRun(context.var.actor, id);
      return largeJson(context, await describeRun(context.var.actor, id));
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/runs/{id}/approvals",
      operationId: "decideOnCall",
      summary: "Approve or refuse a tool's call",
      scope: "generate",
      audit: null,
      request: { ...request, body: jsonBody(decisionInput) },
      responses,
    }),
    async (context) => {
      const { id } = context.req.valid("param");
      await decide(context.var.actor, id, context.req.valid("json"));
      return largeJson(context, await describeRun(context.var.actor, id));
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/runs/{id}/events",
      operationId: "getRunEvents",
      summary: "Follow a run, live or finished",
      scope: "generate",
      request: {
        ...request,
        query: z.object({ wholeWords: flag.describe("No chunk ends inside a word.") }),
        headers: z.object({ "last-event-id": z.string().optional() }),
      },
      responses: {
        200: runEventStream("The events after Last-Event-ID."),
        204: { description: "That id was the last event's." },
        ...failures,
      },
    }),
    async (context) =>
      runEvents(await openRun(context.var.actor, context.req.valid("param").id), context.req.raw.signal, {
        lastEventId: context.req.header("last-event-id"),
        ...context.req.valid("query"),
      }),
  );
