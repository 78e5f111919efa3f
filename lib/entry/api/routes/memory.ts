import { z } from "@hono/zod-openapi";
import { addFact, changeFact, deleteFact, factText, listFacts, MAX_FACTS } from "@/lib/content/memory/facts";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const params = idParameter;
const factSchema = z.object({ id: z.string(), text: z.string(), createdAt: z.iso.datetime() }).meta({ id: "Fact" });
const factBody = jsonBody(z.strictObject({ text: factText }));

const route = routesUnder("History");

export const memoryRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/facts",
      operationId: "listFacts",
      summary: "List the facts that the model is told, newest first",
      scope: "history:read",
      request: { query: pageQueryOf(MAX_FACTS) },
      responses: { 200: json("A page.", pageSchema(factSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listFacts(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/facts",
      operationId: "addFact",
      summary: "Save a fact",
      scope: "history:write",
      audit: null,
      request: { body: factBody },
      responses: { 201: json("The fact.", factSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await addFact(actor, req.valid("json").text), 201),
  )
  .openapi(
    route({
      method: "patch",
      path: "/facts/{id}",
      operationId: "changeFact",
      summary: "Change a fact",
      scope: "history:write",
      audit: null,
      request: { params, body: factBody },
      responses: { 200: json("The fact.", factSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changeFact(actor, req.valid("param").id, req.valid("json").text), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/facts/{id}",
      operationId: "deleteFact",
      summary: "Delete a fact",
      scope: "history:write",
      audit: "deletion.made",
      request: { params },
      responses: noContent("It is deleted."),
    }),
    async (context) => {
      await deleteFact(context.var.actor, context.req.valid("param").id);
      return context.body(null, 204);
    },
  );
