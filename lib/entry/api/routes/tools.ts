import { z } from "@hono/zod-openapi";
import { toolOutcomeShape } from "@/lib/base/message/reply-schemas";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { deleteHttpTool, httpToolInput, listHttpTools, saveHttpTool } from "@/lib/steering/tools/http-tools";
import { changeOnlineSetting, onlineInput } from "@/lib/steering/tools/online-settings";
import { permissionSchema, toolReference } from "@/lib/steering/tools/tool-input";
import { byHandInput, changePermission, listOnlineTools, listTools, runByHand } from "@/lib/steering/tools/tools";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const toolSchema = z
  .object({
    name: z.string(),
    description: z.string(),
    parameters: z.record(z.string(), z.unknown()).describe("A JSON Schema."),
    source: z.enum(["built-in", "plugin", "http", "mcp", "plan", "persona"]),
    server: z.string().optional(),
    permission: permissionSchema.describe("The caller's."),
    isDefault: z.boolean().describe("Whether a chat in the page has it while none are chosen."),
    runsWithUndo: z
      .boolean()
      .describe('Whether the page runs it unasked and offers Undo, although permission is "ask".'),
  })
  .meta({ id: "Tool" });

const onlineToolSchema = z
  .object({ name: z.string(), description: z.string(), enabled: z.boolean(), urls: z.record(z.string(), z.string()) })
  .meta({ id: "OnlineTool" });

const httpToolSchema = z
  .object({
    id: z.string(),
    ...httpToolInput.omit({ headers: true }).shape,
    headerNames: z.array(z.string()),
    shared: z.boolean(),
    mine: z.boolean(),
  })
  .meta({ id: "HttpTool" });

const params = z.object({ name: toolReference });
const query = pageQueryOf(1000);

const route = routesUnder("Tools");

export const toolRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/tools",
      operationId: "listTools",
      summary: "List the tools that the caller may use now",
      scope: "any",
      request: { query },
      responses: { 200: json("A page.", pageSchema(toolSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listTools(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/tools/{name}/permission",
      operationId: "setToolPermission",
      summary: "Say whether a tool asks first; null brings back its default",
      scope: "full",
      audit: "settings.changed",
      request: { params, body: jsonBody(z.strictObject({ permission: permissionSchema.nullable() })) },
      responses: noContent("It is set."),
    }),
    async ({ var: { actor }, req, body }) => {
      await changePermission(actor, req.valid("param").name, req.valid("json").permission);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/tools/{name}/run",
      operationId: "runTool",
      summary: "Run a tool with no model",
      scope: "full",
      audit: null,
      request: { params, body: jsonBody(byHandInput) },
      responses: { 200: json("Its result, or its error.", z.object(toolOutcomeShape)), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await runByHand(actor, req.valid("param").name, req.valid("json"), req.raw.signal), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/online-tools",
      operationId: "listOnlineTools",
      summary: "List the built-in tools that use the internet",
      scope: "full",
      request: { query },
      responses: { 200: json("A page.", pageSchema(onlineToolSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listOnlineTools(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/online-tools/{name}",
      operationId: "changeOnlineTool",
      summary: "Switch one on or off, or set its addresses (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { params, body: jsonBody(onlineInput) },
      responses: noContent("It is set."),
    }),
    async ({ var: { actor }, req, body }) => {
      await changeOnlineSetting(actor, req.valid("param").name, req.valid("json"));
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/http-tools",
      operationId: "listHttpTools",
      summary: "List the caller's HTTP tools",
      scope: "full",
      request: { query },
      responses: { 200: json("A page.", pageSchema(httpToolSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listHttpTools(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/http-tools",
      operationId: "addHttpTool",
      summary: "Make a tool of an HTTP request",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(httpToolInput) },
      responses: { 201: json("The tool.", httpToolSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await saveHttpTool(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "put",
      path: "/http-tools/{id}",
      operationId: "replaceHttpTool",
      summary: "Replace an HTTP tool",
      scope: "full",
      audit: "settings.changed",
      request: { params: idParameter, body: jsonBody(httpToolInput) },
      responses: { 200: json("The tool.", httpToolSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(await saveHttpTool(actor, req.valid("json"), req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/http-tools/{id}",
      operationId: "deleteHttpTool",
      summary: "Delete an HTTP tool",
      scope: "full",
      audit: "deletion.made",
      request: { params: idParameter },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteHttpTool(actor, req.valid("param").id);
      return body(null, 204);
    },
  );
