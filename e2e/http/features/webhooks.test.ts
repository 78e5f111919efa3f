import { eq } from "drizzle-orm";
import { Webhook } from "standardwebhooks";
import { afterEach, expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: service.url }));
const ALL = ["task.completed", "task.failed", "task.cancelled"];
const register = (events = ALL) => app.api.ok("POST", "/webhooks", { url: `${service.url}/hook`, events });
const deliveries = async (id, query = "") => (await app.api.ok("GET", `/webhooks/${id}/deliveries${query}`)).items;
const verified = (secret, { body, headers }) => new Webhook(secret).verify(body, headers);

async function visit(number) {
  await expect.poll(() => service.visits.length).toBeGreaterThanOrEqual(number);
  return service.visits[number - 1];
}

afterEach(async () => {
  for (const { id } of (await app.api.ok("GET", "/webhooks")).items) await app.api.ok("DELETE", `/webhooks/${id}`);
});

test("standardwebhooks verifies each kind of event", async () => {
  const { id, secret } = await register();
  expect(verified(secret, await visit(1))).toEqual({
    type: "webhook.verification",
    timestamp: expect.any(String),
    data: { webhookId: id },
  });
  const taskId = await app.api.submit("generate", { prompt: "Grüße 你好" });
  expect(verified(secret, await visit(2))).toMatchObject({
    type: "task.completed",
    data: { taskId, status: "completed", result: { content: "You said: Grüße 你好" } },
  });
  app.provider.next((exchange) => exchange.answer(404, { error: { message: "No such model" } }));
  await app.api.submit("generate", { prompt: "Fail" });
  expect(verified(secret, await visit(3))).toMatchObject({
    type: "task.failed",
    data: { error: { code: "GENERATION_FAILED" } },
  });
  const held = app.provider.hold();
  const waiting = await app.api.submit("generate", { prompt: "Wait" });
  await held;
  await app.api.ok("DELETE", `/tasks/${waiting}`);
  expect(verified(secret, await visit(4)).type).toBe("task.cancelled");
  await expect
    .poll(async () => (await app.api.ok("GET", `/webhooks/${id}/deliveries`)).items)
    .toEqual(
      expect.arrayContaining([
        expect.objectContaining({ event: "task.completed", taskId }),
        expect.objectContaining({ event: "webhook.verification", taskId: null }),
      ]),
    );
  expect(() => verified(secret, { ...service.visits[1], body: "{}" })).toThrow();
  expect(JSON.stringify(await app.api.ok("GET", "/webhooks")) + (await everythingStored(app.parlor))).not.toContain(
    secret.slice(6),
  );
});

test("only the chosen events are sent", async () => {
  const { id } = await register(["task.failed"]);
  await app.api.ended(await app.api.submit("generate", { prompt: "Go" }));
  const stored = await inDatabase(app.parlor, ({ query, tables: { webhookEvents: events } }) =>
    query.select().from(events).where(eq(events.webhookId, id)),
  );
  expect(stored.map(({ type }) => type)).toEqual(["webhook.verification"]);
  await visit(1);
});

test("an event is retried on its schedule under one id, dies, and can be sent again", async () => {
  service.handle = (visit) => visit.send("Down", 500);
  const { id, secret } = await register();
  const resend = () => app.api.ok("POST", `/webhooks/${id}/events/${service.visits[0].headers["webhook-id"]}/resend`);
  for (const [index, minutes] of [1, 5, 30, 120, 480].entries()) {
    await expect.poll(() => deliveries(id)).toHaveLength(index + 1);
    const [latest] = await deliveries(id);
    const waited = (Date.parse(latest.nextAttemptAt) - Date.parse(latest.createdAt) - latest.durationMs) / 60_000;
    expect(latest).toMatchObject({ attempt: index + 1, status: "failed", statusCode: 500, eventStatus: "pending" });
    expect([waited > minutes - 0.05, waited < minutes * 1.1 + 0.05]).toEqual([true, true]);
    const waiting = await inDatabase(app.parlor, ({ query, tables: { jobs } }) =>
      query.select().from(jobs).where(eq(jobs.status, "queued")),
    );
    const job = waiting.find(({ payload }) => payload.eventId === latest.eventId && payload.attempt === index + 2);
    expect(Math.abs(job.startAt - Date.parse(latest.nextAttemptAt))).toBeLessThan(3000);
    await resend();
  }
  // Sending by hand has not used up the ten hours.
  await expect.poll(() => deliveries(id)).toHaveLength(6);
  expect((Date.parse((await deliveries(id))[0].nextAttemptAt) - Date.now()) / 3_600_000).toBeCloseTo(10.6, 1);
  await inDatabase(app.parlor, ({ query, tables }) =>
    query.update(tables.webhookEvents).set({ createdAt: hoursAgo(11) }),
  );
  await resend();
  await expect.poll(() => deliveries(id, "?eventStatus=dead")).toHaveLength(7);
  expect([(await deliveries(id))[0].nextAttemptAt, (await app.api.ok("GET", `/webhooks/${id}`)).failing]).toEqual([
    null,
    true,
  ]);

  service.handle = (visit) => visit.send("", 204);
  await resend();
  await expect
    .poll(async () => (await deliveries(id))[0])
    .toMatchObject({ attempt: 8, status: "succeeded", eventStatus: "delivered" });
  expect(
    new Set(service.visits.map((each) => each.headers["webhook-id"] + JSON.stringify(verified(secret, each)))).size,
  ).toBe(1);
});

