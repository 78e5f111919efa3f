import { z } from "@hono/zod-openapi";
import { importDocuments, writeDocumentFile } from "@/lib/content/library/document-files";
import {
  bodyOf,
  createDocument,
  deleteDocument,
  type DocumentKind,
  listDocuments,
  listVersions,
  type Named,
  requireDocument,
  restoreVersion,
  shareDocument,
  updateDocument,
} from "@/lib/content/library/documents";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { download } from "../download";
import { readBytes } from "../json-body";
import {
  bytesBody,
  createRouter,
  failures,
  json,
  jsonBody,
  noContent,
  pageQuery,
  pageQueryOf,
  pageSchema,
  type Router,
} from "../router";
import { sharingRoute } from "./sharing";

const params = z.object({ id: z.string().max(200).describe("An id or a name.") });
const version = z.int().min(1).max(999_999_998);
const stamp = {
  id: z.string(),
  version,
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  shared: z.boolean(),
  mine: z.boolean(),
};

const importSchema = z
  .object({
    imported: z.number(),
    skipped: z.number(),
    failed: z.array(z.object({ name: z.string(), reason: z.string() })),
  })
  .meta({ id: "LibraryImport" });

const route = routesUnder("Library");

/** Builds the routes for one kind of library document: templates, personas, schemas or plans. */
export function documentRoutes<Body extends Named>(typed: DocumentKind<Body>): Router {
  const kind = typed as unknown as DocumentKind<Named>;
  const noun = kind.name;
  const title = kind.name.replace(/^./, (letter) => letter.toUpperCase());
  const all = `/${noun}s` as const;
  const one = `/${noun}s/{id}` as const;
  const body = kind.schema as unknown as z.ZodObject<{ name: z.ZodString }>;
  const saved = z.object({ ...body.shape, ...stamp }).meta({ id: title });
  // An update accepts the read-only fields too, so that a client can send back a document as it read it.
  const edit = body.extend(z.object(stamp).partial().shape).extend({
    version: version.describe("The version that the change is based on. A later one answers CONFLICT."),
  });
  const found = { 200: json(`The ${noun}.`, saved), ...failures };
  const file = { 200: json("A file that can be imported.", z.object({})), ...failures };
  const toFile = (name: string, items: Named[]): never =>
    download({
      name: `${name.replace(/[\\/:*?"<>|]/g, "_")}.json`,
      mediaType: "application/json",
      body: writeDocumentFile(kind, items),
    }) as never;

  return createRouter()
    .route(
      "/",
      sharingRoute(`${noun}s`, title, { tag: "Library", scope: "library:write" }, (actor, id, shared) =>
        shareDocument(actor, kind, id, shared),
      ),
    )
    .openapi(
      route({
        method: "get",
        path: all,
        operationId: `list${title}s`,
        summary: `List ${noun}s by name`,
        scope: "library:read",
        request: { query: pageQueryOf(1000) },
        responses: { 200: json("A page.", pageSchema(saved)), ...failures },
      }),
      async (context) =>
        context.json(pageOfList(await listDocuments(context.var.actor, kind), context.req.valid("query")), 200),
    )
    .openapi(
      route({
        method: "post",
        path: all,
        operationId: `create${title}`,
        summary: `Add a ${noun}`,
        scope: "library:write",
        audit: null,
        request: { body: jsonBody(body) },
        responses: { 201: found[200], ...failures },
      }),
      async (context) => context.json(await createDocument(context.var.actor, kind, context.req.valid("json")), 201),
    )
    .openapi(
      route({
        method: "get",
        path: `/export${all}`,
        operationId: `export${title}s`,
        summary: `Download all ${noun}s`,
        scope: "library:read",
        audit: "export.downloaded",
        responses: file,
      }),
      async (context) =>
        toFile(`${noun}s`, (await listDocuments(context.var.actor, kind)).filter(({ mine }) => mine).map(bodyOf)),
    )
    .openapi(
      route({
        method: "post",
        path: `/import${all}`,
        operationId: `import${title}s`,
        summary: `Import ${noun}s from the file in the body`,
        scope: "library:write",
        readsOwnBody: true,
        audit: null,
        request: {
          query: z.object({ name: z.string().max(500).optional().describe("The file's name.") }),
          body: bytesBody("The file."),
        },
        responses: { 200: json("What became of them.", importSchema), ...failures },
      }),
      async ({ var: { actor }, req, json }) =>
        json(await importDocuments(actor, kind, await readBytes(req.raw), req.valid("query").name), 200),
    )
    .openapi(
      route({
        method: "get",
        path: one,
        operationId: `get${title}`,
        summary: `Read a ${noun}`,
        scope: "library:read",
        request: { params },
        responses: found,
      }),
      async ({ var: { actor }, req, json }) => json(await requireDocument(actor, kind, req.valid("param").id), 200),
    )
    .openapi(
      route({
        method: "put",
        path: one,
        operationId: `update${title}`,
        summary: `Save a new version of a ${noun}`,
        scope: "library:write",
        audit: null,
        request: { params, body: jsonBody(edit) },
        responses: found,
      }),
      async ({ var: { actor }, req, json }) => {
        const given = req.valid("json");
        const changed = bodyOf(given as Parameters<typeof bodyOf>[0]);
        return json(await updateDocument(actor, kind, req.valid("param").id, changed, given.version), 200);
      },
    )
    .openapi(
      route({
        method: "delete",
        path: one,
        operationId: `delete${title}`,
        summary: `Delete a ${noun} with its versions`,
        scope: "library:write",
        audit: "deletion.made",
        request: { params },
        responses: noContent("It is deleted."),
      }),
      async (context) => {
        await deleteDocument(context.var.actor, kind, context.req.valid("param").id);
        return context.body(null, 204);
      },
    )
    .openapi(
      route({
        method: "get",
        path: `${one}/export`,
        operationId: `export${title}`,
        summary: `Download a ${noun}`,
        scope: "library:read",
        audit: "export.downloaded",
        request: { params },
        responses: file,
      }),
      async ({ var: { actor }, req }) => {
        const document = await requireDocument(actor, kind, req.valid("param").id);
        return toFile(document.name, [bodyOf(document)]);
      },
    )
    .openapi(
      route({
        method: "get",
        path: `${one}/versions`,
        operationId: `list${title}Versions`,
        summary: `List the versions of a ${noun}, newest first`,
        scope: "library:read",
        request: { params, query: pageQuery },
        responses: {
          200: json(
            "A page.",
            pageSchema(z.object({ version, createdAt: z.iso.datetime(), body }).meta({ id: `${title}Version` })),
          ),
          ...failures,
        },
      }),
      async ({ var: { actor }, req, json }) =>
        json(await listVersions(actor, kind, req.valid("param").id, req.valid("query")), 200),
    )
    .openapi(
      route({
        method: "post",
        path: `${one}/restore`,
        operationId: `restore${title}`,
        summary: `Make an old version of a ${noun} the newest`,
        scope: "library:write",
        audit: null,
        request: { params, body: jsonBody(z.strictObject({ version })) },
        responses: found,
      }),
      async ({ var: { actor }, req, json }) =>
        json(await restoreVersion(actor, kind, req.valid("param").id, req.valid("json").version), 200),
    );
}
