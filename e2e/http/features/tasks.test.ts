import { eq } from "drizzle-orm";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { ApiClient } from "@/testing/harness/api-client";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_TASKS_AT_ONCE: "2" }));
const status = (id) => app.api.ok("GET", `/tasks/${id}/status`);
const note = (summary, answer = null) =>
  says(JSON.stringify({ summary, keyPoints: [summary], answers: { q1: answer } }));

async function restart() {
  await app.parlor.server.stop();
  await app.parlor.start();
}

beforeAll(() =>
  app.api.ok("POST", "/http-tools", { name: "order", description: "Orders", method: "POST", url: service.url }),
);

test("a task is accepted, shows its progress, and gives its result", async () => {
  // The estimates go by how long earlier tasks took.
  await app.isolate();
  const held = app.provider.hold();
  const accepted = await app.api.call("POST", "/tasks", {
    type: "generate",
    input: { prompt: "Write", maxTokens: 100 },
  });
  const { taskId } = accepted.body;
  expect([accepted.status, accepted.headers.get("location"), Number(accepted.headers.get("retry-after")) > 0]).toEqual([
    202,
    `/api/v1/tasks/${taskId}/status`,
    true,
  ]);
  const exchange = (await held).say("word".repeat(10));
  await expect
    .poll(() => status(taskId))
    .toMatchObject({ status: "processing", progress: 10, queuePosition: null, title: "Write" });
  const early = await app.api.call("GET", `/tasks/${taskId}/result`);
  expect([early.status, early.body.code]).toEqual([409, "TASK_NOT_COMPLETED"]);
  exchange.say("word".repeat(85));
  await expect.poll(() => status(taskId)).toMatchObject({ progress: 95, retryAfter: 1 });
  expect(Number(early.headers.get("retry-after"))).toBeGreaterThan(1);
  exchange.finish();
  expect(await app.api.ended(taskId)).toMatchObject({
    status: "completed",
    progress: 100,
    failureReason: null,
    retryAfter: null,
  });
  expect(await app.api.resultOf(taskId)).toMatchObject({ content: "word".repeat(95), usage: { totalTokens: 18 } });
  expect(await app.api.call("DELETE", `/tasks/${taskId}`)).toMatchObject({ status: 409, body: { code: "CONFLICT" } });

  const age = (hours) =>
    inDatabase(app.parlor, ({ query, tables: { tasks } }) =>
      query
        .update(tasks)
        .set({ completedAt: hoursAgo(hours) })
        .where(eq(tasks.id, taskId)),
    );
  await age(71.9);
  expect((await app.api.call("GET", `/tasks/${taskId}/result`)).status).toBe(200);
  await age(72.1);
  expect(await app.api.call("GET", `/tasks/${taskId}/result`)).toMatchObject({
    status: 410,
    body: { code: "TASK_EXPIRED" },
  });
  await restart();
  await expect
    .poll(() =>
      inDatabase(app.parlor, ({ query, tables: { tasks } }) => query.select().from(tasks).where(eq(tasks.id, taskId))),
    )
    .toMatchObject([{ input: null, result: null }]);
});

test.each([
  [{ type: "sing", input: {} }, 400, /^type: Give one of generate/],
  [{ type: "generate" }, 400, /^input: This field is required/],
  [{ type: "generate", input: { prompt: "a", temperature: 3 } }, 400, /^input.temperature/],
  [{ type: "generate", input: { prompt: "a", model: "nobody/x" } }, 400, /belongs to no provider/],
  [{ type: "generate", input: { prompt: "a", temporary: true } }, 400, /cannot be temporary/],
  [{ type: "generate", input: { prompt: "a", conversationId: "none" } }, 404, /no such conversation/],
  [{ type: "extract", input: { text: "a" } }, 400, /schema or preset/],
  [{ type: "analyze", input: { fileId: "none" } }, 404, /no such file/],
])("%j is refused at once", async (task, code, message) => {
  expect(await app.api.call("POST", "/tasks", task)).toMatchObject({
    status: code,
    body: { message: expect.stringMatching(message) },
  });
});

