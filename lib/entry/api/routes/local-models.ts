import { z } from "@hono/zod-openapi";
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
import {
  answers,
  createRouter,
  failures,
  json,
  jsonBody,
  noContent,
  operation,
  pageQueryOf,
  pageSchema,
} from "../router";

const nameParameter = z.object({ name: z.string().max(200) });

export const localModelRoutes = createRouter()
  .openapi(
    {
      ...operation(
        "get",
        "/local-models",
        "listLocalModels",
        "List the built-in engine's models, and suggestions (admin)",
      ),
      request: { query: pageQueryOf(1000) },
      responses: answers("A page of this instance's models.", pageSchema(localModelSchema).extend(offerSchema.shape)),
    },
    async (context) => {
      const models = await listLocalModels(context.var.actor);
      return context.json({ ...pageOfList(models, context.req.valid("query")), ...offer() }, 200);
    },
  )
  .openapi(
    {
      ...operation("post", "/local-models", "addLocalModel", "Download a model, resume that, or add a file (admin)"),
      request: { body: jsonBody(addModelInput) },
      responses: {
        202: json("The model. Read it again until it is ready or has failed.", localModelSchema),
        ...failures,
      },
    },
    async (context) => context.json(await addLocalModel(context.var.actor, context.req.valid("json")), 202),
  )
  .openapi(
    {
      ...operation("get", "/local-models/{name}", "getLocalModel", "Read a model, or its download's progress (admin)"),
      request: { params: nameParameter },
      responses: answers("The model.", localModelSchema),
    },
    async (context) => context.json(await requireLocalModel(context.var.actor, context.req.valid("param").name), 200),
  )
  .openapi(
    {
      ...operation(
        "delete",
        "/local-models/{name}",
        "removeLocalModel",
        "Remove a model, or cancel its download (admin)",
      ),
      request: { params: nameParameter },
      responses: noContent("It is removed. A file that was added from the disk stays there."),
    },
    async (context) => {
      await removeLocalModel(context.var.actor, context.req.valid("param").name);
      return context.body(null, 204);
    },
  );
