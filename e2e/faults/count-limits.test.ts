import { once } from "node:events";
import { eq } from "drizzle-orm";
import { afterEach, expect, test } from "vitest";
import WebSocket from "ws";
import { createId } from "@/lib/base/create-id";
import { passageId } from "@/lib/content/files/files";
import { inBatches } from "@/lib/platform/storage/batches";
import { CAPPED } from "@/testing/checks/held-by";
import { expectRefused, expectTaken, many, naming, text } from "@/testing/checks/limit-checks";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { sized } from "@/testing/harness/fault-size";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ ...CAPPED, PARLOR_ALLOW_PRIVATE_URLS: new URL(service.url).host }));
const post = (path, body) => app.api.call("POST", path, body);
const task = { type: "generate", input: { prompt: "Hi" } };
const FURTHER = sized(3, 200);
afterEach(() => app.api.ok("GET", "/api/health"));

/** Copies a row, since thousands of calls would take minutes. Returns the ids of the copies. */
const copyRow = (table, id, count, changes = (_index) => ({})) =>
  inDatabase(app.parlor, async ({ query, tables }) => {
    const [row] = await query.select().from(tables[table]).where(eq(tables[table].id, id));
    const copies = many(count, (index) => ({ ...row, id: createId(), ...changes(index) }));
    for (const batch of inBatches(copies)) await query.insert(tables[table]).values(batch);
    return copies.map((copy) => copy.id);
  });

test.each([
  ["keys", 100, "apiKeys", (name) => ({ name })],
  ["webhooks", 50, "webhooks", () => ({ url: service.url, events: ["task.failed"] })],
  ["folders", 1000, "folders", (name) => ({ name })],
  ["facts", 500, "facts", (text) => ({ text })],
  ["reminders", 500, "reminders", (text) => ({ text, dueAt: new Date(Date.now() + 1e10) })],
  ["collections", 200, "collections", (name) => ({ name })],
  ["schedules", 200, "schedules", (name) => ({ name, cron: "@yearly", timeZone: "UTC", task })],
  ["templates", 1000, "documents", (name) => ({ name, text: "a" })],
  ["personas", 1000, "documents", (name) => ({ name, system: "a" })],
])("a user has %s up to %d, and each further one is refused with that limit", async (kind, limit, table, make) => {
  const add = (index) => post(`/${kind}`, make(`Number ${index}`));
  const count = async () => (await app.api.ok("GET", `/${kind}?limit=1000`)).items.length;
  const { id } = (await add(0)).body;
  // Of the two columns that must be unique, a table ignores the one that it lacks.
  await copyRow(table, id, sized(limit - 1 - (await count()), 0), () => ({ key: createId(), nameKey: createId() }));
  for (let index = await count(); index < limit; index++) expectTaken(await add(index));
  for (const answer of await Promise.all(many(FURTHER, (index) => add(limit + index))))
    expectRefused(answer, limit, [409]);
  expect(await count()).toBe(limit);
});

test("one action takes 1,000 conversations, and refuses four times that", async () => {
  const ids = await copyRow("conversations", await app.api.newConversation("One"), 4000);
  expectTaken(await post("/conversations/bulk", { action: "archive", ids: ids.slice(0, 1000) }));
  expectRefused(await post("/conversations/bulk", { action: "archive", ids }), 1000);
});

test("a collection takes 5,000 documents and a batch 1,000, and more are refused with those limits", async () => {
  await app.isolate();
  const { id } = await app.api.addFile("first.txt", "Short");
  const fileIds = await copyRow("files", id, 6000, (index) => ({
    number: index + 1,
    name: `${index}.txt`,
    indexed: 1,
  }));
  const first = await inDatabase(
    app.parlor,
    async ({ query, tables }) => (await query.select().from(tables.passages))[0].id,
  );
  await copyRow("passages", first, 1000, (index) => ({
    id: passageId({ number: index + 1 }, 0),
    fileId: fileIds[index],
  }));
  const collection = await app.api.ok("POST", "/collections", { name: "Full" });
  const parts = [...inBatches(fileIds, 1000)];
  const add = (part) => post(`/collections/${collection.id}/files`, { fileIds: part });
  for (const part of parts.slice(0, 5)) expectTaken(await add(part));
  expectRefused(await add(parts[5]), 5000, [409]);
  expect((await app.api.ok("GET", `/collections/${collection.id}`)).files).toBe(5000);

  const extract = (count) => post("/extractions", { fileIds: fileIds.slice(0, count), schema: { type: "object" } });
  const within = await extract(1000);
  expectTaken(within);
  await post(`/extractions/${within.body.id}/cancel`);
  expectRefused(await extract(4000), 1000);
});

const step = (name, tools) => ({ name, prompt: "Go", tools });
const savePlan = (name, steps) => app.api.ok("POST", "/plans", { name, toolName: name, steps });
const runPlan = (planId) => app.api.submit("plan", { planId });

