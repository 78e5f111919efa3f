import { z } from "@hono/zod-openapi";
import { startGeneration } from "@/lib/chat/generate";
import { generateInput } from "@/lib/chat/generate-input";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { replyOf, replySchema } from "@/lib/runs/reply";
import { openRun } from "@/lib/runs/runs";
import { runEventStream } from "../event-schema";
import { startOnce } from "../idempotency";
import { largeJson } from "../large-json";
import { wholeReply } from "../plain-call";
import { createRouter, failures, json, jsonBody } from "../router";
import { runEvents } from "../run-events";
import { streamInput } from "../stream-input";

const route = routesUnder("Generating");

export const generateRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/generate",
      operationId: "generate",
      summary: "Ask a model and wait for the whole reply",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(generateInput) },
      responses: { 200: json("The reply.", replySchema), ...failures },
    }),
    async (context) => {
      const { actor, requestId } = context.var;
      const input = context.req.valid("json");
      const id = await startOnce(context, (runId) => startGeneration(actor, input, { requestId, runId }));
      return largeJson(context, replyOf(await wholeReply(context, id)));
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/generate/stream",
      operationId: "generateStream",
      summary: "Ask a model and stream the reply",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: {
        body: jsonBody(streamInput),
        headers: z.object({
          "last-event-id": z
            .string()
            .optional()
            .describe("With the Idempotency-Key of a stream that broke, it goes on from there."),
        }),
      },
      responses: {
        200: runEventStream("The run's events."),
        204: { description: "Last-Event-ID was the last event's." },
        ...failures,
      },
    }),
    async (context) => {
      const { actor, requestId, claim } = context.var;
      const { wholeWords, ...input } = context.req.valid("json");
      const id = await startOnce(context, (runId) =>
        startGeneration(actor, input, { requestId, runId, canWait: true }),
      );
      const lastEventId = claim && context.req.header("last-event-id");
      return runEvents(await openRun(actor, id), context.req.raw.signal, { lastEventId, wholeWords });
    },
  );
