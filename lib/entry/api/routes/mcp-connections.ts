import { z } from "@hono/zod-openapi";
import { address, settings } from "@/lib/base/config/settings";
import { toFile } from "@/lib/content/files/files";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { listConnections } from "@/lib/steering/tools/mcp/connections";
import {
  addResource,
  fillPrompt,
  listResources,
  promptInput,
  resourceInput,
} from "@/lib/steering/tools/mcp/prompts-and-resources";
import { beginSignIn, connectInput, disconnect } from "@/lib/steering/tools/mcp/sign-in/connect";
import { createRouter, failures, json, jsonBody, pageQueryOf, pageSchema } from "../router";
import { fileSchema } from "./files";

const described = { name: z.string(), description: z.string() };

const connectionSchema = z
  .object({
    name: z.string(),
    status: z
      .enum(["connected", "expired", "signed-out", "shared", "connecting", "unavailable"])
      .describe("A shared server works without a sign-in."),
    canSignIn: z.boolean(),
    problem: z.string().nullable().describe("Why your last sign-in failed."),
    tools: z.array(z.string()),
    prompts: z.array(
      z.object({
        ...described,
        title: z.string(),
        arguments: z.array(z.object({ ...described, required: z.boolean() })),
      }),
    ),
    hasResources: z.boolean(),
  })
  .meta({ id: "McpConnection" });

const resourceSchema = z
  .object({
    ...described,
    uri: z.string(),
    isTemplate: z.boolean().describe("The URI has parts in braces, which are to be filled in."),
  })
  .meta({ id: "McpResource" });

const filledSchema = z.object({
  text: z.string(),
  examples: z.array(z.object({ user: z.string(), assistant: z.string() })).describe("The exchanges before the text."),
});

const params = z.object({ name: z.string().max(200) });

const route = routesUnder("Tools");

export const mcpConnectionRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/mcp-connections",
      operationId: "listMcpConnections",
      summary: "List the MCP servers that you can use, with their prompts and your sign-in",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: { 200: json("A page.", pageSchema(connectionSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listConnections(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/mcp-connections/{name}/sign-in",
      operationId: "signInToMcpServer",
      summary: "Begin to sign in to an MCP server",
      scope: "full",
      audit: null,
      request: { params, body: jsonBody(connectInput) },
      responses: {
        200: json(
          "Open it within 15 minutes, in a browser that is signed in to Parlor as the same user.",
          z.object({ url: z.string() }),
        ),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) => {
      // The Origin header has been checked for a browser's sign-in, but not for a key.
      const origin = (!actor.via?.keyId && req.header("origin")) || address(settings());
      const back = { origin, returnTo: req.valid("json").returnTo };
      return json({ url: await beginSignIn(actor, req.valid("param").name, back, req.raw.signal) }, 200);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/mcp-connections/{name}/sign-in",
      operationId: "signOutOfMcpServer",
      summary: "Disconnect from an MCP server",
      scope: "full",
      audit: "sign-in.disconnected",
      request: { params },
      responses: {
        200: json(
          "Your tokens are deleted.",
          z.object({ revoked: z.boolean().describe("Whether the service confirmed that they no longer work.") }),
        ),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) => json({ revoked: await disconnect(actor, req.valid("param").name) }, 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/mcp-connections/{name}/prompt",
      operationId: "fillMcpPrompt",
      summary: "Fill in a prompt of an MCP server",
      scope: "full",
      audit: null,
      request: { params, body: jsonBody(promptInput) },
      responses: { 200: json("The prompt as a message.", filledSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await fillPrompt(actor, req.valid("param").name, req.valid("json"), req.raw.signal), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/mcp-connections/{name}/resources",
      operationId: "listMcpResources",
      summary: "List the resources of an MCP server",
      scope: "full",
      request: {
        params,
        query: pageQueryOf(1000).extend({ q: z.string().max(200).default("").describe("Part of a name or URI.") }),
      },
      responses: { 200: json("A page.", pageSchema(resourceSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { q: wanted, ...page } = req.valid("query");
      return json(pageOfList(await listResources(actor, req.valid("param").name, wanted, req.raw.signal), page), 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/mcp-connections/{name}/files",
      operationId: "addMcpResource",
      summary: "Read a resource of an MCP server into a file, to attach it",
      scope: "full",
      audit: null,
      request: { params, body: jsonBody(resourceInput) },
      responses: { 201: json("The file.", fileSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(toFile(await addResource(actor, req.valid("param").name, req.valid("json"), req.raw.signal)), 201),
  );
