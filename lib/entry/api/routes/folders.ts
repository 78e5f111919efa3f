import { z } from "@hono/zod-openapi";
import { settingsSchema } from "@/lib/chat/conversation-settings";
import {
  addFolder,
  addProjectFiles,
  folderInput,
  folderPatch,
  projectFileIds,
  removeProjectFile,
  steerFolder,
} from "@/lib/chat/projects";
import { findFiles, toFile } from "@/lib/content/files/files";
import {
  deleteFolder,
  findProject,
  type Folder,
  listFolders,
  MAX_FOLDERS,
  readFolder,
  type WholeFolder,
} from "@/lib/conversations/folders";
import { MAX_PROJECT_FILES } from "@/lib/conversations/limits";
import { routesUnder } from "@/lib/entry/api/declare-route";
import type { Owner } from "@/lib/platform/actor";
import { pageOfList } from "@/lib/platform/storage/page";
import {
  answers,
  createRouter,
  failures,
  flag,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQueryOf,
  pageSchema,
} from "../router";
import { fileSchema } from "./files";

const wholeFolderSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    isProject: z.boolean().describe("Whether it has been given settings, files or a model."),
    model: z.string().nullable(),
    settings: settingsSchema,
    fileIds: z.array(z.string()),
  })
  .meta({ id: "WholeFolder" });

const folderSchema = wholeFolderSchema.partial({ settings: true, fileIds: true }).meta({ id: "Folder" });

const listQuery = pageQueryOf(MAX_FOLDERS).extend({ brief: flag.describe("Leaves out settings and fileIds.") });
const params = idParameter;
const folder = answers("The folder.", wholeFolderSchema);

async function withContents(actor: Owner, listed: Folder): Promise<WholeFolder> {
  const project = listed.isProject ? await findProject(actor, listed.id) : undefined;
  return project ?? { ...listed, settings: {}, fileIds: [] };
}

const route = routesUnder("History");

export const folderRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/folders",
      operationId: "listFolders",
      summary: "List folders and projects by name",
      scope: "history:read",
      request: { query: listQuery },
      responses: answers("A page.", pageSchema(folderSchema)),
    }),
    async ({ var: { actor }, req, json }) => {
      const query = req.valid("query");
      const { items: listed, nextCursor } = pageOfList(await listFolders(actor), query);
      const items: Folder[] = [];
      for (const each of listed) items.push(query.brief ? each : await withContents(actor, each));
      return json({ items, nextCursor }, 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/folders",
      operationId: "createFolder",
      summary: "Make a folder or, with settings, files or a model, a project",
      scope: "history:write",
      audit: null,
      request: { body: jsonBody(folderInput) },
      responses: { 201: json("The folder.", wholeFolderSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await addFolder(actor, req.valid("json")), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/folders/{id}",
      operationId: "getFolder",
      summary: "Read a folder",
      scope: "history:read",
      request: { params },
      responses: folder,
    }),
    async ({ var: { actor }, req, json }) => json(await readFolder(actor, req.valid("param").id), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/folders/{id}",
      operationId: "renameFolder",
      summary: "Rename a folder, or change its settings, files or model",
      scope: "history:write",
      audit: null,
      request: { params, body: jsonBody(folderPatch) },
      responses: folder,
    }),
    async ({ var: { actor }, req, json }) =>
      json(await steerFolder(actor, req.valid("param").id, req.valid("json")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/folders/{id}",
      operationId: "deleteFolder",
      summary: "Delete a folder",
      scope: "history:write",
      audit: "deletion.made",
      request: { params },
      responses: noContent("Its conversations stay. Its files go, unless something else holds them."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteFolder(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/folders/{id}/files",
      operationId: "listFolderFiles",
      summary: "List a project's files",
      scope: ["history:read", "files:read"],
      request: { params, query: pageQueryOf(MAX_PROJECT_FILES) },
      responses: answers("A page.", pageSchema(fileSchema)),
    }),
    async ({ var: { actor }, req, json }) => {
      const { fileIds } = await readFolder(actor, req.valid("param").id);
      const found = await findFiles(actor, fileIds);
      const files = fileIds.flatMap((id) => found.get(id) ?? []).map(toFile);
      return json(pageOfList(files, req.valid("query")), 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/folders/{id}/files",
      operationId: "addFolderFiles",
      summary: "Add files to a project",
      scope: ["history:write", "files:read"],
      audit: null,
      request: { params, body: jsonBody(z.strictObject({ fileIds: projectFileIds.min(1) })) },
      responses: folder,
    }),
    async ({ var: { actor }, req, json }) =>
      json(await addProjectFiles(actor, req.valid("param").id, req.valid("json").fileIds), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/folders/{id}/files/{fileId}",
      operationId: "removeFolderFile",
      summary: "Take a file out of a project",
      scope: "history:write",
      audit: "deletion.made",
      request: { params: params.extend({ fileId: z.string().max(200) }) },
      responses: noContent("It is deleted, unless something else holds it."),
    }),
    async ({ var: { actor }, req, body }) => {
      const { id, fileId } = req.valid("param");
      await removeProjectFile(actor, id, fileId);
      return body(null, 204);
    },
  );
