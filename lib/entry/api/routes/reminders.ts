import { z } from "@hono/zod-openapi";
import {
  addReminder,
  deleteReminder,
  listReminders,
  MAX_REMINDER_LENGTH,
  MAX_REMINDERS,
} from "@/lib/content/reminders";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { pageOfList } from "@/lib/platform/storage/page";
import { createRouter, failures, idParameter, json, jsonBody, noContent, pageQueryOf, pageSchema } from "../router";

const reminderInput = z.strictObject({
  text: z.string().trim().min(1).max(MAX_REMINDER_LENGTH),
  dueAt: z.iso.datetime({ offset: true }),
});
const reminderSchema = z
  .object({ id: z.string(), text: z.string(), dueAt: z.iso.datetime(), firedAt: z.iso.datetime().nullable() })
  .meta({ id: "Reminder" });

const route = routesUnder("History");

export const reminderRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/reminders",
      operationId: "listReminders",
      summary: "List the caller's reminders, soonest first",
      scope: "history:read",
      request: { query: pageQueryOf(MAX_REMINDERS) },
      responses: { 200: json("A page.", pageSchema(reminderSchema)), ...failures },
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listReminders(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/reminders",
      operationId: "addReminder",
      summary: "Set a reminder",
      scope: "history:write",
      audit: null,
      request: { body: jsonBody(reminderInput) },
      responses: { 201: json("The reminder.", reminderSchema), ...failures },
    }),
    async ({ var: { actor }, req, json }) => {
      const { text, dueAt } = req.valid("json");
      return json(await addReminder(actor, text, new Date(dueAt)), 201);
    },
  )
  .openapi(
    route({
      method: "delete",
      path: "/reminders/{id}",
      operationId: "deleteReminder",
      summary: "Cancel or dismiss a reminder",
      scope: "history:write",
      audit: "deletion.made",
      request: { params: idParameter },
      responses: noContent("It is deleted."),
    }),
    async ({ var: { actor }, req, body }) => {
      await deleteReminder(actor, req.valid("param").id);
      return body(null, 204);
    },
  );
