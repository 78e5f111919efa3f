import { existsSync, utimesSync, writeFileSync } from "node:fs";
import { eq } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { COPY_MARK } from "@/db/migration-files";
import { sqliteFile } from "@/lib/platform/storage/open-database";
import { everythingStored } from "@/testing/checks/everything-stored";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { makeSummary } from "@/testing/fixtures/every-kind";
import { addMember } from "@/testing/harness/people";
import { ApiClient } from "@/testing/harness/api-client";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn } from "@/testing/harness/visitor";

const app = useParlor();
// These tests count, and set rules for, all that is in an installation.
beforeEach(() => app.isolate());

const setPrice = () => app.api.ok("PUT", "/prices", { items: [{ model: "openai/alpha", input: 1000, output: 2000 }] });
const usage = async (by, api = app.api, rest = "") =>
  Object.fromEntries(
    (await api.ok("GET", `/usage?by=${by}${rest}`)).items.map((line) => [line.name ?? line.group, line]),
  );
const ask = (api, fields) => api.call("POST", "/generate", { prompt: "Hi", ...fields });

test("usage counts replies, titles, embeddings, stops and errors, and an unknown price is not zero", async () => {
  await setPrice();
  expect((await app.api.ok("GET", "/prices")).items).toContainEqual({
    model: "openai/gpt-4o",
    input: 2.5,
    output: 10,
    cachedInput: 1.25,
    shipped: true,
    asOf: expect.any(String),
  });
  expect((await ask(app.api, { conversationId: await app.api.newConversation() })).body.usage.estimatedCostUsd).toBe(
    0.025,
  );
  expect(
    (await ask(app.api, { model: "openai/beta", user: "=visitor", temporary: true })).body.usage.estimatedCostUsd,
  ).toBe(null);
  const held = app.provider.hold();
  const stream = await app.api.stream({ prompt: "Go", model: "openai/gpt-4o-2024-08-06" });
  (await held).say("word ".repeat(100));
  await app.api.ok("DELETE", `/runs/${await (await stream.until(({ text }) => text)).runId()}`);
  app.provider.next((exchange) => exchange.answer(404, { error: { message: "No such model" } }));
  await ask(app.api, { model: "openai/gone" });
  app.provider.onEmbed = (exchange) =>
    exchange.answer(200, { data: [{ embedding: [1, 0] }], usage: { prompt_tokens: 5 } });
  await app.api.ok("PATCH", "/defaults", { embeddingModel: "openai/text-embedding-3-small" });
  const { embeddingModel } = await app.api.indexed(await app.api.addCollection(["a.txt", "Some text."]));
  await app.api.ok("PATCH", "/defaults", { embeddingModel: null });

  await expect
    .poll(() => usage("purpose"))
    .toMatchObject({ title: { requests: 1, costUsd: 0.025 }, reply: { requests: 4, errors: 1, unpricedRequests: 1 } });
  expect(Object.values(await usage("key")).filter(({ group }) => group)).toMatchObject([{ requests: 5 }]);
  const byModel = await usage("model");
  expect(byModel).toMatchObject({
    "openai/alpha": {
      inputTokens: 22,
      outputTokens: 14,
      costUsd: 0.05,
      estimatedRequests: 0,
      firstTokenMs: expect.any(Number),
    },
    "openai/beta": { costUsd: null },
    "openai/gpt-4o-2024-08-06": {
      estimatedRequests: 1,
      outputTokens: expect.toSatisfy((count) => count > 80),
      costUsd: expect.toSatisfy((cost) => cost > 0),
    },
    // This PostgreSQL may have no pgvector, and then nothing is embedded.
    ...(embeddingModel && { [embeddingModel]: { inputTokens: 5, costUsd: 1e-7 } }),
  });
  expect(await (await app.api.fetch("GET", "/usage/export?by=endUser")).text()).toMatch(
    /^group,name,requests[^]*\n'=visitor,,1,0,11,7,0,unknown,1,/,
  );
});

