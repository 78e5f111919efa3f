import { z } from "@hono/zod-openapi";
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
  operation,
  pageQueryOf,
  pageSchema,
} from "../router";

const one = { params: idParameter };

export const workspaceRoutes = createRouter()
  .openapi(
    {
      ...operation("get", "/workspaces", "listWorkspaces", "List the caller's workspaces, and for an admin all"),
      request: { query: pageQueryOf(1000) },
      responses: answers("A page.", pageSchema(workspaceSchema)),
    },
    async ({ var: { actor }, req, json }) => json(pageOfList(await listWorkspaces(actor), req.valid("query")), 200),
  )
  .openapi(
    {
      ...operation("post", "/workspaces", "createWorkspace", "Add a workspace, with the caller in it"),
      request: { body: jsonBody(workspaceInput) },
      responses: { 201: json("The workspace.", workspaceSchema), ...failures },
    },
    async ({ var: { actor }, req, json }) => json(await createWorkspace(actor, req.valid("json")), 201),
  )
  .openapi(
    {
      ...operation("patch", "/workspaces/{id}", "changeWorkspace", "Set a workspace's name, models, tools and budget"),
      request: { ...one, body: jsonBody(workspaceInput.partial()) },
      responses: answers("The workspace.", workspaceSchema),
    },
    async ({ var: { actor }, req, json }) =>
      json(await changeWorkspace(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    {
      ...operation(
        "delete",
        "/workspaces/{id}",
        "deleteWorkspace",
        "Delete a workspace with all that anybody has in it",
      ),
      request: one,
      responses: noContent("It is deleted."),
    },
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
    {
      ...operation(method, "/workspaces/{id}/members/{userId}", id, summary),
      request: { params: idParameter.extend({ userId: z.string().max(200) }) },
      responses: noContent("It is done."),
    },
    async ({ var: { actor }, req, body }) => {
      await change(actor, req.valid("param").id, req.valid("param").userId);
      return body(null, 204);
    },
  );
