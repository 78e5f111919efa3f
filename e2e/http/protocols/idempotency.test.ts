import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { addMember } from "@/testing/harness/people";
import { EventReader } from "@/testing/harness/api-client";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const post = (key, path, body, api = app.api) => api.call("POST", path, body, { "idempotency-key": key });

test("the same key and body give the first answer, and another body is refused, for 24 hours", async () => {
  const task = { type: "generate", input: { prompt: "Once" } };
  const answers = await Promise.all(Array.from({ length: 8 }, () => post("task", "/tasks", task)));
  expect(
    new Set(answers.map(({ status, body, headers }) => JSON.stringify([status, body, headers.get("location")]))).size,
  ).toBe(1);
  expect(answers.filter(({ headers }) => headers.get("idempotent-replayed"))).toHaveLength(7);
  const { taskId } = answers[0].body;
  expect((await post("task", "/tasks", '{ "input": {"prompt": "Once"}, "type": "generate" }')).body.taskId).toBe(
    taskId,
  );
  expect(await post("task", "/tasks", { ...task, input: { prompt: "Twice" } })).toMatchObject({
    status: 409,
    body: { code: "CONFLICT" },
  });
  expect((await post("task", "/conversations", task)).status).toBe(409);
  await app.api.ended(taskId);
  expect(app.provider.requests).toHaveLength(1);

  const member = await addMember(app.parlor, "member@example.com");
  await member.ended((await post("task", "/tasks", task, member)).body.taskId);
  await inDatabase(app.parlor, ({ query, tables }) =>
    query.update(tables.idempotencyKeys).set({ createdAt: hoursAgo(24.1) }),
  );
  await app.api.ended((await post("task", "/tasks", task)).body.taskId);
  expect(app.provider.requests).toHaveLength(3);
});

test("a task whose answer was lost in a crash is not made again", async () => {
  const task = { type: "generate", input: { prompt: "Crash" } };
  const { taskId } = (await post("crash", "/tasks", task)).body;
  await inDatabase(app.parlor, ({ query, tables }) =>
    query.update(tables.idempotencyKeys).set({ answer: null, leaseUntil: hoursAgo(1) }),
  );
  expect((await post("crash", "/tasks", task)).body.taskId).toBe(taskId);
  await app.api.ended(taskId);
});

test("an extraction outlasts a caller who leaves, and is not paid for twice, not even when it fails", async () => {
  const input = { text: "Three", schema: { type: "object", required: ["n"] }, maxAttempts: 1 };
  const held = app.provider.hold();
  const leaving = new AbortController();
  const headers = { authorization: `Bearer ${app.api.key}`, "idempotency-key": "slow" };
  const init = { method: "POST", headers, body: JSON.stringify(input), signal: leaving.signal };
  const first = fetch(`${app.api.url}/api/v1/extract`, init).catch(() => undefined);
  const exchange = await held;
  leaving.abort();
  await first;
  (await exchange.drip(['{"n"', ": 3", "}"], 100)).finish();
  expect((await post("slow", "/extract", input)).body.data).toEqual({ n: 3 });
  const failures = [await post("bad", "/extract", input), await post("bad", "/extract", input)];
  expect([failures.map(({ status }) => status), app.provider.requests.length]).toEqual([[422, 422], 2]);
});

test("a refused request leaves its key free", async () => {
  expect((await post("free", "/conversations", { title: 3 })).status).toBe(400);
  expect((await post("free", "/conversations", { title: "Mended" })).status).toBe(201);
  expect((await post("x".repeat(256), "/conversations", {})).status).toBe(400);
  expect((await post("temporary", "/generate", { prompt: "a", temporary: true })).status).toBe(400);
});

test("a repeated call joins the run of the first, whole or streamed", async () => {
  const held = app.provider.hold();
  const conversationId = await app.api.newConversation("Once");
  const first = post("whole", "/generate", { prompt: "Go", conversationId });
  const exchange = (await held).say("One ");
  const second = post("whole", "/generate", { prompt: "Go", conversationId });
  exchange.say("reply").finish();
  expect((await second).body).toEqual({ ...(await first).body, content: "One reply" });
  expect(await app.api.messages(conversationId)).toHaveLength(2);

  const stream = async (headers) =>
    new EventReader(
      await app.api.fetch("POST", "/generate/stream", { prompt: "Go" }, { "idempotency-key": "stream", ...headers }),
    );
  const streamed = app.provider.hold();
  const broken = await stream();
  (await streamed).say("Before ");
  await (await broken.until(({ text }) => text)).close();
  (await streamed).say("after").finish();
  expect((await (await stream({ "last-event-id": broken.events.at(-1).id })).outcome()).content).toBe("after");
  expect([(await (await stream()).outcome()).content, app.provider.requests.length]).toEqual(["Before after", 2]);
});

test("an upload is the same whatever its boundary", async () => {
  const upload = (text) => {
    const form = new FormData();
    form.append("file", new Blob([text.repeat(50_000)]), "notes.txt");
    return post("upload", "/files", form);
  };
  const first = await upload("Same. ");
  const again = await upload("Same. ");
  const other = await upload("Else. ");
  expect([first.status, again.body, other.status]).toEqual([200, first.body, 409]);
});

test("a kept answer is not readable in the database", async () => {
  const { key } = (await post("secret", "/keys", { name: "Kept" })).body;
  expect((await post("secret", "/keys", { name: "Kept" })).body.key).toBe(key);
  expect(await everythingStored(app.parlor)).not.toContain(key.slice(11));
});
