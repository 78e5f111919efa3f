import { z } from "@hono/zod-openapi";
import type { Owner } from "@/lib/accounts/actor";
import { modelFor } from "@/lib/chat/generate";
import { redoReply } from "@/lib/chat/turns";
import { selectVersion } from "@/lib/conversations/branch";
import {
  createConversation,
  deleteConversation,
  listConversations,
  renameConversation,
  restoreConversation,
  titleInput,
} from "@/lib/conversations/conversations";
import { messageSchema, publicMessage } from "@/lib/conversations/public-message";
import { readThread } from "@/lib/conversations/thread";
import { exportConversation, exportFormats } from "@/lib/exports/export-conversation";
import { modelName } from "@/lib/providers/provider-input";
import { download } from "../download";
import { createRouter, failures, idParameter, json, jsonBody, pageQuery, pageSchema } from "../router";

const conversationSchema = z
  .object({
    id: z.string(),
    title: z.string(),
    model: z.string().nullable().describe("That of its last turn."),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({ id: "Conversation" });

const withMessagesSchema = conversationSchema
  .extend({
    messages: z
      .array(
        messageSchema.extend({ versions: z.array(z.string()).describe("The ids of this message and its siblings.") }),
      )
      .describe("The current branch, oldest first."),
  })
  .meta({ id: "ConversationWithMessages" });

async function withMessages(actor: Owner, id: string): Promise<z.infer<typeof withMessagesSchema>> {
  const { conversation, messages } = await readThread(actor, id);
  return {
    ...conversation,
    messages: messages.map((message) => ({ ...publicMessage(message), versions: message.versions })),
  };
}

const params = idParameter;
const messageParameters = idParameter.extend({ messageId: z.string().max(200) });
const whole = { 200: json("The conversation.", withMessagesSchema), ...failures };

export const conversationRoutes = createRouter()
  .openapi(
    {
      method: "get",
      path: "/conversations",
      operationId: "listConversations",
      summary: "List conversations, last used first",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(conversationSchema)), ...failures },
    },
    async (context) => context.json(await listConversations(context.var.actor, context.req.valid("query")), 200),
  )
  .openapi(
    {
      method: "post",
      path: "/conversations",
      operationId: "createConversation",
      summary: "Start a conversation",
      request: { body: jsonBody(z.strictObject({ title: titleInput.optional() })) },
      responses: { 201: json("The conversation.", conversationSchema), ...failures },
    },
    async (context) => context.json(await createConversation(context.var.actor, context.req.valid("json").title), 201),
  )
  .openapi(
    {
      method: "get",
      path: "/conversations/{id}",
      operationId: "getConversation",
      summary: "Read a conversation",
      request: { params },
      responses: whole,
    },
    async (context) => context.json(await withMessages(context.var.actor, context.req.valid("param").id), 200),
  )
  .openapi(
    {
      method: "patch",
      path: "/conversations/{id}",
      operationId: "renameConversation",
      summary: "Rename a conversation",
      request: { params, body: jsonBody(z.strictObject({ title: titleInput })) },
      responses: whole,
    },
    async (context) => {
      const { id } = await renameConversation(
        context.var.actor,
        context.req.valid("param").id,
        context.req.valid("json").title,
      );
      return context.json(await withMessages(context.var.actor, id), 200);
    },
  )
  .openapi(
    {
      method: "delete",
      path: "/conversations/{id}",
      operationId: "deleteConversation",
      summary: "Delete a conversation",
      request: { params },
      responses: { 204: { description: "It can be restored for 30 days." }, ...failures },
    },
    async (context) => {
      await deleteConversation(context.var.actor, context.req.valid("param").id);
      return context.body(null, 204);
    },
  )
  .openapi(
    {
      method: "post",
      path: "/conversations/{id}/restore",
      operationId: "restoreConversation",
      summary: "Undo a deletion",
      request: { params },
      responses: { 200: json("The conversation.", conversationSchema), ...failures },
    },
    async (context) => context.json(await restoreConversation(context.var.actor, context.req.valid("param").id), 200),
  )
  .openapi(
    {
      method: "get",
      path: "/conversations/{id}/export",
      operationId: "exportConversation",
      summary: "Download a conversation",
      request: { params, query: z.object({ format: z.enum(exportFormats).default("md") }) },
      responses: { 200: { description: "A file named after the title." }, ...failures },
    },
    async (context) =>
      download(
        await exportConversation(context.var.actor, context.req.valid("param").id, context.req.valid("query").format),
      ),
  )
  .openapi(
    {
      method: "post",
      path: "/conversations/{id}/messages/{messageId}/select",
      operationId: "selectVersion",
      summary: "Make a message's branch the current one",
      request: { params: messageParameters },
      responses: whole,
    },
    async (context) => {
      const { id, messageId } = context.req.valid("param");
      await selectVersion(context.var.actor, id, messageId);
      return context.json(await withMessages(context.var.actor, id), 200);
    },
  );

for (const [how, summary] of [
  ["retry", "Start another version of a reply"],
  ["continue", "Continue a reply that ended early"],
] as const) {
  conversationRoutes.openapi(
    {
      method: "post",
      path: `/conversations/{id}/messages/{messageId}/${how}`,
      operationId: `${how}Reply`,
      summary,
      request: { params: messageParameters, body: jsonBody(z.strictObject({ model: modelName.optional() })) },
      responses: {
        202: json(
          "The run, to follow at /runs/{id}/events.",
          z.object({ runId: z.string(), conversationId: z.string().nullable(), messageId: z.string().nullable() }),
        ),
        ...failures,
      },
    },
    async (context) => {
      const { actor, requestId } = context.var;
      const { id, messageId } = context.req.valid("param");
      const model = await modelFor(actor, id, context.req.valid("json").model);
      return context.json(await redoReply(actor, id, { model, requestId }, messageId, how), 202);
    },
  );
}