test("a provider's failure fails the task, with the reason", async () => {
  app.provider.next((exchange) => exchange.answer(401, { error: { message: "Wrong key" } }));
  const id = await app.api.submit("generate", { prompt: "Go" });
  expect(await app.api.ended(id)).toMatchObject({
    status: "failed",
    failureReason: expect.stringMatching(/key/),
    error: { code: "GENERATION_FAILED" },
  });
  expect((await app.api.call("GET", `/tasks/${id}/result`)).body).toMatchObject({
    code: "TASK_NOT_COMPLETED",
    details: { status: "failed" },
  });
  expect(await app.api.call("GET", "/tasks/none/status")).toMatchObject({
    status: 404,
    body: { code: "TASK_NOT_FOUND" },
  });
});

test.each([
  ["generate", { prompt: "Go" }],
  ["extract", { text: "Go", preset: "ticket" }],
  ["analyze", { text: "Go" }],
])("cancelling a task of type %s closes the provider's connection", async (type, input) => {
  const held = app.provider.hold();
  const id = await app.api.submit(type, input);
  const exchange = (await held).say("{");
  expect(await app.api.ok("DELETE", `/tasks/${id}`)).toMatchObject({ status: "cancelled" });
  await expect.poll(() => exchange.closed).toBe(true);
  expect(await app.api.call("DELETE", `/tasks/${id}`)).toMatchObject({
    status: 409,
    body: { code: "TASK_ALREADY_CANCELLED" },
  });
});

test("a task sits out a provider's short outage", async () => {
  app.provider.next(...Array(4).fill((exchange) => exchange.answer(503, {}, { "retry-after": "0" })));
  expect(await app.api.resultOf(await app.api.submit("generate", { prompt: "Go" }))).toMatchObject({
    content: "You said: Go",
  });
});

test("a long task sits out any number of outages, as long as it gets on between them", async () => {
  const text = Array(4).fill("Alpha. ".repeat(1200)).join("\n\n");
  await app.api.ok("PUT", "/providers/openai", { preset: "openai", contextSize: 8000 });
  const cutOff = (exchange) => exchange.say("{").response.end();
  for (let part = 0; part < 4; part++) app.provider.next(cutOff, note("part"));
  app.provider.next(note("whole"));
  expect(await app.api.resultOf(await app.api.submit("analyze", { text, questions: ["Why?"] }))).toMatchObject({
    summary: "whole",
    parts: 4,
  });
});

test("revoking a key cancels its queued tasks", async () => {
  const { id, key } = await app.api.ok("POST", "/keys", { name: "Leaked" });
  const leaked = new ApiClient(app.parlor.url, key);
  const held = [app.provider.hold(), app.provider.hold()];
  const ids = [];
  for (const prompt of ["A", "B", "C"]) ids.push(await leaked.submit("generate", { prompt }));
  const exchanges = await Promise.all(held);
  await app.api.ok("DELETE", `/keys/${id}`);
  for (const exchange of exchanges) exchange.say("Done").finish();
  expect([(await app.api.ended(ids[2])).status, app.provider.requests.length]).toEqual(["cancelled", 2]);
});

test("an extraction's result is that of the plain call", async () => {
  app.provider.next(says('{"n": "3"}'));
  const schema = { type: "object", properties: { n: { type: "integer" } } };
  expect(await app.api.resultOf(await app.api.submit("extract", { text: "Three", schema }))).toMatchObject({
    data: { n: 3 },
    attempts: 1,
  });
});

test("one user's backlog waits its turn, and does not hold up another's task", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const { fallback } = app.provider;
  app.provider.fallback = (exchange) => exchange.transcript[0] === "user: Mine" && exchange.say("Yours").finish();
  const ids = [];
  for (let number = 0; number < 200; number++) ids.push(await app.api.submit("generate", { prompt: `Job ${number}` }));
  expect(await member.resultOf(await member.submit("generate", { prompt: "Mine" }))).toMatchObject({
    content: "Yours",
  });
  expect(app.provider.requests.map(({ transcript }) => transcript[0]).sort()).toEqual([
    "user: Job 0",
    "user: Job 1",
    "user: Mine",
  ]);
  const next = await status(ids[2]);
  const last = await status(ids[199]);
  expect([next.queuePosition, last.queuePosition, next.estimatedCompletedAt < last.estimatedCompletedAt]).toEqual([
    1,
    198,
    true,
  ]);
  await app.api.ok("DELETE", `/tasks/${ids[2]}`);
  expect((await status(ids[199])).queuePosition).toBe(197);

  app.provider.fallback = fallback;
  for (const exchange of app.provider.requests.filter(({ closed }) => !closed)) exchange.say("Done").finish();
  await app.api.ended(ids[199]);
  await expect.poll(async () => (await app.api.ok("GET", "/tasks?status=processing")).items).toEqual([]);
  expect(app.provider.requests).toHaveLength(200);
});

