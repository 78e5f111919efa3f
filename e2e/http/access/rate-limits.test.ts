import { request } from "node:http";
import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { addMember } from "@/testing/harness/people";
import { ApiClient } from "@/testing/harness/api-client";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({
  PARLOR_RATE_LIMIT: "3/minute, 5/day",
  PARLOR_MAX_CONCURRENT: "2",
}));

async function newKey(fields = {}, maker = app.api) {
  const { id, key } = await maker.ok("POST", "/keys", { name: "Test", ...fields });
  return Object.assign(new ApiClient(app.parlor.url, key), { id });
}
const ask = (api, fields) => api.call("POST", "/generate", { prompt: "Hi", ...fields });
const standing = ({ status, headers }) =>
  `${status} ${headers.get("x-ratelimit-remaining")}/${headers.get("x-ratelimit-limit")}`;
const endWindow = (name) =>
  inDatabase(app.parlor, ({ query, tables }) => query.update(tables.callCounts).set({ [name]: hoursAgo(0.001) }));

test("a key has a minute and a day, and each call says what is left", async () => {
  const api = await newKey();
  const answers = [await ask(api), await ask(api, { temperature: 9 }), await ask(api), await ask(api), await ask(api)];
  expect(answers.map(standing)).toEqual(["200 2/3", "400 2/3", "200 1/3", "200 0/3", "429 0/3"]);
  const { body, headers } = answers[4];
  expect(body).toMatchObject({ code: "RATE_LIMIT_EXCEEDED", details: { window: "minute", limit: 3 } });
  for (const seconds of [Number(headers.get("retry-after")), headers.get("x-ratelimit-reset") - Date.now() / 1000])
    expect([seconds > 0, seconds <= 61]).toEqual([true, true]);
  expect(standing(await ask(await newKey()))).toBe("200 2/3");

  await endWindow("minuteEndsAt");
  expect([await ask(api), await ask(api), await ask(api)].map(standing)).toEqual(["200 1/5", "200 0/5", "429 0/5"]);
  await app.parlor.server.stop();
  await app.parlor.start();
  expect((await ask(api)).body.details.window).toBe("day");
  await endWindow("dayEndsAt");
  expect((await ask(api)).status).toBe(200);
});

test("every way to a model is counted, and polling is not", async () => {
  const api = await newKey({ limit: { minute: 100, day: 100 } });
  const conversationId = await api.newConversation("Counted");
  const { messageId } = (await ask(api, { conversationId })).body;
  const taskId = await api.submit("generate", { prompt: "Hi" });
  await api.resultOf(taskId);
  await api.ok("POST", "/v1/chat/completions", { model: "alpha", messages: [{ role: "user", content: "Hi" }] });
  await api.ok("POST", "/extract", { text: '"Hi"', schema: { type: "string" } }).catch(() => undefined);
  await (
    await api.follow((await api.ok("POST", `/conversations/${conversationId}/messages/${messageId}/retry`)).runId)
  ).ended;
  const { id: fileId } = await api.addFile("rows.csv", "text\na\nb\nc\n");
  const batch = await api.call("POST", "/extractions", {
    fileId,
    schema: { type: "string" },
    maxAttempts: 1,
    batch: { headerRow: 1 },
  });
  expect([standing(batch), standing(await api.call("GET", `/tasks/${taskId}/status`))]).toEqual([
    "202 92/100",
    "200 null/null",
  ]);
  await expect
    .poll(async () => (await api.ok("GET", `/extractions/${batch.body.id}`)).status)
    .toMatch(/completed|failed/);
});

test("an end user has limits of their own, within the key's", async () => {
  const api = await newKey({ endUserLimit: { minute: 1 } });
  const answers = [];
  for (const user of ["a", "a", "b", "c", "d"]) answers.push(await ask(api, { user }));
  expect(answers.map(({ status, body }) => body.message?.split(" may")[0] ?? status)).toEqual([
    200,
    "This end user",
    200,
    200,
    "This key",
  ]);
  expect((await api.ok("GET", `/runs/${answers[2].body.runId}`)).user).toBe("b");
});

test("only an admin raises a key's limits", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const api = await newKey({}, member);
  const limit = { minute: 50, day: 60 };
  for (const call of [
    ["PATCH", `/keys/${api.id}`, { limit }],
    ["POST", "/keys", { name: "a", limit }],
    ["GET", "/keys?everyone=true"],
  ])
    expect((await member.call(...call)).body.code).toBe("FORBIDDEN");
  await app.api.ok("PATCH", `/keys/${api.id}`, { limit });
  expect(standing(await ask(api))).toBe("200 49/50");
});

test("a run beyond the cap is refused at no cost, and stores nothing", async () => {
  const api = await newKey();
  const conversationId = await app.api.newConversation("Full");
  const held = [app.provider.hold(), app.provider.hold()];
  const streams = [await api.stream({ prompt: "A" }), await api.stream({ prompt: "B" })];
  const refused = await ask(api, { conversationId });
  expect([
    standing(refused),
    refused.body.code,
    refused.headers.get("retry-after"),
    await api.messages(conversationId),
  ]).toEqual(["429 1/3", "CONCURRENT_LIMIT_EXCEEDED", "1", []]);
  for (const exchange of held) (await exchange).say("Done").finish();
  await Promise.all(streams.map(({ ended }) => ended));
  expect(standing(await ask(api))).toBe("200 0/3");
});

