import { z } from "@hono/zod-openapi";
import { failureSchema } from "@/lib/base/message/reply-schemas";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { testConnection } from "@/lib/models/providers/connection-test";
import { findNearbyServers, nearbyServerSchema } from "@/lib/models/providers/nearby-servers";
import { modelName, providerInput } from "@/lib/models/providers/provider-input";
import { listProviders, summarize } from "@/lib/models/providers/provider-summary";
import { removeProvider, saveProvider } from "@/lib/models/providers/providers";
import { preparePull } from "@/lib/models/providers/pull-model";
import { pageOfList } from "@/lib/platform/storage/page";
import { progressStream } from "../progress-stream";
import {
  createRouter,
  events,
  failures,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQuery,
  pageSchema,
} from "../router";

const providerSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    preset: z.string(),
    source: z.enum(["settings", "environment", "found"]),
    baseUrl: z.string(),
    hasKey: z.boolean(),
    headerNames: z.array(z.string()),
    defaultModel: z.string().nullable(),
    contextSize: z.number().nullable(),
    models: z.array(z.string()),
    problem: failureSchema.nullable(),
  })
  .meta({ id: "Provider" });

const providerBody = jsonBody(providerInput.omit({ id: true }));
const providerParameter = z.object({ id: providerInput.shape.id });

const route = routesUnder("Installation");

export const providerRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/providers",
      operationId: "listProviders",
      summary: "List providers (admin)",
      scope: "full",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(providerSchema)), ...failures },
    }),
    async (context) =>
      context.json(pageOfList(await listProviders(context.var.actor), context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/nearby-servers",
      operationId: "listNearbyServers",
      summary: "List the model servers that run on this machine (admin)",
      scope: "full",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(nearbyServerSchema)), ...failures },
    }),
    async (context) =>
      context.json(pageOfList(await findNearbyServers(context.var.actor), context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/providers/{id}",
      operationId: "saveProvider",
      summary: "Add or change a provider (admin)",
      scope: "full",
      audit: "settings.changed",
      auditsAnyId: true,
      request: { params: providerParameter, body: providerBody },
      responses: { 200: json("The provider.", providerSchema), ...failures },
    }),
    async (context) =>
      context.json(
        await summarize(
          await saveProvider(context.var.actor, { ...context.req.valid("json"), ...context.req.valid("param") }),
        ),
        200,
      ),
  )
  .openapi(
    route({
      method: "delete",
      path: "/providers/{id}",
      operationId: "removeProvider",
      summary: "Remove a provider (admin)",
      scope: "full",
      audit: "deletion.made",
      auditsAnyId: true,
      request: { params: idParameter },
      responses: noContent("It is removed."),
    }),
    async (context) => {
      await removeProvider(context.var.actor, context.req.valid("param").id);
      return context.body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/providers/{id}/test",
      operationId: "testProvider",
      summary: "Try a provider without saving it (admin)",
      scope: "full",
      audit: null,
      request: { params: providerParameter, body: providerBody },
      responses: {
        200: json(
          "What was found.",
          z.object({ ok: z.boolean(), cause: z.string().nullable(), message: z.string(), models: z.array(z.string()) }),
        ),
        ...failures,
      },
    }),
    async (context) =>
      context.json(
        await testConnection(context.var.actor, { ...context.req.valid("json"), ...context.req.valid("param") }),
        200,
      ),
  )
  .openapi(
    route({
      method: "post",
      path: "/providers/{id}/pull",
      operationId: "pullModel",
      summary: "Download a model into Ollama (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { params: idParameter, body: jsonBody(z.strictObject({ model: modelName })) },
      responses: {
        200: events("progress {status, completed, total}, then done or error. Closing the stream cancels."),
        ...failures,
      },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const pull = await preparePull(actor, context.req.valid("param").id, context.req.valid("json").model);
      return progressStream(context.req.raw.signal, requestId, pull);
    },
  );
