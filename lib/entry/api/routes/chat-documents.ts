import { z } from "@hono/zod-openapi";
import type { ChatDocument } from "@/lib/base/chat-documents/chat-documents";
import { fingerprintOf } from "@/lib/base/chat-documents/fingerprint";
import { MAX_DOCUMENT_LENGTH, MAX_NAME_LENGTH } from "@/lib/base/chat-documents/languages";
import { mapYielding } from "@/lib/base/process/yielding";
import { listDocuments, readDocument, saveDocument } from "@/lib/conversations/chat-documents";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { largeJson } from "../large-json";
import { createRouter, failures, idParameter, json, jsonBody, pageQuery, pageSchema } from "../router";
import { pageOfList } from "@/lib/platform/storage/page";

const DOCUMENTS = "/conversations/{id}/documents";
const params = idParameter.extend({ name: z.string().trim().min(1).max(MAX_NAME_LENGTH) });
const text = z.string().max(MAX_DOCUMENT_LENGTH);

const versionSchema = z.object({
  by: z.enum(["model", "user"]),
  messageId: z.string().optional().describe("The message that holds it."),
  editedAt: z.string().optional(),
  merge: z
    .enum(["clean", "clashed"])
    .optional()
    .describe("The user's edit was joined with changes made meanwhile. If they clashed, the user's lines hold."),
});
const documentWith = <Version extends z.ZodType>(version: Version) =>
  z.object({ name: z.string(), language: z.string(), versions: z.array(version).describe("Oldest first.") });
const listedSchema = documentWith(versionSchema.extend({ fingerprint: z.string().describe("Equal for equal texts.") }));
const documentSchema = documentWith(versionSchema.extend({ content: z.string() })).meta({ id: "ChatDocument" });
const whole = { 200: json("The document.", documentSchema), ...failures };

const editInput = z.strictObject({
  content: text,
  base: text.optional().describe("The text that the edit began from. Later changes are then kept too."),
  language: z
    .string()
    .regex(/^[\w+#.-]{1,30}$/)
    .optional()
    .describe("For a new document whose name does not say."),
});

const listed = ({ versions, ...document }: ChatDocument): z.infer<typeof listedSchema> => ({
  ...document,
  versions: versions.map(({ content, ...version }) => ({ ...version, fingerprint: fingerprintOf(content) })),
});

const route = routesUnder("History");

export const chatDocumentRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: DOCUMENTS,
      operationId: "listChatDocuments",
      summary: "List the documents of the current branch, newest first",
      scope: "history:read",
      request: { params: idParameter, query: pageQuery },
      responses: { 200: json("A page.", pageSchema(listedSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const documents = await listDocuments(actor, req.valid("param").id);
      const { items, nextCursor } = pageOfList(documents.reverse(), req.valid("query"));
      return json({ items: await mapYielding(items, listed), nextCursor }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: `${DOCUMENTS}/{name}`,
      operationId: "getChatDocument",
      summary: "Read a document with all of its versions",
      scope: "history:read",
      request: { params },
      responses: whole,
    }),
    async (context) => {
      const { id, name } = context.req.valid("param");
      return largeJson(context, await readDocument(context.var.actor, id, name));
    },
  )
  .openapi(
    route({
      method: "put",
      path: `${DOCUMENTS}/{name}`,
      operationId: "saveChatDocument",
      summary: "Add your own version of a document",
      description: "The model sees it with the next message.",
      scope: ["history:write", "history:read"],
      audit: null,
      request: { params, body: jsonBody(editInput) },
      responses: whole,
    }),
    async (context) => {
      const { id, name } = context.req.valid("param");
      return largeJson(context, await saveDocument(context.var.actor, id, name, context.req.valid("json")));
    },
  );
