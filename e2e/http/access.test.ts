import { expect, test } from "vitest";
import { addMember } from "../support/add-member.ts";
import { ApiClient, EventReader } from "../support/api-client.ts";
import { useParlor } from "../support/use-parlor.ts";

const app = useParlor();

async function operations() {
  const { paths } = await (await fetch(`${app.parlor.url}/api/v1/openapi.json`)).json();
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => [method.toUpperCase(), path]),
  );
}

async function signIn() {
  const link = await app.parlor.run(["login"]).output();
  const response = await fetch(link, { redirect: "manual" });
  return response.headers.getSetCookie()[0].split(";")[0];
}

test("health needs no key", async () => {
  const response = await fetch(`${app.parlor.url}/api/health`);
  expect([response.status, await response.json()]).toEqual([200, { status: "ok", checks: { database: "ok" } }]);
  expect(response.headers.get("x-request-id")).toBeTruthy();
});

test("every other route refuses a wrong key", async () => {
  const routes = [
    ...(await operations()).filter(([, path]) => path !== "/api/health"),
    ["POST", "/api/page/temporary"],
    ...["changes", "replies", "threads/x"].map((name) => ["GET", `/api/page/${name}`]),
  ];
  expect(routes.length).toBeGreaterThan(20);
  for (const [method, path] of routes) {
    expect(
      await new ApiClient(app.parlor.url, "parlor_wrong").call(method, path.replace(/\{\w+\}/g, "x")),
      path,
    ).toMatchObject({ status: 401, body: { code: "INVALID_API_KEY" } });
  }
});

test.each(["/", "/c/x", "/settings"])("the page %s leads a stranger to the sign-in", async (path) => {
  const response = await fetch(app.parlor.url + path);
  expect([new URL(response.url).pathname, (await response.text()).includes("parlor login")]).toEqual([
    "/sign-in",
    true,
  ]);
  expect(response.headers.get("content-security-policy")).toMatch(/^script-src 'self' 'nonce-[^' ]+';/);
});

test("a sign-in link works once, and a check with HEAD does not spend it", async () => {
  const link = await app.parlor.run(["login"]).output();
  await fetch(link, { method: "HEAD" });
  const first = await fetch(link, { redirect: "manual" });
  expect([first.headers.get("location"), first.headers.getSetCookie()[0]]).toEqual([
    "/",
    expect.stringMatching(/HttpOnly.*SameSite=Lax/),
  ]);
  const second = await fetch(link, { redirect: "manual" });
  expect([second.headers.get("location"), second.headers.getSetCookie()]).toEqual(["/sign-in?spent=1", []]);
});

test("a cookie changes nothing from another site", async () => {
  const cookie = await signIn();
  const create = async (headers) =>
    (await fetch(`${app.parlor.url}/api/v1/conversations`, { method: "POST", headers: { cookie, ...headers } })).status;
  expect([
    await create({ origin: "http://elsewhere.example" }),
    await create({ origin: "null" }),
    await create({}),
    await create({ origin: app.parlor.url }),
  ]).toEqual([403, 403, 403, 201]);
});

test("another user's objects answer 404 on every route, and a member manages no provider", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const conversationId = await app.api.newConversation("Private");
  app.provider.next((exchange) => exchange.say("Secret"));
  const { runId, messageId } = (
    await (await app.api.stream({ conversationId, prompt: "Go" })).until(({ text }) => text)
  ).events[0].data;
  const httpTool = { name: "mine", description: "Mine", url: app.provider.url };
  const ids = {
    runs: runId,
    facts: (await app.api.ok("POST", "/facts", { text: "Mine" })).id,
    templates: (await app.api.ok("GET", "/templates/Draft")).id,
    personas: (await app.api.ok("GET", "/personas/Support")).id,
    "http-tools": (await app.api.ok("POST", "/http-tools", httpTool)).id,
    reminders: (await app.api.ok("POST", "/reminders", { text: "Mine", dueAt: new Date(Date.now() + 1e7) })).id,
    schemas: (await app.api.ok("GET", "/schemas/ticket")).id,
    files: (await app.api.addFile("mine.txt", "Mine")).id,
    extractions: (await app.api.ok("POST", "/extractions", { text: "Mine", preset: "ticket" })).id,
    collections: await app.api.addCollection(["mine.txt", "Mine"]),
    folders: (await app.api.ok("POST", "/folders", { name: "Mine" })).id,
    shares: (await app.api.ok("POST", `/conversations/${conversationId}/shares`)).id,
  };
  const bodies = [
    [/PATCH.*facts|PUT.*summary/, { text: "Taken" }],
    [/PUT.*templates/, { name: "Taken", text: "a", version: 1 }],
    [/PUT.*personas/, { name: "Taken", version: 1 }],
    [/PUT.*schemas/, { name: "Taken", schema: {}, version: 1 }],
    [/(templates|personas|schemas).*restore/, { version: 1 }],
    [/PUT.*http-tools/, httpTool],
    [/approvals$/, { toolCallId: "a", approved: true }],
    [/POST.*collections.*files/, { fileIds: [ids.files] }],
    [/PATCH.*(folders|collections)/, { name: "Taken" }],
    [/PATCH/, { title: "Taken" }],
    [/pull$/, { model: "a" }],
    [/P.*providers/, { preset: "openai" }],
    [/edit$/, { content: "a" }],
    [/compare$/, { prompt: "a", models: ["openai/alpha"] }],
  ];
  for (const [method, path] of [...(await operations()), ["GET", "/api/page/threads/{id}"]].filter(([, path]) =>
    path.includes("{id}"),
  )) {
    const providers = path.includes("providers");
    const filled = path
      .replace("{id}", providers ? "openai" : (ids[path.split("/")[3]] ?? conversationId))
      .replace("{messageId}", messageId)
      .replace("{fileId}", ids.files)
      .replace(/search$/, "search?q=mine");
    const body = bodies.find(([pattern]) => pattern.test(`${method} ${path}`))?.[1];
    expect((await member.call(method, filled, body)).status, `${method} ${path}`).toBe(providers ? 403 : 404);
  }
  expect((await member.call("POST", "/generate", { conversationId, prompt: "Mine?" })).status).toBe(404);
  for (const source of [{ conversationId }, { fileId: ids.files }])
    expect((await member.call("POST", "/extract", { ...source, preset: "ticket" })).status).toBe(404);
  expect(
    (await new EventReader(await member.fetch("GET", `/api/page/replies?run=${runId}:0`)).until(({ last }) => last))
      .last,
  ).toEqual({ type: "reply", runId, position: 0, parts: [], ended: true });
  expect((await member.ok("GET", "/conversations")).items).toEqual([]);
  expect(await app.api.ok("GET", `/conversations/${conversationId}`)).toMatchObject({
    title: "Private",
    messages: [{}, { status: "streaming" }],
  });
});
