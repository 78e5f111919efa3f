import { z } from "@hono/zod-openapi";
import { jsonSchemaInput } from "@/lib/content/library/saved-schema";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { correctionInput, correctRow } from "@/lib/features/extraction/correct-row";
import { downloadExtraction, downloadFormats } from "@/lib/features/extraction/downloads";
import { columnsInput, draftSchema } from "@/lib/features/extraction/draft-schema";
import { exampleInput, extractInput, startInput } from "@/lib/features/extraction/extraction-input";
import {
  cancelExtraction,
  deleteExtraction,
  extractNow,
  retryExtraction,
  startExtraction,
} from "@/lib/features/extraction/extractions";
import { listExtractions, listRows, readExtraction, readStatistics } from "@/lib/features/extraction/read-extractions";
import { inferSchema } from "@/lib/models/structured-output/infer-schema";
import { pageOfList } from "@/lib/platform/storage/page";
import { download, streamOf } from "../download";
import { extractionSchema, resultSchema, rowSchema, rowStatus, statisticSchema } from "../extraction-schemas";
import { withCallTimeout } from "../plain-call";
import {
  createRouter,
  downloads,
  failures,
  flag,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQuery,
  pageSchema,
} from "../router";

const one = { params: idParameter };
const found = json("The extraction.", extractionSchema);

// Stored extractions hold text from files and chats, so their routes need the history scopes.
const route = routesUnder("Extraction");

export const extractionRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/extract",
      operationId: "extract",
      summary: "Get data that fits a schema out of a text, and wait for it",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(extractInput) },
      responses: { 200: json("The data.", resultSchema), ...failures },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const input = context.req.valid("json");
      const result = await withCallTimeout(context, (signal) => extractNow(actor, input, requestId, { signal }));
      return context.json(result as never, 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/extractions",
      operationId: "startExtraction",
      summary: "Start extracting from a text, or from each row of a file",
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(startInput) },
      responses: { 202: found, ...failures },
    }),
    async ({ var: { actor, requestId }, req, json }) => {
      const extraction = await startExtraction(actor, req.valid("json"), requestId);
      return json(extraction, 202, { location: `/api/v1/extractions/${extraction.id}` });
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/extractions",
      operationId: "listExtractions",
      summary: "List past extractions, newest first",
      scope: "history:read",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(extractionSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await listExtractions(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/extractions/statistics",
      operationId: "getExtractionStatistics",
      summary: "Count successes and errors for each schema and model",
      scope: "history:read",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(statisticSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await readStatistics(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/extractions/{id}",
      operationId: "getExtraction",
      summary: "Read an extraction's status and progress",
      scope: "history:read",
      request: one,
      responses: { 200: found, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await readExtraction(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/extractions/{id}/rows",
      operationId: "listExtractionRows",
      summary: "Read the result for each text",
      scope: "history:read",
      request: {
        ...one,
        query: pageQuery.extend({
          status: rowStatus.optional(),
          doubtful: flag.describe("Only the rows with a value that should be in their text and is not."),
        }),
      },
      responses: { 200: json("A page.", pageSchema(rowSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json((await listRows(actor, req.valid("param").id, req.valid("query"))) as never, 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/extractions/{id}/rows/{number}",
      operationId: "correctExtractionRow",
      summary: "Correct or confirm a value by hand",
      scope: ["history:write", "history:read"],
      audit: null,
      request: {
        params: idParameter.extend({ number: z.coerce.number().int().min(1).max(1_000_000) }),
        body: jsonBody(correctionInput),
      },
      responses: { 200: json("The row, with its new evidence.", rowSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { id, number } = req.valid("param");
      return json((await correctRow(actor, id, number, req.valid("json"))) as never, 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/schemas/draft",
      operationId: "draftSchema",
      summary: "Have a model draft a schema from the columns that you want",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(columnsInput) },
      responses: { 200: json("The schema. It is not saved.", z.object({ schema: jsonSchemaInput })), ...failures },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const input = context.req.valid("json");
      const schema = await withCallTimeout(context, (signal) => draftSchema(actor, input, requestId, signal));
      return context.json({ schema }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/extractions/{id}/export",
      operationId: "exportExtraction",
      summary: "Download the results",
      scope: "history:read",
      audit: "export.downloaded",
      request: {
        ...one,
        query: z.object({
          format: z.enum(downloadFormats).default("json"),
          separator: z
            .enum(["comma", "semicolon"])
            .default("comma")
            .describe("For CSV. A semicolon brings decimal commas."),
          evidence: flag.describe("Adds where each value stands in its text."),
        }),
      },
      responses: downloads("A file.", { mayBeJson: true }),
    }),
    async ({ var: { actor, requestId }, req }) => {
      const { format, separator, evidence } = req.valid("query");
      const { chunks, ...file } = await downloadExtraction(actor, req.valid("param").id, {
        format,
        separator: separator === "comma" ? "," : ";",
        evidence,
      });
      return download({ ...file, body: streamOf(chunks, requestId) });
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/extractions/{id}/cancel",
      operationId: "cancelExtraction",
      summary: "Stop, and keep the rows that are finished",
      scope: "history:write",
      audit: null,
      request: one,
      responses: { 200: found, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await cancelExtraction(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/extractions/{id}/retry",
      operationId: "retryExtraction",
      summary: "Go on with the rows that failed or were not reached",
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: one,
      responses: { 202: found, ...failures },
    }),
    async ({ var: { actor, requestId }, req, json }) =>
      json(await retryExtraction(actor, req.valid("param").id, requestId), 202),
  )
  .openapi(
    route({
      method: "delete",
      path: "/extractions/{id}",
      operationId: "deleteExtraction",
      summary: "Delete an extraction with its texts and records",
      scope: "history:write",
      audit: null,
      request: one,
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteExtraction(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/schemas/infer",
      operationId: "inferSchema",
      summary: "Make a schema from an example, with no model",
      scope: "generate",
      audit: null,
      request: { body: jsonBody(exampleInput) },
      responses: { 200: json("The schema. It is not saved.", z.object({ schema: jsonSchemaInput })), ...failures },
    }),
    ({ req, json }) => json({ schema: inferSchema(req.valid("json").example) }, 200),
  );
