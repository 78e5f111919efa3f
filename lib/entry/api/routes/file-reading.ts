import { ParlorError } from "@/lib/base/errors/parlor-error";
import { changeReading, readingInput, requireOwnFile } from "@/lib/content/files/change-reading";
import { requireFile, toFile } from "@/lib/content/files/files";
import { startRecognition, stopRecognition } from "@/lib/content/files/recognition";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { indexCollectionsWith } from "@/lib/steering/collections/index-job";
import { createRouter, failures, idParameter, json, jsonBody } from "../router";
import { fileSchema } from "./files";

const route = routesUnder("Files");
const responses = { 200: json("The file.", fileSchema), ...failures };

export const fileReadingRoutes = createRouter()
  .openapi(
    route({
      method: "patch",
      path: "/files/{id}",
      operationId: "updateFile",
      summary: "Choose a text file's encoding, or how a PDF is sent",
      scope: "files:write",
      audit: null,
      request: { params: idParameter, body: jsonBody(readingInput) },
      responses,
    }),
    async ({ var: { actor }, req, json }) => {
      const change = req.valid("json");
      const file = await changeReading(actor, req.valid("param").id, change, req.raw.signal);
      if (change.encoding) await indexCollectionsWith(file.id);
      return json(toFile(file), 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/files/{id}/recognition",
      operationId: "startRecognition",
      summary: "Go on recognizing the text of a PDF's scanned pages",
      description: "An upload starts this by itself.",
      scope: "files:write",
      audit: null,
      request: { params: idParameter },
      responses,
    }),
    async ({ var: { actor }, req, json }) => {
      const file = await requireOwnFile(actor, req.valid("param").id);
      if (!file.details.scannedPages) throw new ParlorError("CONFLICT", `${file.name} has no scanned pages to read.`);
      await startRecognition(file);
      await indexCollectionsWith(file.id);
      return json(toFile(await requireFile(actor, file.id)), 200);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/files/{id}/recognition",
      operationId: "stopRecognition",
      summary: "Stop recognizing, and keep the pages that are done",
      scope: "files:write",
      audit: null,
      request: { params: idParameter },
      responses,
    }),
    async ({ var: { actor }, req, json }) => {
      const file = await requireOwnFile(actor, req.valid("param").id);
      await stopRecognition(file);
      return json(toFile(await requireFile(actor, file.id)), 200);
    },
  );