test("a plain call that takes too long is stopped, and its text is kept", async () => {
  await app.isolate({ PARLOR_CALL_TIMEOUT: "5" });
  // A stream has no such limit, and loads the code that the timed call needs.
  await (
    await app.api.stream({ prompt: "Hi" })
  ).ended;
  const held = app.provider.hold();
  const api = await newKey();
  void held.then((exchange) => exchange.say("So far"));
  const { status, body } = await ask(api);
  expect([status, body.code, body.details.cause]).toEqual([504, "MODEL_TIMEOUT", "call-duration"]);
  expect(await api.ok("GET", `/runs/${body.details.runId}`)).toMatchObject({ status: "stopped", content: "So far" });
});

test.each(["/api/v1/tasks", "/v1/chat/completions"])(
  "%s refuses a large body before it has been sent",
  async (path) => {
    const headers = { authorization: `Bearer ${app.api.key}`, "content-length": 40_000_000 };
    const sending = request(app.parlor.url + path, { method: "POST", headers }).on("error", () => undefined);
    sending.write("{");
    expect((await new Promise((resolve) => sending.on("response", resolve))).statusCode).toBe(413);
    sending.destroy();
  },
);

test("a key is shown once, notes its use, and ends when it expires or is revoked", async () => {
  const api = await newKey({ name: "Lasting" });
  const expiresAt = hoursAgo(-1).toISOString();
  const brief = await newKey({ expiresAt });
  const listed = async ({ id }) => (await app.api.ok("GET", "/keys")).items.find((key) => key.id === id);
  expect(await listed(api)).toMatchObject({
    name: "Lasting",
    start: api.key.slice(0, 11),
    lastUsedAt: null,
    status: "active",
  });
  await api.ok("GET", "/models");
  expect([(await listed(api)).lastUsedAt, "key" in (await listed(api))]).toEqual([expect.any(String), false]);
  expect((await app.api.ok("DELETE", `/keys/${api.id}`)).status).toBe("revoked");
  expect((await api.call("GET", "/models")).status).toBe(401);
  expect((await brief.call("GET", "/models")).status).toBe(200);
  expect(await listed(brief)).toMatchObject({ status: "active", expiresAt });
  await inDatabase(app.parlor, ({ query, tables: { apiKeys } }) =>
    query.update(apiKeys).set({ expiresAt: new Date() }).where(eq(apiKeys.id, brief.id)),
  );
  await expect
    .poll(async () => [(await brief.call("GET", "/models")).status, (await listed(brief)).status])
    .toEqual([401, "expired"]);
  expect((await app.api.call("POST", "/keys", { name: "Old", expiresAt: hoursAgo(1) })).status).toBe(400);
});

test("a key reaches only its scopes, also by way of a model", async () => {
  const limit = { minute: 100, day: 100 };
  const asker = await newKey({ scopes: ["generate"], limit });
  const reader = await newKey({ scopes: ["history:read", "files:write"] });
  const conversationId = await app.api.newConversation("Private");
  const { id: fileId } = await app.api.addFile("a.txt", "Private");
  const refused = [
    [asker, "GET", "/conversations"],
    [asker, "GET", "/%63onversations"],
    [asker, "GET", `/api/page/threads/${conversationId}`],
    [asker, "GET", "/export"],
    [asker, "GET", "/extractions"],
    [asker, "GET", "/schedules"],
    [asker, "POST", "/keys", { name: "More" }],
    [asker, "GET", "/providers"],
    [asker, "POST", "/tools/search_history/run", { arguments: { query: "a" } }],
    [asker, "POST", "/generate", { prompt: "Repeat", conversationId }],
    [asker, "POST", "/generate", { fileIds: [fileId] }],
    [asker, "POST", "/tasks", { type: "analyze", input: { conversationId } }],
    [asker, "POST", "/extract", { fileId, preset: "ticket" }],
    [reader, "POST", "/generate", { prompt: "Hi" }],
    [reader, "DELETE", `/conversations/${conversationId}`],
    [reader, "GET", "/export/personas"],
  ];
  for (const [api, ...call] of refused)
    expect((await api.call(...call)).body.details?.cause, call.join(" ")).toBe("scope");
  const taskId = await app.api.submit("generate", { prompt: "Mine", conversationId });
  const { runId } = await app.api.resultOf(taskId);
  const hidden = [await asker.call("GET", `/tasks/${taskId}/result`), await asker.call("GET", `/runs/${runId}`)];
  expect([hidden.map(({ status }) => status), (await asker.ok("GET", "/tasks")).items]).toEqual([[404, 404], []]);
  expect((await ask(asker, { tools: ["search_history"] })).body.message).toMatch(/history:read/);
  const allowed = [
    await ask(asker),
    await reader.call("GET", "/conversations"),
    await reader.call("GET", `/files/${fileId}`),
  ];
  expect(allowed.map(({ status }) => status)).toEqual([200, 200, 200]);
  const page = await fetch(`${app.parlor.url}/c/${conversationId}`, {
    headers: { authorization: `Bearer ${asker.key}` },
  });
  expect(await page.text()).not.toContain("Private");
});
