import { z } from "@hono/zod-openapi";
import { search, searchInput } from "@/lib/content/message-search/search";
import { bulkInput, emptyTrash, organize } from "@/lib/conversations/organize";
import { createShare, listShares, revokeShare } from "@/lib/conversations/shares";
import { routesUnder } from "@/lib/entry/api/declare-route";
import {
  createRouter,
  failures,
  idParameter,
  json,
  jsonBody,
  noContent,
  pageQuery,
  pageQueryOf,
  pageSchema,
} from "../router";

const hitSchema = z
  .object({
    conversationId: z.string(),
    messageId: z.string().nullable().describe("Null where the title matched."),
    title: z.string(),
    snippet: z.string().describe("Plain text."),
    highlights: z
      .array(z.tuple([z.number(), z.number()]))
      .describe("Where the matches are in the snippet, from and to, in UTF-16 units."),
    role: z.enum(["user", "assistant"]).nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "SearchHit" });
const shareSchema = z
  .object({
    id: z.string(),
    conversationId: z.string(),
    title: z.string(),
    url: z.string(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "Share" });

const params = idParameter;

const route = routesUnder("History");

export const historyRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/search",
      operationId: "search",
      summary: "Search titles and messages",
      scope: "history:read",
      request: { query: searchInput.extend(pageQueryOf(20).shape) },
      responses: {
        200: json("A page, which may be short although there are more.", pageSchema(hitSchema)),
        ...failures,
      },
    }),
    async (context) => context.json(await search(context.var.actor, context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations/bulk",
      operationId: "organizeConversations",
      summary: "Do the same to up to 1,000 conversations",
      scope: "history:write",
      audit: null,
      request: { body: jsonBody(bulkInput) },
      responses: noContent("It is done to all."),
    }),
    async (context) => {
      await organize(context.var.actor, context.req.valid("json"));
      return context.body(null, 204);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/trash",
      operationId: "emptyTrash",
      summary: "Delete all that is in the trash for good",
      scope: "history:write",
      audit: "deletion.made",
      responses: noContent("The trash is empty."),
    }),
    async (context) => {
      await emptyTrash(context.var.actor);
      return context.body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations/{id}/shares",
      operationId: "createShare",
      summary: "Share a fixed copy of the current branch",
      scope: "history:write",
      audit: "share.created",
      request: { params },
      responses: { 201: json("The link.", shareSchema), ...failures },
    }),
    async (context) => context.json(await createShare(context.var.actor, context.req.valid("param").id), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/shares",
      operationId: "listShares",
      summary: "List share links, newest first",
      scope: "history:read",
      request: { query: pageQuery.extend({ conversationId: z.string().max(100).optional() }) },
      responses: { 200: json("A page.", pageSchema(shareSchema)), ...failures },
    }),
    async (context) => context.json(await listShares(context.var.actor, context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/shares/{id}",
      operationId: "revokeShare",
      summary: "Revoke a share link",
      scope: "history:write",
      audit: "share.revoked",
      request: { params },
      responses: noContent("The link and its copy are gone."),
    }),
    async (context) => {
      await revokeShare(context.var.actor, context.req.valid("param").id);
      return context.body(null, 204);
    },
  );
