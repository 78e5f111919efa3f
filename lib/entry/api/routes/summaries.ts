import { z } from "@hono/zod-openapi";
import { backlogSchema, cancelBacklog, readBacklog, startBacklog } from "@/lib/chat/background/summary-backlog";
import { editSummary, requireSummary, skippedSchema, summaryText } from "@/lib/conversations/summaries";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { createRouter, failures, idParameter, json, jsonBody, noContent } from "../router";

const params = idParameter;
const summarySchema = z
  .object({
    text: z.string(),
    edited: z.boolean(),
    messageId: z.string().describe("The last message that it stands for."),
    messages: z.number().describe("How many messages it stands for."),
    skipped: skippedSchema.optional(),
  })
  .meta({ id: "Summary" });
const summary = { 200: json("The summary.", summarySchema), ...failures };

const route = routesUnder("History");

export const summaryRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/conversations/{id}/summary",
      operationId: "getSummary",
      summary: "Read the summary of the current branch",
      scope: "history:read",
      request: { params },
      responses: summary,
    }),
    async ({ var: { actor }, req, json }) => json(await requireSummary(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/conversations/{id}/summary",
      operationId: "editSummary",
      summary: "Replace its text",
      scope: "history:write",
      audit: "summary.edited",
      request: {
        params,
        body: jsonBody(
          z.strictObject({
            text: summaryText,
            messageId: z.string().max(100).optional().describe("That of the summary which was read."),
          }),
        ),
      },
      responses: summary,
    }),
    async ({ var: { actor }, req, json }) => {
      const { text, messageId } = req.valid("json");
      return json(await editSummary(actor, req.valid("param").id, text, messageId), 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/conversations/{id}/summary/backlog",
      operationId: "getSummaryBacklog",
      summary: "See what it would take to summarize the messages that the summary skipped",
      scope: "history:read",
      request: { params },
      responses: { 200: json("An estimate, or the progress.", backlogSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await readBacklog(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations/{id}/summary/backlog",
      operationId: "summarizeBacklog",
      summary: "Summarize them, in the background",
      scope: "full",
      audit: null,
      request: { params },
      responses: noContent("It has begun."),
    }),
    async ({ var: { actor, requestId }, req, body }) => {
      await startBacklog(actor, req.valid("param").id, requestId);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/conversations/{id}/summary/backlog",
      operationId: "cancelSummaryBacklog",
      summary: "Stop that, and keep what has been read",
      scope: "full",
      audit: null,
      request: { params },
      responses: noContent("It is stopped."),
    }),
    async ({ var: { actor }, req, body }) => {
      await cancelBacklog(actor, req.valid("param").id);
      return body(null, 204);
    },
  );
