import { z } from "@hono/zod-openapi";
import { createId } from "@/lib/base/create-id";
import { ratings } from "@/lib/base/domain/rating";
import { comparedModels, messageText } from "@/lib/chat/generate-input";
import { rewriteReply } from "@/lib/chat/rewrite-reply";
import { redoReply, sendMessage, type StartedReply } from "@/lib/chat/turns";
import { requireConversation } from "@/lib/conversations/conversations";
import { forkConversation } from "@/lib/conversations/fork";
import { rateReply } from "@/lib/conversations/rate-reply";
import { selectVersion } from "@/lib/conversations/select-version";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { modelName } from "@/lib/models/providers/provider-input";
import { conversationSchema, whole, withMessages } from "../conversation";
import { largeJson } from "../large-json";
import { createRouter, failures, idParameter, json, jsonBody } from "../router";

const MESSAGE = "/conversations/{id}/messages/{messageId}";
const params = idParameter.extend({ messageId: z.string().max(200) });
const withModel = z.strictObject({ model: modelName.optional() });
const startedSchema = z
  .object({ runId: z.string(), conversationId: z.string().nullable(), messageId: z.string().nullable() })
  .meta({ id: "StartedReply" });
const started = { 202: json("The run, to follow at /runs/{id}/events.", startedSchema), ...failures };

const route = routesUnder("History");

export const branchRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: `${MESSAGE}/select`,
      operationId: "selectVersion",
      summary: "Make a message's branch the current one",
      scope: "history:write",
      audit: null,
      request: { params },
      responses: whole,
    }),
    async (context) => {
      const { id, messageId } = context.req.valid("param");
      await selectVersion(context.var.actor, id, messageId);
      return largeJson(context, await withMessages(context.var.actor, id));
    },
  )
  .openapi(
    route({
      method: "post",
      path: `${MESSAGE}/edit`,
      operationId: "editMessage",
      summary: "Add a version of a user's message, and start the reply to it",
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: { params, body: jsonBody(withModel.extend({ content: messageText })) },
      responses: started,
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const { id, messageId } = context.req.valid("param");
      const { content, model } = context.req.valid("json");
      const [reply] = await sendMessage(actor, id, [{ model, requestId, canWait: true }], {
        id: createId(),
        text: content,
        edits: messageId,
      });
      return context.json(reply as StartedReply, 202);
    },
  )
  .openapi(
    route({
      method: "post",
      path: `${MESSAGE}/rewrite`,
      operationId: "rewriteReply",
      summary: "Add a version of a reply with your own text",
      description: "It keeps the reply's tool calls, files and sources, and becomes the end of the current branch.",
      scope: "history:write",
      audit: null,
      request: { params, body: jsonBody(z.strictObject({ content: messageText })) },
      responses: whole,
    }),
    async (context) => {
      const { id, messageId } = context.req.valid("param");
      await rewriteReply(context.var.actor, id, messageId, context.req.valid("json").content);
      return largeJson(context, await withMessages(context.var.actor, id));
    },
  )
  .openapi(
    route({
      method: "put",
      path: `${MESSAGE}/rating`,
      operationId: "rateReply",
      summary: "Rate a reply, or take the rating back",
      scope: "history:write",
      audit: null,
      request: { params, body: jsonBody(z.strictObject({ rating: z.enum(ratings).nullable() })) },
      responses: { 204: { description: "It is counted in the usage." }, ...failures },
    }),
    async ({ var: { actor }, req, body }) => {
      const { id, messageId } = req.valid("param");
      await rateReply(actor, id, messageId, req.valid("json").rating);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: `${MESSAGE}/fork`,
      operationId: "forkConversation",
      summary: "Copy the branch up to a message into a new conversation",
      scope: "history:write",
      audit: null,
      request: { params },
      responses: { 201: json("The new conversation.", conversationSchema), ...failures },
    }),
    async (context) =>
      context.json(
        await forkConversation(context.var.actor, context.req.valid("param").id, context.req.valid("param").messageId),
        201,
      ),
  )
  .openapi(
    route({
      method: "post",
      path: "/conversations/{id}/compare",
      operationId: "compareModels",
      summary: "Send one prompt to up to three models",
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: { params: idParameter, body: jsonBody(z.strictObject({ prompt: messageText, models: comparedModels })) },
      responses: {
        202: json(
          "One run for each model. The first is current until another is selected.",
          z.object({ items: z.array(startedSchema) }),
        ),
        ...failures,
      },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const { id } = context.req.valid("param");
      const { prompt, models } = context.req.valid("json");
      await requireConversation(actor, id);
      const asks = models.map((model) => ({ model, requestId, canWait: true }));
      return context.json({ items: await sendMessage(actor, id, asks, { id: createId(), text: prompt }) }, 202);
    },
  );

for (const [how, summary] of [
  ["retry", "Start another version of a reply"],
  ["continue", "Continue a reply that ended early"],
] as const) {
  branchRoutes.openapi(
    route({
      method: "post",
      path: `${MESSAGE}/${how}`,
      operationId: `${how}Reply`,
      summary,
      scope: ["history:write", "generate"],
      rateLimited: true,
      audit: null,
      request: { params, body: jsonBody(withModel) },
      responses: started,
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const { id, messageId } = context.req.valid("param");
      const { model } = context.req.valid("json");
      return context.json(await redoReply(actor, id, { model, requestId, canWait: true }, messageId, how), 202);
    },
  );
}
