import { z } from "@hono/zod-openapi";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { inWords, nextTimes } from "@/lib/features/schedules/cron";
import { runNow } from "@/lib/features/schedules/fire";
import {
  changeSchedule,
  createSchedule,
  deleteSchedule,
  listSchedules,
  requireSchedule,
  scheduleInput,
  scheduleSchema,
  timing,
  toSchedule,
} from "@/lib/features/schedules/schedules";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQuery, pageSchema } from "../router";
import { accepted, whereToAsk } from "./tasks";

const one = { params: idParameter };
const found = json("The schedule.", scheduleSchema);
const SHOWN_TIMES = 3;

// A schedule has all its owner's rights and outlives the key that made it, so every route needs full access.
const route = routesUnder("Schedules");

export const scheduleRoutes = createRouter()
  .openapi(
    route({
      method: "post",
      path: "/schedules",
      operationId: "createSchedule",
      summary: "Submit a task at regular times",
      scope: "full",
      audit: null,
      request: { body: jsonBody(scheduleInput) },
      responses: { 201: found, ...failures },
    }),
    async ({ var: { actor, requestId }, req, json }) =>
      json(await createSchedule(actor, req.valid("json"), requestId), 201),
  )
  .openapi(
    route({
      method: "get",
      path: "/schedules",
      operationId: "listSchedules",
      summary: "List schedules, newest first",
      description: "A schedule's history is GET /tasks with its scheduleId.",
      scope: "full",
      request: { query: pageQuery },
      responses: { 200: json("A page.", pageSchema(scheduleSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(await listSchedules(actor, req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "get",
      path: "/schedules/preview",
      operationId: "previewSchedule",
      summary: "Say a cron expression in words, with its next three times",
      scope: "full",
      request: { query: z.object({ ...timing, language: z.string().max(35).default("en") }) },
      responses: {
        200: json("What it means.", z.object({ description: z.string(), next: z.array(z.iso.datetime()) })),
        ...failures,
      },
    }),
    async ({ req, json }) => {
      const { cron, timeZone, language } = req.valid("query");
      const next = nextTimes(cron, timeZone, new Date(), SHOWN_TIMES).map((time) => time.toISOString());
      return json({ description: await inWords(cron, language), next }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/schedules/{id}",
      operationId: "getSchedule",
      summary: "Read a schedule",
      scope: "full",
      request: one,
      responses: { 200: found, ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(toSchedule(await requireSchedule(actor, req.valid("param").id)), 200),
  )
  .openapi(
    route({
      method: "patch",
      path: "/schedules/{id}",
      operationId: "changeSchedule",
      summary: "Change, pause or resume a schedule",
      scope: "full",
      audit: null,
      request: { ...one, body: jsonBody(scheduleInput.partial()) },
      responses: { 200: found, ...failures },
    }),
    async ({ var: { actor, requestId }, req, json }) =>
      json(await changeSchedule(actor, req.valid("param").id, req.valid("json"), requestId), 200),
  )
  .openapi(
    route({
      method: "delete",
      path: "/schedules/{id}",
      operationId: "deleteSchedule",
      summary: "Delete a schedule",
      scope: "full",
      audit: "deletion.made",
      request: one,
      responses: noContent("It is deleted. Its results stay."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteSchedule(actor, req.valid("param").id);
      return body(null, 204);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/schedules/{id}/run",
      operationId: "runSchedule",
      summary: "Run a schedule now",
      scope: ["full", "generate"],
      rateLimited: true,
      audit: null,
      request: one,
      responses: { 202: accepted, ...failures },
    }),
    async ({ var: { actor, requestId, claim }, req, json }) => {
      const task = await runNow(actor, req.valid("param").id, requestId, claim?.workId);
      return json(task, 202, whereToAsk(task));
    },
  );
