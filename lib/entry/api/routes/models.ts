import { z } from "@hono/zod-openapi";
import { failureSchema } from "@/lib/base/message/reply-schemas";
import { modelChoice } from "@/lib/chat/model-choice";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { correctionChanges, correctModels, MAX_CORRECTED_MODELS } from "@/lib/models/knowledge/corrections";
import { listManagedModels, managedModelSchema, offeredModelSchema } from "@/lib/models/providers/catalog";
import { modelName } from "@/lib/models/providers/provider-input";
import { pageOfList } from "@/lib/platform/storage/page";
import { createRouter, failures, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const ids = z.array(z.string());
const modelId = modelName.regex(/^[^/]+\/./, "Write it as provider/model");

const route = routesUnder("Installation");

export const modelRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/models",
      operationId: "listModels",
      summary: "List the models that the caller may use",
      scope: "any",
      request: { query: pageQueryOf(1000) },
      responses: {
        200: json(
          "A page, and why any provider is missing from it.",
          pageSchema(offeredModelSchema).extend({
            problems: z.array(failureSchema),
            canPull: z.boolean().describe("Whether an Ollama answers."),
            preferred: z.boolean().describe("Whether the default is the caller's own, or the default persona's."),
            allowed: ids.nullable().describe("The workspace's allowlist, where an entry may end in *. Null: all."),
            favorites: ids.describe("The caller's favoriteModels."),
            recent: ids.describe("The models of the caller's latest conversations."),
          }),
        ),
        ...failures,
      },
    }),
    async (context) => {
      const { models, ...rest } = await modelChoice(context.var.actor);
      return context.json({ ...pageOfList(models, context.req.valid("query")), ...rest }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/models/settings",
      operationId: "listModelSettings",
      summary: "List all models, hidden ones too, with their corrections (admin)",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: { 200: json("A page.", pageSchema(managedModelSchema)), ...failures },
    }),
    async (context) =>
      context.json(pageOfList(await listManagedModels(context.var.actor), context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/models/settings",
      operationId: "changeModelSettings",
      summary: "Hide, rename or correct models; null removes a correction (admin)",
      scope: "full",
      audit: "settings.changed",
      request: {
        body: jsonBody(correctionChanges.extend({ models: z.array(modelId).min(1).max(MAX_CORRECTED_MODELS) })),
      },
      responses: noContent("They are changed."),
    }),
    async (context) => {
      const { models, ...changes } = context.req.valid("json");
      await correctModels(context.var.actor, models, changes);
      return context.body(null, 204);
    },
  );
