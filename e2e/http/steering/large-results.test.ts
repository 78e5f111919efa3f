import { once } from "node:events";
import { eq, sql } from "drizzle-orm";
import { beforeAll, beforeEach, expect, test } from "vitest";
import WebSocket from "ws";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { unzip } from "@/testing/fixtures/zips";
import { inDatabase } from "@/testing/harness/in-database";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: new URL(service.url).host }));
// Its characters of several bytes fall on the borders of the stored chunks.
const report = { lines: Array.from({ length: 30_000 }, (_, index) => `第${index}行 "é" \\ 😀`), end: "quetzal" };
const tool = () => ({ name: "report", description: "A report.", url: service.url });

beforeAll(() => app.api.ok("POST", "/http-tools", tool()));
beforeEach(() => void (service.handle = (visit) => visit.send(report)));

function script() {
  app.provider.next(calls(["report"]), says("Read."));
  return { prompt: "Go", tools: ["report"] };
}
async function chatWithReport() {
  const conversationId = await app.api.newConversation("Report");
  return { conversationId, reply: await app.api.ok("POST", "/generate", { ...script(), conversationId }) };
}
const storedResult = async (id, api = app.api) => (await api.messages(id))[1].toolResults[0].result;
const text = async (path) => (await app.api.fetch("GET", path)).text();
const countBlobs = () =>
  inDatabase(app.parlor, async ({ query, tables }) => (await query.select().from(tables.blobs)).length);
const longestMessage = (conversationId) =>
  inDatabase(app.parlor, async ({ query, tables: { messages } }) => {
    const [{ length }] = await query
      .select({ length: sql`max(length(${messages.parts}))` })
      .from(messages)
      .where(eq(messages.conversationId, conversationId));
    return Number(length);
  });

test("a large result is stored apart from its message, and every answer of the API still has all of it", async () => {
  const { conversationId, reply } = await chatWithReport();
  expect(await longestMessage(conversationId)).toBeLessThan(30_000);
  expect(reply.toolRuns).toMatchObject([{ result: report, shortened: true }]);
  expect((await app.api.ok("GET", `/runs/${reply.runId}`)).toolRuns[0].result).toEqual(report);
  expect(await storedResult(conversationId)).toEqual(report);

  const { events } = await (await app.api.follow(reply.runId)).ended;
  expect(events.map(({ event }) => event)).toEqual(["status", "tool_call", "tool_result", "chunk", "done"]);
  expect(events[2].data.result).toEqual(report);
  expect((await (await app.api.follow(reply.runId, events[2].id)).ended).events).toEqual(events.slice(3));

  const socket = new WebSocket(`${app.parlor.url.replace("http", "ws")}/api/v1/ws`, {
    headers: { authorization: `Bearer ${app.api.key}` },
  });
  const received = [];
  socket.on("message", (data, isBinary) => received.push({ isBinary, ...JSON.parse(data) }));
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "start", input: script() }));
  await expect.poll(() => received.at(-1)?.type).toBe("done");
  socket.close();
  expect(received.find(({ type }) => type === "tool_result")).toMatchObject({ isBinary: false, result: report });
});

