import { z } from "@hono/zod-openapi";
import { routesUnder } from "@/lib/entry/api/declare-route";
import {
  addMember,
  changeWorkspace,
  createWorkspace,
  deleteWorkspace,
  listWorkspaces,
  removeMember,
  workspaceInput,
  workspaceSchema,
} from "@/lib/features/team/workspaces";
import { pageOfList } from "@/lib/platform/storage/page";
import {
  answers,
  createRouter,
  failures,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQueryOf,
  pageSchema,
} from "../router";

const one = { params: idParameter };

const route = routesUnder("Team");

export const workspaceRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/workspaces",
      operationId: "listWorkspaces",
      summary: "List the caller's workspaces, and for an admin all",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: answers("A page.", pageSchema(workspaceSchema)),
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listWorkspaces(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/workspaces",
      operationId: "createWorkspace",
      summary: "Add a workspace, with the caller in it",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(workspaceInput) },
      responses: { 201: json("The workspace.", workspaceSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await createWorkspace(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "patch",
      path: "/workspaces/{id}",
      operationId: "changeWorkspace",
      summary: "Set a workspace's name, models, tools and budget",
      scope: "full",
      audit: "settings.changed",
      request: { ...one, body: jsonBody(workspaceInput.partial()) },
      responses: answers("The workspace.", workspaceSchema),
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changeWorkspace(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/workspaces/{id}",
      operationId: "deleteWorkspace",
      summary: "Delete a workspace with all that anybody has in it",
      scope: "full",
      audit: "deletion.made",
      request: one,
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteWorkspace(actor, req.valid("param").id);
      return body(null, 204);
    },
  );

for (const [method, change, id, summary] of [
  ["put", addMember, "addMember", "Add a user to a workspace"],
  ["delete", removeMember, "removeMember", "Take a user out of a workspace"],
] as const)
  workspaceRoutes.openapi(
    route({
      method,
      path: "/workspaces/{id}/members/{userId}",
      operationId: id,
      summary,
      scope: "full",
      audit: "people.changed",
      request: { params: idParameter.extend({ userId: z.string().max(200) }) },
      responses: noContent("It is done."),
    }),
    async ({ var: { actor }, req, body }) => {
      await change(actor, req.valid("param").id, req.valid("param").userId);
      return body(null, 204);
    },
  );
