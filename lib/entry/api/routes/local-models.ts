import { z } from "@hono/zod-openapi";
import { routesUnder } from "@/lib/entry/api/declare-route";
import {
  addLocalModel,
  addModelInput,
  listLocalModels,
  localModelSchema,
  offer,
  offerSchema,
  removeLocalModel,
  requireLocalModel,
} from "@/lib/models/providers/local-models";
import { pageOfList } from "@/lib/platform/storage/page";
import { answers, createRouter, failures, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const nameParameter = z.object({ name: z.string().max(200) });

const route = routesUnder("Installation");

export const localModelRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/local-models",
      operationId: "listLocalModels",
      summary: "List the built-in engine's models, and suggestions (admin)",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: answers("A page of this instance's models.", pageSchema(localModelSchema).extend(offerSchema.shape)),
    }),
    async (context) => {
      const models = await listLocalModels(context.var.actor);
      return context.json({ ...pageOfList(models, context.req.valid("query")), ...offer() }, 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/local-models",
      operationId: "addLocalModel",
      summary: "Download a model, resume that, or add a file (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(addModelInput) },
      responses: {
        202: json("The model. Read it again until it is ready or has failed.", localModelSchema),
        ...failures,
      },
    }),
    async (context) => context.json(await addLocalModel(context.var.actor, context.req.valid("json")), 202),
  )
  .openapi(
    route({
      method: "get",
      path: "/local-models/{name}",
      operationId: "getLocalModel",
      summary: "Read a model, or its download's progress (admin)",
      scope: "full",
      request: { params: nameParameter },
      responses: answers("The model.", localModelSchema),
    }),
    async (context) => context.json(await requireLocalModel(context.var.actor, context.req.valid("param").name), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/local-models/{name}",
      operationId: "removeLocalModel",
      summary: "Remove a model, or cancel its download (admin)",
      scope: "full",
      audit: "deletion.made",
      request: { params: nameParameter },
      responses: noContent("It is removed. A file that was added from the disk stays there."),
    }),
    async (context) => {
      await removeLocalModel(context.var.actor, context.req.valid("param").name);
      return context.body(null, 204);
    },
  );