test("a plan reaches five levels below itself, and no further", async () => {
  for (let below = 0; below <= 6; below++)
    await savePlan(`above${below}`, [step("a", below > 0 ? [`above${below - 1}`] : [])]);
  app.provider.fallback = (exchange) => {
    const [tool] = offeredIn(exchange);
    const [result] = resultsIn(exchange);
    return (tool && !result ? calls([tool]) : says(result ?? "The bottom"))(exchange);
  };
  expect((await app.api.resultOf(await runPlan("above5"))).output).toContain("The bottom");
  expect((await app.api.ended(await runPlan("above6"))).failureReason).toMatch(/only 5 levels deep/);
});

test("a plan goes on just under 2,000,000 tokens, and ends with that limit at four times as many", async () => {
  await savePlan("costly", [step("a"), step("b")]);
  app.provider.fallback = says("Done");
  const spend = async (tokens) => {
    const usage = { prompt_tokens: tokens, completion_tokens: 1, total_tokens: tokens + 1 };
    const choices = [{ index: 0, delta: {}, finish_reason: "stop" }];
    app.provider.next((exchange) => exchange.say("Done").write({ choices, usage }).response.end("data: [DONE]\n\n"));
    return app.api.ended(await runPlan("costly"));
  };
  expect((await spend(1_999_900)).status).toBe("completed");
  expect((await spend(8e6)).failureReason).toMatch(naming(2e6));
});

// The plans' own tests go past the limit of 200.
test("a plan takes many steps with its sub-plans", async () => {
  const sizes = sized([3], [50, 50, 50, 49]);
  const tools = sizes.map((_size, index) => `part${index}`);
  for (const [index, size] of sizes.entries())
    await savePlan(
      tools[index],
      many(size, (each) => step(`s${each}`)),
    );
  await savePlan("whole", [step("a", tools)]);
  app.provider.fallback = says("Done");
  app.provider.next(calls(...tools.map((tool) => [tool])));
  expect((await app.api.ended(await runPlan("whole"))).status).toBe("completed");
  expect(app.provider.requests).toHaveLength(sized(3, 199) + 2);
});

test.each([
  ["extract", 500, { schema: { type: "object" } }],
  ["analyze", 1000, {}],
])(
  "a task of type %s reads a text in up to %d parts, and refuses more with that limit",
  async (type, limit, fields) => {
    await app.isolate();
    await app.api.ok("PUT", "/providers/openai", { preset: "openai", contextSize: 1600 });
    app.provider.fallback = says(JSON.stringify({ summary: "Short", keyPoints: [] }));
    async function read(length) {
      const { body } = await post("/tasks", { type, input: { text: text(length), ...fields } });
      return body.taskId ? app.api.ended(body.taskId) : { failureReason: body.message };
    }
    const { failureReason } = await read(2e6);
    expect([failureReason, app.provider.requests.length]).toEqual([expect.stringMatching(naming(limit)), 0]);
    const partLength = 2e6 / Number(/(\d+) (calls|parts)/.exec(failureReason)[1]);
    const parts = sized(5, limit - 2);
    const within = await read(Math.floor(partLength * parts));
    expect(within.status, within.failureReason).toBe("completed");
    expect(app.provider.requests.length).toBeGreaterThanOrEqual(parts);
  },
);

test("a socket follows 100 runs, and refuses the others with that limit", async () => {
  await app.isolate();
  app.provider.fallback = () => undefined;
  const socket = new WebSocket(`${app.parlor.url.replace("http", "ws")}/api/v1/ws`, {
    headers: { authorization: `Bearer ${app.api.key}` },
  });
  const answers = new Map();
  socket.on("message", (data) => {
    const { ref, type, message } = JSON.parse(data);
    if (ref) answers.set(ref, message ?? type);
  });
  await once(socket, "open");
  for (let ref = 0; ref < 120; ref++) socket.send(JSON.stringify({ type: "start", ref: `r${ref}`, input: task.input }));
  await expect.poll(() => answers.size).toBe(120);
  expect(many(120, (ref) => answers.get(`r${ref}`))).toEqual(
    many(120, (ref) => (ref < 100 ? "status" : expect.stringMatching(naming(100)))),
  );
  socket.terminate();
});

test("10,000 tasks wait their turn, and each further one is refused with that limit", async () => {
  await app.isolate();
  app.provider.fallback = () => undefined;
  for (let working = 0; working < 4; working++) await app.api.submit(task.type, task.input);
  await copyRow("tasks", await app.api.submit(task.type, task.input), 9998);
  expectTaken(await post("/tasks", task));
  for (const answer of await Promise.all(many(FURTHER, () => post("/tasks", task))))
    expectRefused(answer, 10_000, [429]);
});
