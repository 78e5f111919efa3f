import { z } from "@hono/zod-openapi";
import { columnTypes } from "@/lib/base/domain/file";
import { MAX_SQL_LENGTH, queryFiles } from "@/lib/content/files/file-tables";
import { requireFiles } from "@/lib/content/files/files";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { createRouter, failures, json, jsonBody } from "../router";

const MAX_QUERIED_FILES = 50;

const rows = z.array(z.array(z.union([z.string(), z.number(), z.null()])));

export const tableSchema = z
  .object({
    name: z.string().describe("Its name in SQL."),
    sheet: z.string().optional(),
    rowCount: z.number(),
    columns: z.array(z.object({ name: z.string(), type: z.enum(columnTypes), unit: z.string().optional() })),
    sample: rows.describe("The first rows, with long texts cut."),
    notes: z.array(z.string()).describe("What was left out, or had to be decided."),
  })
  .meta({ id: "Table" });

const queryInput = z.strictObject({
  fileIds: z.array(z.string().max(200)).min(1).max(MAX_QUERIED_FILES),
  sql: z.string().min(1).max(MAX_SQL_LENGTH).describe("One SELECT statement, in SQLite's dialect."),
});

const queryResult = z
  .object({
    columns: z.array(z.string()),
    rows,
    truncated: z.boolean().optional().describe("Present if the query has more rows than these."),
  })
  .meta({ id: "QueryResult" });

const route = routesUnder("Files");

export const tableRoutes = createRouter().openapi(
  route({
    method: "post",
    path: "/tables/query",
    operationId: "queryTables",
    summary: "Run SQL on the tables of some files",
    scope: "files:read",
    audit: null,
    request: { body: jsonBody(queryInput) },
    responses: { 200: json("The result.", queryResult), ...failures },
  }),
  async ({ var: { actor }, req, json }) => {
    const { fileIds, sql } = req.valid("json");
    return json(await queryFiles(actor, await requireFiles(actor, fileIds), sql, req.raw.signal), 200);
  },
);