test("tasks on one conversation are done in order, while others pass them", async () => {
  const conversationId = await app.api.newConversation("Letter");
  const held = app.provider.hold();
  await app.api.submit("generate", { conversationId, prompt: "Draft" });
  const exchange = await held;
  const second = await app.api.submit("generate", { conversationId, prompt: "Translate" });
  await app.api.resultOf(await app.api.submit("generate", { prompt: "Other" }));
  expect((await status(second)).status).toBe("queued");
  exchange.say("Dear").finish();
  await app.api.resultOf(second);
  expect(app.provider.requests.at(-1).transcript).toEqual(["user: Draft", "assistant: Dear", "user: Translate"]);
});

test("a task waits for an approval without using up a turn, and then goes on", async () => {
  app.provider.next(calls(["order"]), calls(["order"]));
  const rotated = await app.api.ok("POST", "/keys", { name: "Rotated" });
  const ids = [
    await new ApiClient(app.parlor.url, rotated.key).submit("generate", { prompt: "A", tools: ["order"] }),
    await app.api.submit("generate", { prompt: "B", tools: ["order"] }),
  ];
  for (const id of ids)
    await expect.poll(() => status(id)).toMatchObject({ status: "processing", approvals: [{ name: "order" }] });
  expect(await app.api.resultOf(await app.api.submit("generate", { prompt: "C" }))).toMatchObject({
    content: "You said: C",
  });

  await app.api.ok("DELETE", `/keys/${rotated.id}`);
  app.provider.next(says("Ordered"));
  const [first] = (await status(ids[0])).approvals;
  const [second] = (await status(ids[1])).approvals;
  await app.api.ok("POST", `/runs/${first.runId}/approvals`, { toolCallId: first.id, approved: true });
  expect(await app.api.resultOf(ids[0])).toMatchObject({ content: "Ordered" });
  await app.api.ok("DELETE", `/runs/${second.runId}`);
  expect([(await app.api.ended(ids[1])).status, service.visits.length]).toEqual(["cancelled", 1]);
});

test("tasks survive kill -9, and repeat no prompt, tool call or part", async () => {
  await app.api.ok("PUT", "/tools/order/permission", { permission: "always" });
  onTestFinished(() => app.api.ok("PUT", "/tools/order/permission", { permission: null }));
  const conversationId = await app.api.newConversation("Durable");
  app.provider.next(calls(["order"]));
  const reply = app.provider.hold();
  const chat = await app.api.submit("generate", { prompt: "Order", conversationId, tools: ["order"] });
  (await reply).say("Half");
  app.provider.next(note("first"));
  const text = `${"Alpha. ".repeat(1200)}\n\n${"Omega. ".repeat(1200)}`;
  await app.api.ok("PUT", "/providers/openai", { preset: "openai", contextSize: 8000 });
  const part = app.provider.hold();
  const analysis = await app.api.submit("analyze", { text, questions: ["How does it end?"] });
  await part;
  const queued = await app.api.submit("generate", { prompt: "Later" });
  expect(await status(analysis)).toMatchObject({ progress: 45 });
  await expect.poll(() => everythingStored(app.parlor)).toContain("Half");

  app.provider.reset();
  app.provider.fallback = (exchange) => {
    const asked = exchange.transcript.join();
    if (asked.includes("notes on consecutive")) return note(asked.match(/"summary":"\w+"/g).join(), "Omega")(exchange);
    return asked.includes("part 2 of 2")
      ? note("second", "Omega")(exchange)
      : exchange.say(`Whole ${resultsIn(exchange)}`).finish();
  };
  await restart();
  expect(await app.api.resultOf(chat)).toMatchObject({ content: 'Whole {"ok":true}' });
  expect((await app.api.messages(conversationId)).map(({ role, status }) => `${role} ${status}`)).toEqual([
    "user complete",
    "assistant complete",
  ]);
  expect(await app.api.resultOf(analysis)).toMatchObject({
    summary: '"summary":"first","summary":"second"',
    answers: [{ question: "How does it end?", answer: "Omega" }],
    parts: 2,
    usage: { totalTokens: 54 },
  });
  expect([(await app.api.ended(queued)).status, service.visits.length, app.provider.requests.length]).toEqual([
    "completed",
    1,
    4,
  ]);
});
