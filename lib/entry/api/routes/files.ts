import { z } from "@hono/zod-openapi";
import { notFound } from "@/lib/base/errors/parlor-error";
import { encodingInput } from "@/lib/content/files/change-reading";
import { fileKinds } from "@/lib/content/files/file-kinds";
import {
  listFiles,
  readChunks,
  readPassages,
  requireFile,
  requireText,
  textOf,
  toFile,
} from "@/lib/content/files/files";
import { withAllText } from "@/lib/content/files/recognition";
import { deleteFile } from "@/lib/content/files/remove-files";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { headerRow } from "@/lib/features/extraction/extraction-input";
import { readFileTable } from "@/lib/features/extraction/input-rows";
import { invalidCursor, pageOfList } from "@/lib/platform/storage/page";
import { download, imageResponse, streamOf } from "../download";
import {
  createRouter,
  downloads,
  failures,
  flag,
  idParameter,
  json,
  noContent,
  pageQuery,
  pageSchema,
} from "../router";
import { tableSchema } from "./tables";

export const fileSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    size: z.number(),
    kind: z.enum(fileKinds),
    mediaType: z.string().describe("Told from the content."),
    tokens: z.number().describe("An estimate for its text."),
    encoding: z.string().optional(),
    otherEncodings: z
      .array(z.string())
      .optional()
      .describe("Present if `encoding` is a guess: those nearly as likely."),
    leftOut: z
      .array(z.string())
      .optional()
      .describe("What the file holds and its text does not. The model is told too."),
    pages: z.number().optional().describe("Of a PDF, or the slides of a presentation."),
    scannedPages: z.array(z.number()).optional().describe("Pages that are pictures, and have not been read yet."),
    recognition: z
      .object({
        status: z.enum(["running", "stopped", "failed", "done"]),
        done: z.number(),
        total: z.number(),
        problem: z.string().optional(),
      })
      .optional()
      .describe("How far the recognition of scanned pages has come."),
    sendsPages: z.boolean().optional().describe("A PDF goes as it is to the models that take one."),
    sheets: z.array(z.string()).optional(),
    tables: z.array(tableSchema).optional().describe("What can be queried with SQL."),
    tableProblem: z
      .string()
      .optional()
      .describe("Why the file or a sheet is no table. Its text was read all the same."),
    width: z.number().optional(),
    height: z.number().optional(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "File" });

export const passageShape = {
  text: z.string(),
  page: z.number().optional(),
  heading: z.string().optional(),
  recognized: z.boolean().optional().describe("The text was recognized in a picture."),
};

const rowsSchema = pageSchema(z.array(z.string())).extend({
  columns: z.array(z.string()),
  skipped: z.array(z.string()).describe("The title lines above the header."),
  total: z.number(),
});
const rowsQuery = pageQuery.extend({
  headerRow: z.coerce.number().pipe(headerRow.unwrap()).optional(),
  sheet: z.string().max(200).optional(),
});

// Plain JSON Schema, not Zod, so that the router does not consume the body to validate it.
const form = {
  type: "object",
  properties: { file: { type: "string", format: "binary" } },
  required: ["file"],
} as never;
const one = { params: idParameter };

const route = routesUnder("Files");

export const fileRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/files",
      operationId: "uploadFiles",
      summary: "Upload up to ten files",
      scope: "files:write",
      readsOwnBody: true,
      audit: null,
      request: {
        query: z.object({ encoding: encodingInput.optional() }),
        body: { content: { "multipart/form-data": { schema: form } } },
      },
      responses: {
        200: json("The files, once they have been read.", z.object({ items: z.array(fileSchema) })),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) => {
      const { receiveFiles } = await import("@/lib/content/files/receive-files");
      return json({ items: (await receiveFiles(actor, req.raw, req.valid("query").encoding)).map(toFile) }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/files",
      operationId: "listFiles",
      summary: "List the caller's files, newest first",
      scope: "files:read",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(fileSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await listFiles(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}",
      operationId: "getFile",
      summary: "Read what is known of a file",
      scope: "files:read",
      request: one,
      responses: { 200: json("The file.", fileSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(toFile(await requireFile(actor, req.valid("param").id)), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}/content",
      operationId: "downloadFile",
      summary: "Download a file",
      scope: "files:read",
      request: one,
      responses: downloads("Its bytes."),
    }),
    async ({ var: { actor, requestId }, req }) => {
      const file = await requireFile(actor, req.valid("param").id);
      const response = download({
        name: file.name,
        mediaType: "application/octet-stream",
        body: streamOf(readChunks(file), requestId),
      });
      response.headers.set("content-length", String(file.size));

      return response;
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}/image",
      operationId: "getFileImage",
      summary: "Read an image, upright and at most 2,000 pixels long",
      scope: "files:read",
      request: one,
      responses: downloads("A PNG or a JPEG."),
    }),
    async ({ var: { actor, requestId }, req }) => {
      const file = await requireFile(actor, req.valid("param").id);
      if (file.kind !== "image") throw notFound("image");
      return imageResponse(file, requestId, "private, max-age=3600");
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}/text",
      operationId: "getFileText",
      summary: "Read the text of a file",
      description: "It waits until the text of a scan or an image has been recognized.",
      scope: "files:read",
      request: one,
      responses: {
        200: { description: "The text, as UTF-8.", content: { "text/plain": { schema: z.string() } } },
        ...failures,
      },
    }),
    async ({ var: { actor }, req, text }) => {
      const file = await withAllText(await requireFile(actor, req.valid("param").id), req.raw.signal);
      requireText(file);
      return text(textOf(await readPassages(file)), 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}/passages",
      operationId: "listFilePassages",
      summary: "Read the text of a file passage by passage",
      scope: "files:read",
      request: { ...one, query: pageQuery },
      responses: { 200: json("A page.", pageSchema(z.object(passageShape))), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const file = await requireFile(actor, req.valid("param").id);
      const { limit, cursor = "0" } = req.valid("query");
      if (!/^\d{0,9}$/.test(cursor)) throw invalidCursor();
      const end = Math.min(file.passages, Number(cursor) + limit);
      return json(
        { items: await readPassages(file, Number(cursor), end), nextCursor: end < file.passages ? String(end) : null },
        200,
      );
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/files/{id}/rows",
      operationId: "getFileRows",
      summary: "Read a CSV, Excel or JSON Lines file as a batch would",
      scope: "files:read",
      request: { ...one, query: rowsQuery },
      responses: { 200: json("A page of rows.", rowsSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const query = req.valid("query");
      const { columns, skipped, rows } = await readFileTable(actor, req.valid("param").id, query);
      return json({ columns, skipped, total: rows.length, ...pageOfList(rows, query) }, 200);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/files/{id}",
      operationId: "deleteFile",
      summary: "Delete a file, wherever it is used",
      scope: "files:write",
      audit: "deletion.made",
      request: {
        ...one,
        query: z.object({ ifUnused: flag.describe("Keeps a file that a chat, a project or a collection holds.") }),
      },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteFile(actor, req.valid("param").id, req.valid("query"));
      return body(null, 204);
    },
  );
