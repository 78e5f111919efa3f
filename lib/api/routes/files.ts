import { z } from "@hono/zod-openapi";
import { headerRow } from "@/lib/extraction/extraction-input";
import { readFileTable } from "@/lib/extraction/sources";
import { deleteFile, listFiles, readFileText } from "@/lib/files/files";
import { pageOfList } from "@/lib/storage/page";
import { createRouter, failures, idParameter, json, noContent, pageQuery, pageSchema } from "../router";

const fileSchema = z
  .object({ id: z.string(), name: z.string(), size: z.number(), mediaType: z.string(), createdAt: z.iso.datetime() })
  .meta({ id: "File" });

const rowsSchema = pageSchema(z.array(z.string())).extend({
  columns: z.array(z.string()),
  skipped: z.array(z.string()).describe("The title lines above the header."),
  total: z.number(),
});

export const fileRoutes = createRouter()
  .openapi(
    {
      method: "post",
      path: "/files",
      operationId: "uploadFiles",
      summary: "Upload up to ten text files",
      // A plain schema, so that the router leaves the body unread.
      request: {
        body: {
          content: {
            "multipart/form-data": {
              schema: {
                type: "object",
                properties: { file: { type: "string", format: "binary" } },
                required: ["file"],
              },
            },
          },
        },
      },
      responses: {
        200: json("The files, once they have been read.", z.object({ items: z.array(fileSchema) })),
        ...failures,
      },
    },
    async ({ var: { actor }, req, json }) => {
      const { receiveFiles } = await import("@/lib/files/receive-files");
      return json({ items: await receiveFiles(actor, req.raw) }, 200);
    },
  )
  .openapi(
    {
      method: "get",
      path: "/files",
      operationId: "listFiles",
      summary: "List the caller's files, newest first",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(fileSchema)), ...failures },
    },
    async ({ var: { actor }, req, json }) => json(await listFiles(actor, req.valid("query")), 200),
  )
  .openapi(
    {
      method: "get",
      path: "/files/{id}/text",
      operationId: "getFileText",
      summary: "Read the text of a file",
      request: { params: idParameter },
      responses: {
        200: { description: "The text, as UTF-8.", content: { "text/plain": { schema: z.string() } } },
        ...failures,
      },
    },
    async ({ var: { actor }, req, text }) => text((await readFileText(actor, req.valid("param").id)).text, 200),
  )
  .openapi(
    {
      method: "get",
      path: "/files/{id}/rows",
      operationId: "getFileRows",
      summary: "Read a CSV or JSON Lines file as a batch would",
      request: {
        params: idParameter,
        query: pageQuery.extend({ headerRow: z.coerce.number().pipe(headerRow.unwrap()).optional() }),
      },
      responses: { 200: json("A page of rows.", rowsSchema), ...failures },
    },
    async ({ var: { actor }, req, json }) => {
      const query = req.valid("query");
      const { columns, skipped, rows } = await readFileTable(actor, req.valid("param").id, query.headerRow);
      return json({ columns, skipped, total: rows.length, ...pageOfList(rows, query) }, 200);
    },
  )
  .openapi(
    {
      method: "delete",
      path: "/files/{id}",
      operationId: "deleteFile",
      summary: "Delete a file",
      request: { params: idParameter },
      responses: noContent("It is deleted."),
    },
    async ({ var: { actor }, req, body }) => {
      await deleteFile(actor, req.valid("param").id);
      return body(null, 204);
    },
  );
