import { z } from "@hono/zod-openapi";
import {
  changeKey,
  createKey,
  keyChanges,
  keyInput,
  keySchema,
  listKeys,
  revokeKey,
} from "@/lib/access/accounts/api-keys";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { createRouter, failures, flag, idParameter, json, jsonBody, pageQuery, pageSchema } from "../router";

const found = { 200: json("The key.", keySchema), ...failures };

const route = routesUnder("Keys");

export const keyRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/keys",
      operationId: "createKey",
      summary: "Make an API key",
      scope: "full",
      audit: "key.created",
      request: { body: jsonBody(keyInput) },
      responses: { 201: json("The key, which is shown only now.", keySchema.extend({ key: z.string() })), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await createKey(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/keys",
      operationId: "listKeys",
      summary: "List keys, newest first",
      scope: "full",
      request: { query: pageQuery.extend({ everyone: flag.describe("Everybody's. Admins only.") }) },
      responses: { 200: json("A page.", pageSchema(keySchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await listKeys(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/keys/{id}",
      operationId: "changeKey",
      summary: "Rename a key, or set its limits",
      scope: "full",
      audit: "key.changed",
      auditsAnyId: true,
      request: { params: idParameter, body: jsonBody(keyChanges) },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changeKey(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/keys/{id}",
      operationId: "revokeKey",
      summary: "Revoke a key for good",
      scope: "full",
      audit: "key.revoked",
      auditsAnyId: true,
      request: { params: idParameter },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => json(await revokeKey(actor, req.valid("param").id), 200),
  );
