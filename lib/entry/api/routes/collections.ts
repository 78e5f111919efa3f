import { z } from "@hono/zod-openapi";
import { failureSchema, outcomeShape } from "@/lib/base/message/reply-schemas";
import { DEFAULT_MIN_SIMILARITY, DEFAULT_TOP } from "@/lib/content/passage-search/rank";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { checkCollectionIds } from "@/lib/steering/collections/collection-ids";
import * as collections from "@/lib/steering/collections/collections";
import { searchCollections } from "@/lib/steering/collections/search-collections";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";
import { fileSchema, passageShape } from "./files";

const collectionSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    status: z.enum(collections.collectionStatuses),
    progress: z.number().describe("In percent."),
    files: z.number(),
    passages: z.number(),
    embeddingModel: z.string().nullable().describe("Null where the search is by keyword alone."),
    notice: z.string().nullable().describe("Why that is so although an embedding model is set."),
    error: failureSchema.nullable(),
    createdAt: z.iso.datetime(),
    shared: z.boolean(),
    mine: z.boolean(),
  })
  .meta({ id: "Collection" });

const hitSchema = z.object({
  fileId: z.string(),
  name: z.string(),
  position: z.number().describe("Its place among the file's passages, from 0."),
  ...passageShape,
  note: z.string().optional().describe("What was left out of its file."),
  score: z.number().describe("From 0 to 1, which is the best score in every ranking."),
  keyword: z.number().optional().describe("By BM25."),
  similarity: z.number().optional(),
});
const searchQuery = z.object({
  q: z.string().min(1).max(2000),
  top: z.coerce.number().int().min(1).max(50).default(DEFAULT_TOP),
  by: z.enum(["keyword", "meaning"]).optional().describe("Uses one ranking only. By default they are fused."),
  minSimilarity: z.coerce.number().min(0).max(1).optional().meta({
    default: DEFAULT_MIN_SIMILARITY,
    description: "Once a model has been measured, it has a default of its own.",
  }),
});
const additions = z.strictObject({
  fileIds: collections.fileIdsInput.min(1),
  replace: z.boolean().default(false).describe("Each takes the place of a document with its name."),
});

const params = idParameter;
const found = { 200: json("The collection.", collectionSchema), ...failures };
const route = routesUnder("Files");

export const collectionRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/collections",
      operationId: "listCollections",
      summary: "List collections by name",
      scope: "files:read",
      request: { query: pageQueryOf(collections.MAX_COLLECTIONS) },
      responses: { 200: json("A page.", pageSchema(collectionSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) =>
      json(pageOfList(await collections.listCollections(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/collections",
      operationId: "createCollection",
      summary: "Make a collection, and start indexing its files",
      scope: "files:write",
      audit: null,
      request: { body: jsonBody(collections.collectionInput) },
      responses: { 201: found[200], ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await collections.createCollection(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/collections/{id}",
      operationId: "getCollection",
      summary: "Read a collection's status",
      scope: "files:read",
      request: { params },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => json(await collections.readCollection(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/collections/{id}",
      operationId: "renameCollection",
      summary: "Rename a collection",
      scope: "files:write",
      audit: null,
      request: { params, body: jsonBody(collections.collectionInput.pick({ name: true })) },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) =>
      json(await collections.renameCollection(actor, req.valid("param").id, req.valid("json").name), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/collections/{id}",
      operationId: "deleteCollection",
      summary: "Delete a collection, and the files that only it holds",
      scope: "files:write",
      audit: "deletion.made",
      request: { params },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await collections.deleteCollection(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/collections/{id}/files",
      operationId: "listCollectionFiles",
      summary: "List a collection's documents",
      scope: "files:read",
      request: { params, query: pageQueryOf(1000) },
      responses: {
        200: json("A page.", pageSchema(z.object({ ...fileSchema.shape, indexed: z.boolean() }))),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) =>
      json(pageOfList(await collections.listCollectionFiles(actor, req.valid("param").id), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/collections/{id}/files",
      operationId: "addToCollection",
      summary: "Add documents",
      scope: "files:write",
      audit: null,
      request: { params, body: jsonBody(additions) },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => {
      const { fileIds, replace } = req.valid("json");
      return json(await collections.addToCollection(actor, req.valid("param").id, fileIds, replace), 200);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/collections/{id}/files/{fileId}",
      operationId: "removeFromCollection",
      summary: "Take a document out",
      scope: "files:write",
      audit: "deletion.made",
      request: { params: params.extend({ fileId: z.string().max(200) }) },
      responses: noContent("It is out."),
    }),
    async ({ var: { actor }, req, body }) => {
      await collections.removeFromCollection(actor, req.valid("param").id, req.valid("param").fileId);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/collections/{id}/cancel",
      operationId: "stopIndexing",
      summary: "Stop indexing",
      scope: "files:write",
      audit: null,
      request: { params },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => json(await collections.stopIndexing(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/collections/{id}/retry",
      operationId: "resumeIndexing",
      summary: "Go on indexing",
      scope: "files:write",
      audit: null,
      request: { params },
      responses: found,
    }),
    async ({ var: { actor }, req, json }) => json(await collections.resumeIndexing(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/collections/{id}/search",
      operationId: "searchCollection",
      summary: "Find the passages that a question would be sent",
      scope: "files:read",
      request: { params, query: searchQuery },
      responses: {
        200: json("Best first.", z.object({ items: z.array(hitSchema), warnings: outcomeShape.warnings })),
        ...failures,
      },
    }),
    async ({ var: { actor }, req, json }) => {
      const ids = [req.valid("param").id];
      const { q: question, ...limits } = req.valid("query");
      await checkCollectionIds(actor, ids);
      const { hits, warnings } = await searchCollections(actor, ids, { question, ...limits }, req.raw.signal);
      return json({ items: hits, warnings }, 200);
    },
  );