test("a budget warns at 80%, and then refuses every way to a model", async () => {
  await setPrice();
  const member = await addMember(app.parlor, "member@example.com");
  const { id } = await member.ok("GET", "/account");
  await app.api.ok("PATCH", `/users/${id}`, { budget: { usd: 0.06 } });
  const answers = [await ask(member), await ask(member), await ask(member), await ask(member)];
  expect(answers.map(({ body }) => body.code ?? body.warnings[0]?.code)).toEqual([
    undefined,
    undefined,
    "BUDGET_LOW",
    "QUOTA_EXHAUSTED",
  ]);
  for (const call of [
    ["/tasks", { type: "generate", input: { prompt: "Hi" } }],
    ["/extract", { text: "a", preset: "ticket" }],
    ["/plans/draft", { goal: "a" }],
  ])
    expect((await member.call("POST", ...call)).body.code).toBe("QUOTA_EXHAUSTED");
  expect([Object.keys(await usage("user", member)), (await member.call("GET", "/usage?everyone=true")).status]).toEqual(
    [["member@example.com"], 403],
  );
  expect((await usage("user", app.api, "&everyone=true"))["member@example.com"].costUsd).toBe(0.075);

  await app.api.ok("PATCH", "/workspaces/default", { budget: { tokens: 50 } });
  expect((await ask(app.api)).body.message).toMatch(/workspace's budget of 50 tokens/);
  await inDatabase(app.parlor, ({ query, tables }) =>
    query.update(tables.usageTotals).set({
      month: hoursAgo(32 * 24)
        .toISOString()
        .slice(0, 7),
    }),
  );
  expect((await ask(member)).status).toBe(200);
});

test("retention shows what would go, then takes it with its files, summary and records, and spares what is pinned", async () => {
  const member = await addMember(app.parlor, "tidy@example.com");
  const old = await makeSummary(member, "Old okapis");
  const pinned = await member.newConversation("Pinned");
  const fresh = await member.newConversation("Fresh");
  const others = await app.api.newConversation("Not theirs");
  await ask(member, {
    prompt: "About okapis",
    conversationId: old,
    fileIds: [(await member.addFile("a.txt", "More on okapis")).id],
  });
  await member.ok("PATCH", `/conversations/${pinned}`, { pinned: true });
  await inDatabase(app.parlor, async ({ query, tables: { conversations } }) => {
    for (const id of [old, pinned, others])
      await query
        .update(conversations)
        .set({ updatedAt: hoursAgo(31 * 24) })
        .where(eq(conversations.id, id));
  });
  const left = async () =>
    [...(await member.ok("GET", "/conversations")).items, ...(await app.api.ok("GET", "/conversations")).items]
      .map(({ id }) => id)
      .filter((id) => [old, pinned, fresh, others].includes(id))
      .sort();
  expect([
    await member.ok("GET", "/retention/preview?days=30"),
    await app.api.ok("GET", "/retention/preview?days=30&everyone=true&includePinned=true"),
  ]).toMatchObject([
    { count: 1, items: [{ title: "Old okapis" }] },
    { count: 3, items: [{ title: "Not theirs" }] },
  ]);
  // Being in the trash does not keep a chat past the rule.
  await member.ok("DELETE", `/conversations/${old}`);
  await member.ok("PATCH", "/account", { retentionDays: 30 });
  await expect.poll(left).toEqual([pinned, fresh, others].sort());
  // The persona's blocked term is no part of the conversation.
  await expect.poll(async () => /okapis(?!-blocked)/.test(await everythingStored(app.parlor))).toBe(false);
  await app.api.ok("PUT", "/retention", { days: 30, includePinned: true });
  await expect.poll(left).toEqual([fresh]);
  expect(await member.ok("GET", "/privacy")).toMatchObject({
    encrypted: false,
    retention: { days: 30 },
    providers: [{ host: new URL(app.provider.url).host }],
  });
});

test("the audit log has each kind of event, and none of the content", async () => {
  await setPrice();
  await signedIn(app.parlor);
  const conversationId = await app.api.newConversation("Narwhal");
  const { id: keyId } = await app.api.ok("POST", "/keys", { name: "Narwhal" });
  app.provider.next(calls(["remember", { fact: "Narwhal" }]), says("Narwhal"));
  const stream = await (
    await app.api.stream({ prompt: "Narwhal", conversationId, tools: ["remember"] })
  ).until(({ last }) => last?.type === "approval");
  await app.api.ok("POST", `/runs/${await stream.runId()}/approvals`, { toolCallId: stream.last.id, approved: true });
  await stream.ended;
  const share = await app.api.ok("POST", `/conversations/${conversationId}/shares`);
  await app.api.ok("POST", "/templates", { name: "Narwhal", text: "a" });
  for (const call of [
    ["GET", "/templates/Narwhal/export"],
    ["DELETE", "/templates/Narwhal"],
    ["DELETE", `/shares/${share.id}`],
    ["DELETE", `/keys/${keyId}`],
  ])
    await app.api.ok(...call);
  await makeSummary(app.api, "Narwhal");
  expect((await usage("purpose")).summary.requests).toBeGreaterThan(0);
  const { id: target } = await app.api.ok("POST", "/users", { email: "deputy@example.com" });
  await app.api.ok("PATCH", `/users/${target}`, { email: "narwhal@example.com", role: "admin", disabled: false });
  const invitation = await app.api.ok("POST", "/invitations", { role: "admin" });
  expect((await app.api.ok("GET", "/audit?kind=people&limit=3")).items).toMatchObject([
    { target: invitation.id, detail: "POST invitations (role=admin)" },
    { target, detail: "PATCH users/:id (email, role=admin, disabled=false)" },
    { target, detail: "POST users (email)" },
  ]);
  const { items } = await app.api.ok("GET", "/audit?limit=1000");
  expect([...new Set(items.map(({ action }) => action.split(".")[0]))].sort()).toEqual([
    "approval",
    "deletion",
    "export",
    "key",
    "people",
    "settings",
    "share",
    "sign-in",
    "summary",
  ]);
  expect((await app.api.ok("GET", "/audit?kind=key&limit=1")).items).toMatchObject([
    { action: "key.revoked", target: keyId },
  ]);
  const csv = await (await app.api.fetch("GET", "/audit/export")).text();
  expect([csv.split("\r\n").length > items.length, /narwhal/i.test(csv), csv.includes(share.id)]).toEqual([
    true,
    false,
    false,
  ]);
});

test("records of lone runs expire after 30 days, as do copies made for a migration, and audit events after 400", async () => {
  const runIds = [
    await ask(app.api),
    await ask(app.api),
    await ask(app.api, { conversationId: await app.api.newConversation("Kept") }),
  ].map(({ body }) => body.runId);
  for (const name of ["First", "Second"]) await app.api.ok("POST", "/keys", { name });
  const events = (await app.api.ok("GET", "/audit?limit=2")).items.map(({ id }) => id);
  const copies = ["a", "b"].map((name) => sqliteFile(app.parlor.settings.PARLOR_DATA_DIR) + COPY_MARK + name);
  await app.parlor.server.stop();
  await inDatabase(app.parlor, async ({ query, tables: { runs, auditEvents } }) => {
    for (const [table, id, days] of [
      [runs, runIds[0], 31],
      [runs, runIds[1], 29],
      [runs, runIds[2], 31],
      [auditEvents, events[0], 401],
      [auditEvents, events[1], 399],
    ])
      await query
        .update(table)
        .set({ createdAt: hoursAgo(days * 24) })
        .where(eq(table.id, id));
  });
  for (const [index, days] of [31, 29].entries()) {
    writeFileSync(copies[index], "");
    utimesSync(copies[index], new Date(), hoursAgo(days * 24));
  }
  await app.parlor.start();
  await expect.poll(() => copies.map(existsSync)).toEqual([false, true]);
  const statusOf = async (id) => (await app.api.call("GET", `/runs/${id}`)).status;
  await expect.poll(() => Promise.all(runIds.map(statusOf))).toEqual([404, 200, 200]);
  const eventsLeft = async () => (await app.api.ok("GET", "/audit?limit=1000")).items.map(({ id }) => id);
  await expect.poll(eventsLeft).not.toContain(events[0]);
  expect(await eventsLeft()).toContain(events[1]);
});

test("metrics need an admin's key, which can have no other right", async () => {
  const scraper = new ApiClient(
    app.parlor.url,
    (await app.api.ok("POST", "/keys", { name: "Prometheus", scopes: ["metrics"] })).key,
  );
  app.provider.next(says("no"), says("{}"));
  await app.api.ok("POST", "/extract", { text: "a", schema: { type: "object" } });
  // A reply has a pace only if it ends some milliseconds after Parlor has read its first token.
  const paced = app.provider.hold();
  const reader = await app.api.stream({ prompt: "Go" });
  const exchange = (await paced).say("One ");
  await reader.until(({ text }) => text);
  (await exchange.drip(["two"], 20)).finish();
  await reader.ended;
  const held = app.provider.hold();
  const stream = await app.api.stream({ prompt: "Go" });
  const text = await (await scraper.fetch("GET", "/metrics")).text();
  for (const line of [
    /^parlor_first_token_seconds_count\{model="openai\/alpha"\} [1-9]/m,
    /^parlor_tokens_per_second_count/m,
    /^parlor_live_runs 1$/m,
    /^parlor_queue_depth\{/m,
    /^parlor_extraction_attempts_total\{outcome="invalid"\} 1$/m,
  ])
    expect(text).toMatch(line);
  expect([/^parlor_pool_connections\{/m.test(text), (await scraper.call("GET", "/audit")).status]).toEqual([
    Boolean(app.parlor.settings.DATABASE_URL),
    403,
  ]);
  (await held).say("Done").finish();
  await stream.ended;
});