test("a later turn sends the model the same start of the result", async () => {
  const { conversationId } = await chatWithReport();
  await app.api.ok("POST", "/generate", { conversationId, prompt: "And?" });
  const [, first, later] = app.provider.requests;
  expect(resultsIn(later)).toEqual(resultsIn(first));
  expect(resultsIn(later)[0]).toMatch(/^\{"lines":\["第0行[^]*\[Shortened/);
});

test("the page gets a reference, which only its owner can load, and which is mere text to anybody else", async () => {
  const { conversationId } = await chatWithReport();
  const thread = await app.api.ok("GET", `/api/page/threads/${conversationId}`);
  expect(JSON.stringify(thread).length).toBeLessThan(5000);
  const { result: reference } = thread.messages[1].parts.find(({ type }) => type === "tool_result");
  const path = `/api/page/blobs/${reference.split(":").slice(1).join("/")}`;
  expect(await app.api.ok("GET", path)).toEqual(report);

  const other = await addMember(app.parlor, "other@example.com");
  expect((await other.call("GET", path)).status).toBe(404);
  app.provider.next(says(reference));
  expect((await other.ok("POST", "/generate", { prompt: "Say it" })).content).toBe(reference);
});

test("a fork and a task keep the result, and it goes with the last of them", async () => {
  await app.isolate({});
  await app.api.ok("POST", "/http-tools", tool());
  const { conversationId, reply } = await chatWithReport();
  const fork = await app.api.ok("POST", `/conversations/${conversationId}/messages/${reply.messageId}/fork`);
  const purge = (id) => app.api.ok("POST", "/conversations/bulk", { ids: [id], action: "purge" });
  await purge(conversationId);
  expect(await storedResult(fork.id)).toEqual(report);
  await purge(fork.id);
  expect(await countBlobs()).toBe(0);

  const id = await app.api.newConversation("Task");
  const taskId = await app.api.submit("generate", { ...script(), conversationId: id });
  await app.api.ended(taskId);
  await purge(id);
  expect((await app.api.resultOf(taskId)).toolRuns[0].result).toEqual(report);
});

test("exports hold the whole result, and an import stores it apart again", async () => {
  const { conversationId } = await chatWithReport();
  const path = `/conversations/${conversationId}/export?format=`;
  for (const format of ["md", "html"]) expect(await text(path + format)).toMatch(/第29999行[^]*quetzal/);
  const zip = Buffer.from(await (await app.api.fetch("GET", `${path}zip`)).arrayBuffer());
  const [, json] = Object.entries(await unzip(zip)).find(([name]) => name.startsWith("json/"));
  expect(json).toBe(await text(`${path}json`));
  expect(JSON.parse(json).messages[1].parts[1].result).toEqual(report);

  const other = await addMember(app.parlor, "importer@example.com");
  expect(await other.ok("POST", "/import", zip)).toMatchObject({ imported: 1, failed: [] });
  const [{ id }] = (await other.ok("GET", "/conversations")).items;
  expect(await storedResult(id, other)).toEqual(report);
  expect(await longestMessage(id)).toBeLessThan(30_000);
});

test("an import restores large results and images from UTF-16 too, and a broken result creates nothing", async () => {
  const { conversationId } = await chatWithReport();
  const exported = JSON.parse(await text(`/conversations/${conversationId}/export?format=json`));
  const images = [{ mediaType: "image/png", data: Buffer.alloc(60_000, "image").toString("base64") }];
  exported.messages[1].parts[1].images = images;
  const json = JSON.stringify(exported);

  const other = await addMember(app.parlor, "careful@example.com");
  const at = json.lastIndexOf('"end":');
  const broken = await other.call("POST", "/import", `${json.slice(0, at)}oops${json.slice(at)}`);
  expect(JSON.stringify(broken.body)).toMatch(/not valid JSON.*Nothing was imported/);

  const saved = Buffer.from(`\uFEFF${json}`, "utf16le");
  expect(await other.ok("POST", "/import", saved)).toMatchObject({ imported: 1, failed: [] });
  const [{ id }] = (await other.ok("GET", "/conversations")).items;
  expect((await other.messages(id))[1].toolResults).toMatchObject([{ result: report, images }]);
  expect(await longestMessage(id)).toBeLessThan(30_000);
});

test("results that an earlier version stored in messages, runs and checkpoints are moved at the start", async () => {
  await app.isolate({});
  const conversationId = await app.api.newConversation("Old");
  const { messageId } = await app.api.ok("POST", "/generate", { conversationId, prompt: "Go" });
  const { runId } = await app.api.ok("POST", "/generate", { prompt: "Go" });
  const held = app.provider.hold();
  const cutOffId = await app.api.newConversation("Cut off");
  const stream = await app.api.stream({ conversationId: cutOffId, prompt: "Go" });
  const cutOffRunId = await stream.runId();
  await held;
  await app.parlor.server.stop();
  const images = [{ mediaType: "image/png", data: Buffer.alloc(60_000, 7).toString("base64") }];
  const parts = [
    { type: "tool_call", id: "c1", name: "report", arguments: {} },
    { type: "tool_result", id: "c1", result: report, images, forModel: "Its start", shortened: true },
  ];
  await inDatabase(app.parlor, async ({ query, tables: { messages, runs, checkpoints, installation } }) => {
    await query.update(messages).set({ parts }).where(eq(messages.id, messageId));
    await query.update(runs).set({ parts }).where(eq(runs.id, runId));
    await query.insert(checkpoints).values({ runId: cutOffRunId, position: 0, parts });
    await query.delete(installation).where(eq(installation.name, "resultsMoved"));
  });

  await app.parlor.start();
  expect([await countBlobs(), await longestMessage(conversationId)]).toEqual([
    6,
    expect.toSatisfy((size) => size < 1000),
  ]);
  expect((await app.api.messages(conversationId))[1].toolResults).toMatchObject([{ result: report, images }]);
  for (const id of [runId, cutOffRunId])
    expect((await app.api.ok("GET", `/runs/${id}`)).toolRuns).toMatchObject([{ result: report, images }]);
});

test("a model that sees tools' images gets one that is stored apart, and the record does not hold it", async () => {
  const data = Buffer.alloc(60_000, 9).toString("base64");
  const conversationId = await app.api.newConversation("Picture");
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Go" });
  const exported = JSON.parse(await text(`/conversations/${conversationId}/export?format=json`));
  exported.id = "another";
  exported.messages[1].parts = [
    { type: "tool_call", id: "c1", name: "camera", arguments: {} },
    { type: "tool_result", id: "c1", result: "", images: [{ mediaType: "image/png", data }] },
    { type: "text", text: "A picture." },
  ];
  await app.api.ok("POST", "/import", JSON.stringify({ ...exported, title: "Imported" }));
  const { id } = (await app.api.ok("GET", "/conversations")).items.find(({ title }) => title === "Imported");
  expect(await longestMessage(id)).toBeLessThan(1000);

  await app.api.ok("PUT", "/providers/claude", {
    preset: "anthropic",
    baseUrl: `${app.provider.url}/v1`,
    apiKey: "key",
  });
  app.provider.fallback = (exchange) => exchange.answer(401, { error: { message: "No." } });
  const { body } = await app.api.call("POST", "/generate", {
    conversationId: id,
    model: "claude/claude-sonnet-4-5",
    prompt: "And?",
  });
  expect(JSON.stringify(app.provider.requests.at(-1).body)).toContain(data);
  const { requests } = await app.api.ok("GET", `/runs/${body.details.runId}`);
  expect(JSON.stringify(requests[0].body)).toContain("[60000 bytes in base64]");
});
