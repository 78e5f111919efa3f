import { z } from "@hono/zod-openapi";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { exportConversation, exportFormats, exportHistory, exportWithFiles } from "@/lib/features/exports/exports";
import { writeZip } from "@/lib/features/exports/write-zip";
import { importHistory, type ImportOptions, type ImportResult } from "@/lib/features/imports/import-history";
import { receiveUpload, requireImportable, withScratch } from "@/lib/features/imports/scratch";
import { download, streamOf } from "../download";
import { progressStream } from "../progress-stream";
import { bytesBody, createRouter, downloads, events, failures, idParameter, json } from "../router";

const resultSchema = z
  .object({
    imported: z.number().describe("New, added to, or restored from the trash."),
    skipped: z.number().describe("Blank, or here already."),
    blank: z.number(),
    failed: z.array(z.object({ title: z.string(), reason: z.string() })),
    library: z.number().optional().describe("The personas, templates, schemas and plans that are new, if any."),
  })
  .meta({ id: "ImportResult" });

const imported = json(
  "The result. With Accept: text/event-stream, progress {done, total} and then done or error. Leaving stops the import.",
  resultSchema,
);

const route = routesUnder("History");

export const transferRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/conversations/{id}/export",
      operationId: "exportConversation",
      summary: "Download a conversation",
      scope: "history:read",
      audit: "export.downloaded",
      request: { params: idParameter, query: z.object({ format: z.enum([...exportFormats, "zip"]).default("md") }) },
      responses: downloads("A file named after the title.", { mayBeJson: true }),
    }),
    async ({ var: { actor, requestId }, req }) => {
      const { id } = req.valid("param");
      const { format } = req.valid("query");
      if (format !== "zip") {
        const { body, ...file } = await exportConversation(actor, id, format);
        return download({ ...file, body: streamOf(body, requestId) });
      }
      const { name, entries } = await exportWithFiles(actor, id);
      return download({ name, mediaType: "application/zip", body: streamOf(writeZip(entries), requestId) });
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/export",
      operationId: "exportHistory",
      summary: "Download everything but the trash",
      scope: "history:read",
      audit: "export.downloaded",
      responses: downloads(
        "A zip of JSON and Markdown files, with the folders and, if the key may read it, the library.",
      ),
    }),
    (context) =>
      download({
        name: `parlor-${new Date().toISOString().slice(0, 10)}.zip`,
        mediaType: "application/zip",
        body: streamOf(writeZip(exportHistory(context.var.actor)), context.var.requestId),
      }),
  )
  .openapi(
    route({
      method: "post",
      path: "/import",
      operationId: "importHistory",
      summary: "Import an export of Parlor or of another chat app",
      scope: "history:write",
      readsOwnBody: true,
      audit: null,
      request: {
        body: bytesBody("The bytes of a JSON file or a zip."),
      },
      responses: { 200: { ...imported, content: { ...imported.content, ...events("").content } }, ...failures },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const { raw } = context.req;
      requireImportable(Number(raw.headers.get("content-length")));
      if (raw.headers.get("content-type")?.startsWith("multipart/")) {
        throw new ParlorError(
          "INVALID_FILE_FORMAT",
          "Send the file's bytes as the whole body, not as a form: with curl, --data-binary @FILE.",
        );
      }
      const run = (options: ImportOptions): Promise<ImportResult> =>
        withScratch(async (folder) => importHistory(actor, await receiveUpload(raw, folder), options));
      if (raw.headers.get("accept")?.includes("text/event-stream"))
        return progressStream(raw.signal, requestId, (onProgress, signal) => run({ onProgress, signal }));
      return context.json(await run({ signal: raw.signal }), 200);
    },
  );
