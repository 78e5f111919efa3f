import { z } from "@hono/zod-openapi";
import { deliverySchema, eventStatus, listDeliveries, resendEvent } from "@/lib/access/webhooks/deliveries";
import {
  changeWebhook,
  createWebhook,
  deleteWebhook,
  listWebhooks,
  requireWebhook,
  rotateSecret,
  webhookInput,
  webhookSchema,
} from "@/lib/access/webhooks/webhooks";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQuery, pageSchema } from "../router";

const one = { params: idParameter };
const found = { 200: json("The webhook.", webhookSchema), ...failures };
const withSecret = json(
  "The webhook, with its secret, which is shown only now.",
  webhookSchema.extend({ secret: z.string() }),
);

const route = routesUnder("Webhooks");

export const webhookRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/webhooks",
      operationId: "createWebhook",
      summary: "Register a webhook, which is sent webhook.verification",
      scope: "webhooks",
      audit: "settings.changed",
      request: { body: jsonBody(webhookInput) },
      responses: { 201: withSecret, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await createWebhook(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/webhooks",
      operationId: "listWebhooks",
      summary: "List webhooks, newest first",
      scope: "webhooks",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(webhookSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listWebhooks(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/webhooks/{id}",
      operationId: "getWebhook",
      summary: "Read a webhook",
      scope: "webhooks",
      request: one,
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => json(await requireWebhook(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/webhooks/{id}",
      operationId: "changeWebhook",
      summary: "Change a webhook's address or events",
      scope: "webhooks",
      audit: "settings.changed",
      request: { ...one, body: jsonBody(webhookInput.partial()) },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changeWebhook(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/webhooks/{id}",
      operationId: "deleteWebhook",
      summary: "Delete a webhook with its deliveries",
      scope: "webhooks",
      audit: "deletion.made",
      request: one,
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteWebhook(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/webhooks/{id}/rotate",
      operationId: "rotateWebhookSecret",
      summary: "Make a new secret; for 24 hours both sign",
      scope: "webhooks",
      audit: "settings.changed",
      request: one,
      responses: { 200: withSecret, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await rotateSecret(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/webhooks/{id}/deliveries",
      operationId: "listDeliveries",
      summary: "List each attempt and its outcome, newest first",
      scope: "webhooks",
      request: { ...one, query: pageQuery.extend({ eventStatus: eventStatus.optional() }) },
      responses: { 200: json("A page.", pageSchema(deliverySchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await listDeliveries(actor, req.valid("param").id, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/webhooks/{id}/events/{eventId}/resend",
      operationId: "resendEvent",
      summary: "Send an event again, such as a dead letter",
      scope: "webhooks",
      audit: null,
      request: { params: idParameter.extend({ eventId: z.string().max(200) }) },
      responses: { 202: json("It is on its way.", z.object({ eventId: z.string() })), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { id, eventId } = req.valid("param");
      await resendEvent(actor, id, eventId);
      return json({ eventId }, 202);
    },
  );
