import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { inDatabase } from "@/testing/harness/in-database";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_TASKS_AT_ONCE: "1", PARLOR_ALLOW_PRIVATE_URLS: new URL(service.url).host }));

test("a page of queued tasks has their places, and disabling their user cancels them all, each with its event", async () => {
  const api = await addMember(app.parlor, "busy@example.com");
  await api.ok("POST", "/webhooks", { url: service.url, events: ["task.cancelled"] });
  const held = app.provider.hold();
  for (let task = 0; task < 61; task++) await api.submit("generate", { prompt: "Go" });
  await held;
  const { items, nextCursor } = await api.ok("GET", "/tasks?limit=2");
  const rest = (await api.ok("GET", `/tasks?limit=100&cursor=${nextCursor}`)).items;
  const places = [...items, ...rest].map(({ queuePosition }) => queuePosition);
  expect(places).toEqual([...Array.from({ length: 60 }, (_, index) => 60 - index), null]);

  const { id } = await api.ok("GET", "/account");
  await app.api.ok("PATCH", `/users/${id}`, { disabled: true });
  const { statuses, events } = await inDatabase(app.parlor, async ({ query, tables: { tasks, webhookEvents } }) => ({
    statuses: (await query.select().from(tasks).where(eq(tasks.userId, id))).map(({ status }) => status),
    events: (await query.select().from(webhookEvents))
      .map(({ type }) => type)
      .filter((type) => type.startsWith("task")),
  }));
  expect([statuses, events]).toEqual([Array(61).fill("cancelled"), Array(61).fill("task.cancelled")]);
  expect(app.provider.requests).toHaveLength(1);
});
