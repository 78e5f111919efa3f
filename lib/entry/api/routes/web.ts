import { z } from "@hono/zod-openapi";
import { toFile } from "@/lib/content/files/files";
import { addPage, pageInput } from "@/lib/content/web-pages/add-page";
import { routesUnder } from "@/lib/entry/api/declare-route";
import {
  readSearchSetting,
  removeSearchSetting,
  saveSearchSetting,
  testSearchSetting,
} from "@/lib/steering/tools/web-search-setup";
import { serviceNames } from "@/lib/steering/tools/web/search-services";
import { searchSettingInput } from "@/lib/steering/tools/web/search-setting";
import { answers, createRouter, failures, json, jsonBody, noContent } from "../router";
import { fileSchema } from "./files";

const setting = answers(
  "The service, without its key.",
  z
    .object({ service: z.enum(serviceNames).nullable(), baseUrl: z.string().nullable(), always: z.boolean() })
    .meta({ id: "WebSearchSetting" }),
);

const route = routesUnder("Tools");

export const webRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/web-search",
      operationId: "getWebSearch",
      summary: "Read which service searches the web (admin)",
      scope: "full",
      responses: setting,
    }),
    async ({ var: { actor }, json }) => json(await readSearchSetting(actor), 200),
  )
  .openapi(
    route({
      method: "put",
      path: "/web-search",
      operationId: "saveWebSearch",
      summary: "Choose the service that searches the web (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(searchSettingInput) },
      responses: setting,
    }),
    async ({ var: { actor }, req, json }) => json(await saveSearchSetting(actor, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/web-search",
      operationId: "removeWebSearch",
      summary: "Remove the search service and its key (admin)",
      scope: "full",
      audit: "settings.changed",
      responses: noContent("It is removed."),
    }),
    async ({ var: { actor }, body }) => {
      await removeSearchSetting(actor);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/web-search/test",
      operationId: "testWebSearch",
      summary: "Try a search service without saving it (admin)",
      scope: "full",
      audit: null,
      request: { body: jsonBody(searchSettingInput) },
      responses: answers("How many results one search gave.", z.object({ results: z.number() })),
    }),
    async ({ var: { actor }, req, json }) =>
      json(await testSearchSetting(actor, req.valid("json"), req.raw.signal), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/pages",
      operationId: "addPage",
      summary: "Read a web page into a file, to attach it",
      tag: "Files",
      scope: "files:write",
      audit: null,
      request: { body: jsonBody(pageInput) },
      responses: {
        201: json("The page's main text or, if the address gives a file, that file.", fileSchema),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) =>
      json(toFile(await addPage(actor, req.valid("json").url, req.raw.signal)), 201),
  );
