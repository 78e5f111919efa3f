import { startGeneration } from "@/lib/chat/generate";
import { generateInput } from "@/lib/chat/generate-input";
import { fromFailure } from "@/lib/errors/parlor-error";
import { awaitEnding, openRun } from "@/lib/runs/runs";
import { replyOf, replySchema } from "../reply";
import { createRouter, events, failures, json, jsonBody } from "../router";
import { runEvents } from "../run-events";

const request = { body: jsonBody(generateInput) };

export const generateRoutes = createRouter()
  .openapi(
    {
      method: "post",
      path: "/generate",
      operationId: "generate",
      summary: "Ask a model and wait for the whole reply",
      request,
      responses: { 200: json("The reply.", replySchema), ...failures },
    },
    async (context) => {
      const { actor, requestId } = context.var;
      const { runId } = await startGeneration(actor, context.req.valid("json"), { requestId });
      const feed = await openRun(actor, runId);
      const ending = await awaitEnding(feed, context.req.raw.signal);
      const error = ending?.outcome.error;
      if (error) throw fromFailure({ ...error, details: { ...error.details, runId } });
      return context.json(replyOf(feed), 200);
    },
  )
  .openapi(
    {
      method: "post",
      path: "/generate/stream",
      operationId: "generateStream",
      summary: "Ask a model and stream the reply",
      request,
      responses: { 200: events("The run's events."), ...failures },
    },
    async (context) => {
      const { actor, requestId } = context.var;
      const { runId } = await startGeneration(actor, context.req.valid("json"), { requestId, canWait: true });
      return runEvents(await openRun(actor, runId), context.req.raw.signal);
    },
  );
