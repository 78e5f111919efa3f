import { z } from "@hono/zod-openapi";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { gate } from "@/lib/entry/api/gate";
import { MAX_BODY_BYTES } from "@/lib/entry/api/json-body";
import { completionInput } from "@/lib/entry/openai-api/completion-input";
import { createEmbeddings } from "@/lib/entry/openai-api/create-embeddings";
import { embeddingsInput } from "@/lib/entry/openai-api/embeddings-input";
import { listed, listModelNames, readModelName } from "@/lib/entry/openai-api/model-names";
import { startCompletion } from "@/lib/entry/openai-api/start-completion";
import { completionOf, completionSchema, headingOf, openAiErrorSchema } from "@/lib/entry/openai-api/write-completion";
import { embeddingsSchema, writeEmbeddings } from "@/lib/entry/openai-api/write-embeddings";
import { openRun, stopRun } from "@/lib/runs/runs";
import { awaitStart, completionStream } from "../completion-stream";
import { streamOf } from "../download";
import { startOnce } from "../idempotency";
import { requireSuccess, wholeReply } from "../plain-call";
import { createRouter, events, json, jsonBody } from "../router";

const failures = {
  "4XX": json("As OpenAI words it.", openAiErrorSchema),
  "5XX": json("As OpenAI words it.", openAiErrorSchema),
};
const model = z.object({ id: z.string(), object: z.literal("model"), created: z.number(), owned_by: z.string() });
const whole = json("The completion, or with stream its chunks.", completionSchema);

const route = routesUnder("OpenAI");

export const openAiRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/chat/completions",
      operationId: "createChatCompletion",
      summary: "Ask a model or a persona in OpenAI's protocol",
      scope: "generate",
      rateLimited: true,
      // Higher than usual, because this protocol sends images inline.
      maxBodyBytes: 4 * MAX_BODY_BYTES,
      audit: null,
      request: { body: jsonBody(completionInput) },
      responses: { 200: { ...whole, content: { ...whole.content, ...events("").content } }, ...failures },
    }),
    async (context) => {
      const { actor, requestId, claim } = context.var;
      const input = context.req.valid("json");
      const { signal } = context.req.raw;
      const id = await startOnce(context, (runId) => startCompletion(actor, input, { requestId, runId }, signal));
      // In this protocol, disconnecting is the only way to stop a reply. With an Idempotency-Key the run continues,
      // because the client can come back for it.
      const stop = (): void => {
        if (!claim) void stopRun(actor, id).catch(() => undefined);
      };
      if (signal.aborted) stop();
      signal.addEventListener("abort", stop);
      // With structured output, rejected attempts are stored as reasoning, and must not be passed off as the model's.
      const withReasoning = (input.response_format?.type ?? "text") === "text";
      const heading = headingOf(id, input.model);
      const wanted = { withReasoning, oneCall: input.parallel_tool_calls === false };
      if (!input.stream) return context.json(completionOf(await wholeReply(context, id), heading, wanted), 200);
      const feed = await openRun(actor, id);
      await awaitStart(feed, signal);
      requireSuccess(feed);
      const withUsage = Boolean(input.stream_options?.include_usage);
      return completionStream(feed, heading, { ...wanted, withUsage }, signal) as never;
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/embeddings",
      operationId: "createEmbeddings",
      summary: "Turn texts into vectors in OpenAI's protocol",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(embeddingsInput) },
      responses: { 200: json("A vector for each text, in their order.", embeddingsSchema), ...failures },
    }),
    async ({ var: { actor, requestId }, req }) => {
      const input = req.valid("json");
      const pieces = writeEmbeddings(input, await createEmbeddings(actor, input, req.raw.signal));
      return new Response(streamOf(pieces, requestId), { headers: { "content-type": "application/json" } }) as never;
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/models",
      operationId: "listOpenAIModels",
      summary: "List models and personas in OpenAI's protocol",
      scope: "generate",
      responses: {
        200: json("All of them.", z.object({ object: z.literal("list"), data: z.array(model) })),
        ...failures,
      },
    }),
    async ({ var: { actor }, json }) => json({ object: "list" as const, data: await listModelNames(actor) }, 200),
  )
  // A model's id has slashes, which an OpenAPI path parameter cannot express, so this route is not in the document.
  .on("GET", ["/models/:id{.+}"], ...gate({ scope: "generate" }), async ({ var: { actor }, req, json }) => {
    await readModelName(actor, req.param("id"));
    return json(listed(req.param("id")));
  });
