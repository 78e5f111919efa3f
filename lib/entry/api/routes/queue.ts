import { z } from "@hono/zod-openapi";
import { createId } from "@/lib/base/create-id";
import { fileIdsSchema, optionalText } from "@/lib/chat/generate-input";
import { changeQueued, listQueue, queueMessage, sendQueuedNow, withdrawQueued } from "@/lib/chat/queue/queue";
import { queuedMessageSchema } from "@/lib/conversations/queued-messages";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { modelName } from "@/lib/models/providers/provider-input";
import { createRouter, failures, idParameter, json, jsonBody, pageSchema } from "../router";

const QUEUE = "/conversations/{id}/queue";
const QUEUED = `${QUEUE}/{messageId}`;
const params = idParameter.extend({ messageId: z.string().max(200) });
const queueInput = z.strictObject({ content: optionalText, fileIds: fileIdsSchema, model: modelName.optional() });
const queueChanges = z.strictObject({ content: optionalText.optional(), paused: z.boolean().optional() });

const route = routesUnder("History");

export const queueRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: QUEUE,
      operationId: "queueMessage",
      summary: "Queue a message, to be sent when the reply under way is complete",
      description: "With no reply under way it is sent at once. If that reply is stopped or fails, it is paused.",
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: { params: idParameter, body: jsonBody(queueInput) },
      responses: { 202: json("The queued message.", queuedMessageSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { content: text, fileIds, model } = req.valid("json");
      const turn = { text, fileIds, models: model ? [model] : undefined };
      return json(await queueMessage(actor, req.valid("param").id, createId(), turn), 202);
    },
  )
  .openapi(
    route({
      method: "get",
      path: QUEUE,
      operationId: "listQueuedMessages",
      summary: "List the queued messages, the next one first",
      scope: "history:read",
      request: { params: idParameter },
      responses: { 200: json("All of them.", pageSchema(queuedMessageSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json({ items: await listQueue(actor, req.valid("param").id), nextCursor: null }, 200),
  )
  .openapi(
    route({
      method: "patch",
      path: QUEUED,
      operationId: "changeQueuedMessage",
      summary: "Edit, pause or resume a queued message",
      scope: ["history:write", "generate"],
      audit: null,
      request: { params, body: jsonBody(queueChanges) },
      responses: { 200: json("The queued message.", queuedMessageSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { id, messageId } = req.valid("param");
      return json(await changeQueued(actor, id, messageId, req.valid("json")), 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: `${QUEUED}/send`,
      operationId: "sendQueuedMessage",
      summary: "Stop the reply under way, and send a queued message next",
      scope: ["history:write", "generate"],
      audit: null,
      request: { params },
      responses: { 202: json("The queued message.", queuedMessageSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { id, messageId } = req.valid("param");
      return json(await sendQueuedNow(actor, id, messageId), 202);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: QUEUED,
      operationId: "withdrawQueuedMessage",
      summary: "Withdraw a queued message",
      scope: "history:write",
      audit: null,
      request: { params },
      responses: { 204: { description: "It will not be sent." }, ...failures },
    }),
    async ({ var: { actor }, req, body }) => {
      const { id, messageId } = req.valid("param");
      await withdrawQueued(actor, id, messageId);
      return body(null, 204);
    },
  );