test("a failing receiver that hangs on its backlog holds up no other's attempts", async () => {
  await app.isolate();
  let hangs = false;
  service.handle = (visit) => (hangs && visit.target === "/slow") || visit.send("", 500);
  const slow = await app.api.ok("POST", "/webhooks", { url: `${service.url}/slow`, events: ["task.completed"] });
  const other = await register(["task.failed"]);
  for (const { id } of [slow, other]) await expect.poll(() => deliveries(id)).toHaveLength(1);
  hangs = true;
  // All at once, since a hanging attempt is given up after 15 s.
  const backlog = await Promise.all(Array.from({ length: 18 }, () => app.api.submit("generate", { prompt: "Hi" })));
  for (const taskId of backlog) await app.api.ended(taskId);
  await expect.poll(() => service.visits.filter(({ target }) => target === "/slow").length).toBeGreaterThanOrEqual(3);
  app.provider.next((exchange) => exchange.answer(401, {}));
  await app.api.submit("generate", { prompt: "Fail" });
  await expect.poll(() => deliveries(other.id)).toHaveLength(2);
  expect([
    (await deliveries(slow.id)).length,
    service.visits.filter(({ target }) => target === "/slow").length,
  ]).toEqual([1, 3]);
});

test("after a rotation both secrets verify, for a day", async () => {
  const { id, secret: old } = await register();
  await visit(1);
  const { secret } = await app.api.ok("POST", `/webhooks/${id}/rotate`);
  await app.api.submit("generate", { prompt: "One" });
  const during = await visit(2);
  expect([verified(old, during).type, verified(secret, during).type]).toEqual(["task.completed", "task.completed"]);
  await inDatabase(app.parlor, ({ query, tables }) => query.update(tables.webhooks).set({ rotatedAt: hoursAgo(25) }));
  await app.api.submit("generate", { prompt: "Two" });
  const after = await visit(3);
  expect(verified(secret, after).type).toBe("task.completed");
  expect(() => verified(old, after)).toThrow();
});

test("a redirect is a failure, and is not followed", async () => {
  service.handle = (visit) => visit.send("", 307, { location: `${service.url}/elsewhere` });
  const { id } = await register();
  await expect
    .poll(() => deliveries(id))
    .toMatchObject([{ status: "failed", error: expect.stringMatching(/not followed/) }]);
  expect(service.visits.map(({ target }) => target)).toEqual(["/hook"]);
});

test("an address on a private network is refused, by number and by name", async () => {
  for (const url of [app.provider.url, app.provider.url.replace("127.0.0.1", "localhost")])
    expect((await app.api.call("POST", "/webhooks", { url, events: ALL })).body).toMatchObject({
      code: "INVALID_PARAMETER",
      details: { cause: "private-address" },
    });
  expect((await app.api.call("POST", "/webhooks", { url: "ftp://example.com", events: [] })).body.message).toMatch(
    /^url: .* events: /,
  );
});

test("an event that was on its way at a kill -9 arrives after the restart", async () => {
  service.hold();
  await register();
  const first = await visit(1);
  await app.parlor.server.stop();
  service.reset();
  await app.parlor.start();
  await expect.poll(() => service.visits[0]?.headers["webhook-id"]).toBe(first.headers["webhook-id"]);
});
