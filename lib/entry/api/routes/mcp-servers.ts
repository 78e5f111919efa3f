import { z } from "@hono/zod-openapi";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { addServer, changeServer, deleteServer, listServers, testServer } from "@/lib/steering/tools/mcp/saved-servers";
import { serverChanges, serverInput } from "@/lib/steering/tools/mcp/server-input";
import { createRouter, failures, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const serverSchema = z
  .object({
    name: z.string(),
    source: z.enum(["file", "settings"]),
    transport: z.enum(["stdio", "http", "sse", "websocket"]).nullable(),
    url: z.string().nullable().describe("Without its query, which may hold a key."),
    headerNames: z.array(z.string()),
    oauthClientId: z.string().nullable(),
    needsSignIn: z
      .boolean()
      .describe("Each user signs in at /mcp-connections. The fields below are as without a sign-in."),
    status: z.enum(["connecting", "ready", "disabled", "error"]).describe("As this instance sees it."),
    error: z.string().nullable(),
    protocolVersion: z.string().nullable(),
    tools: z.array(z.string()),
  })
  .meta({ id: "McpServer" });

const params = z.object({ name: z.string().max(200) });
const server = json("The server.", serverSchema);

const route = routesUnder("Tools");

export const mcpRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/mcp-servers",
      operationId: "listMcpServers",
      summary: "List the MCP servers and how they are (admin)",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: { 200: json("A page.", pageSchema(serverSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listServers(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/mcp-servers",
      operationId: "addMcpServer",
      summary: "Add an MCP server by its address (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(serverInput) },
      responses: { 201: server, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await addServer(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "patch",
      path: "/mcp-servers/{name}",
      operationId: "changeMcpServer",
      summary: "Change an MCP server, or switch it on or off (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { params, body: jsonBody(serverChanges) },
      responses: { 200: server, ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await changeServer(actor, req.valid("param").name, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/mcp-servers/{name}/test",
      operationId: "testMcpServer",
      summary: "Ask an MCP server for its tools now (admin)",
      scope: "full",
      audit: null,
      request: { params },
      responses: { 200: server, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await testServer(actor, req.valid("param").name), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/mcp-servers/{name}",
      operationId: "deleteMcpServer",
      summary: "Delete an MCP server (admin)",
      scope: "full",
      audit: "deletion.made",
      request: { params },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteServer(actor, req.valid("param").name);
      return body(null, 204);
    },
  );
