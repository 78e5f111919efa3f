import { z } from "@hono/zod-openapi";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { readPreferences } from "@/lib/access/preferences/preferences";
import { requireDocument } from "@/lib/content/library/documents";
import { examplesSchema, templateSchema, valuesSchema, variableSchema } from "@/lib/conversations/templates/template";
import { render, templates } from "@/lib/conversations/templates/templates";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { isAdmin, requireAdmin } from "@/lib/platform/actor";
import { pageOfList } from "@/lib/platform/storage/page";
import { allAdvisors } from "@/lib/steering/advisors/registry";
import { changeDefaults, defaultsSchema } from "@/lib/steering/change-defaults";
import { changePreferences, preferencesSchema } from "@/lib/steering/change-preferences";
import { indexStaleCollections } from "@/lib/steering/collections/index-job";
import { plugins } from "@/lib/steering/plugins";
import { createRouter, failures, json, jsonBody, pageQueryOf, pageSchema } from "../router";

const advisorSchema = z
  .object({
    name: z.string(),
    description: z.string(),
    builtIn: z.boolean(),
    guard: z.boolean(),
    enabled: z.boolean().describe("Whether it is on for the installation."),
    parameters: z.record(z.string(), z.unknown()).nullable().describe("A JSON Schema; null for a plugin's."),
  })
  .meta({ id: "Advisor" });

const renderingSchema = z
  .object({
    text: z.string(),
    examples: examplesSchema,
    variables: z.array(variableSchema),
    missing: z.array(z.string()).describe("Required variables that have no value."),
    unknown: z.array(z.string()).describe("Included templates that do not exist."),
  })
  .meta({ id: "Rendering" });

const preferences = { 200: json("The caller's preferences.", preferencesSchema), ...failures };
const defaults = { 200: json("The installation's defaults.", defaultsSchema), ...failures };

const route = routesUnder("Installation");

export const steeringRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/render",
      operationId: "renderTemplate",
      summary: "Fill in a template without sending it",
      tag: "Library",
      scope: "library:read",
      audit: null,
      request: {
        body: jsonBody(
          z.strictObject({
            template: z
              .union([z.string().max(200), templateSchema])
              .describe("A name, an id, or one that is not saved."),
            variables: valuesSchema.default({}),
          }),
        ),
      },
      responses: { 200: json("The text, and what it still lacks.", renderingSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { template, variables } = req.valid("json");
      const source = typeof template === "string" ? await requireDocument(actor, templates, template) : template;
      return json(await render(actor, source, variables), 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/advisors",
      operationId: "listAdvisors",
      summary: "List the advisors that can be switched on",
      scope: "any",
      request: { query: pageQueryOf(1000) },
      responses: {
        200: json(
          "A page, and for an admin the plugins that are broken.",
          pageSchema(advisorSchema).extend({ problems: z.array(z.string()) }),
        ),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) => {
      const on = (await readDefaults()).advisors.filter(({ enabled }) => enabled !== false);
      const items = allAdvisors().map(({ name, description = "", guard = false, paramsSchema }) => ({
        name,
        description,
        builtIn: paramsSchema !== undefined,
        guard,
        enabled: on.some((use) => use.name === name),
        parameters: paramsSchema ? { ...z.toJSONSchema(paramsSchema, { io: "input" }) } : null,
      }));
      return json(
        { ...pageOfList(items, req.valid("query")), problems: isAdmin(actor) ? plugins().problems : [] },
        200,
      );
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/preferences",
      operationId: "getPreferences",
      summary: "Read the caller's instructions and defaults",
      scope: "full",
      responses: preferences,
    }),
    async ({ var: { actor }, json }) => json(await readPreferences(actor), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/preferences",
      operationId: "changePreferences",
      summary: "Change some of them; null removes one",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(preferencesSchema) },
      responses: preferences,
    }),
    async ({ var: { actor }, req, json }) => json(await changePreferences(actor, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/defaults",
      operationId: "getDefaults",
      summary: "Read the installation's persona, advisors and options (admin)",
      scope: "full",
      responses: defaults,
    }),
    async ({ var: { actor }, json }) => {
      requireAdmin(actor);
      return json(await readDefaults(), 200);
    },
  )
  .openapi(
    route({
      method: "patch",
      path: "/defaults",
      operationId: "changeDefaults",
      summary: "Change some of them; null resets one (admin)",
      scope: "full",
      audit: "settings.changed",
      request: { body: jsonBody(defaultsSchema) },
      responses: defaults,
    }),
    async ({ var: { actor }, req, json }) => {
      const changed = await changeDefaults(actor, req.valid("json"));
      if (req.valid("json").embeddingModel !== undefined) await indexStaleCollections({ isNewModel: true });
      return json(changed, 200);
    },
  );
