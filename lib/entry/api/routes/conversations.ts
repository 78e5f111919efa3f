import { z } from "@hono/zod-openapi";
import { checkedSettings, settingsSchema } from "@/lib/chat/conversation-settings";
import { conversationPatch, steerConversation } from "@/lib/chat/steer-conversation";
import { conversationUsageSchema, readConversationUsage } from "@/lib/conversations/conversation-usage";
import {
  createConversation,
  listConversations,
  requireConversation,
  titleInput,
  toConversation,
} from "@/lib/conversations/conversations";
import { organize } from "@/lib/conversations/organize";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { conversationSchema, whole, withMessages } from "../conversation";
import { largeJson } from "../large-json";
import { createRouter, failures, flag, idParameter, json, jsonBody, noContent, pageQuery, pageSchema } from "../router";

const params = idParameter;

const listQuery = pageQuery.extend({
  view: z.enum(["chats", "archive", "trash"]).default("chats"),
  pinned: flag,
  folderId: z.string().max(100).optional(),
});
const newConversation = z.strictObject({
  title: titleInput.optional(),
  settings: settingsSchema.optional(),
  folderId: z.string().max(100).nullish().describe("In a project, it takes the project's settings and files."),
});
const stretchQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("Only this many messages, from the end. Left out, all."),
  before: z.string().max(100).optional().describe("The messages above the one with this id."),
});

const route = routesUnder("History");

export const conversationRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/conversations",
      operationId: "listConversations",
      summary: "List conversations, last used first",
      scope: "history:read",
      request: { query: listQuery },
      responses: { 200: json("A page.", pageSchema(conversationSchema)), ...failures },
    }),
    async (context) => context.json(await listConversations(context.var.actor, context.req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations",
      operationId: "createConversation",
      summary: "Start a conversation",
      scope: "history:write",
      audit: null,
      request: {
        body: jsonBody(newConversation),
      },
      responses: { 201: json("The conversation.", conversationSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { title, settings: given, folderId } = req.valid("json");
      const settings = given && (await checkedSettings(actor, given));
      return json(await createConversation(actor, title, { settings, folderId }), 201);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/conversations/{id}",
      operationId: "getConversation",
      summary: "Read a conversation",
      scope: "history:read",
      request: { params, query: stretchQuery },
      responses: whole,
    }),
    async (context) =>
      largeJson(
        context,
        await withMessages(context.var.actor, context.req.valid("param").id, context.req.valid("query")),
      ),
  )
  .openapi(
    route({
      method: "patch",
      path: "/conversations/{id}",
      operationId: "updateConversation",
      summary: "Rename, pin, archive or move a conversation, or change its model and settings",
      scope: "history:write",
      audit: null,
      request: { params, body: jsonBody(conversationPatch) },
      responses: whole,
    }),
    async (context) => {
      const { id } = await steerConversation(
        context.var.actor,
        context.req.valid("param").id,
        context.req.valid("json"),
      );
      return largeJson(context, await withMessages(context.var.actor, id));
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/conversations/{id}",
      operationId: "deleteConversation",
      summary: "Put a conversation in the trash, or delete it for good",
      scope: "history:write",
      audit: null,
      request: { params, query: z.object({ permanent: flag }) },
      responses: noContent("The trash keeps it for 30 days, unless permanent is true."),
    }),
    async (context) => {
      await organize(context.var.actor, {
        ids: [context.req.valid("param").id],
        action: context.req.valid("query").permanent ? "purge" : "delete",
      });
      return context.body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations/{id}/restore",
      operationId: "restoreConversation",
      summary: "Take a conversation out of the trash",
      scope: "history:write",
      audit: null,
      request: { params },
      responses: { 200: json("The conversation.", conversationSchema), ...failures },
    }),
    async (context) => {
      const { actor } = context.var;
      const { id } = context.req.valid("param");
      await organize(actor, { ids: [id], action: "restore" });
      return context.json(toConversation(await requireConversation(actor, id)), 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/conversations/{id}/usage",
      operationId: "getConversationUsage",
      summary: "Read what a conversation has cost, with its other branches, titles and summaries",
      scope: "history:read",
      request: { params: idParameter },
      responses: { 200: json("The sums.", conversationUsageSchema), ...failures },
    }),
    async (context) => context.json(await readConversationUsage(context.var.actor, context.req.valid("param").id), 200),
  );
