import { beforeEach, expect, test } from "vitest";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { ApiClient } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";
import { signedIn } from "@/testing/harness/visitor";

const service = useService();
const app = useParlor();
let member, lab, inLab;
const names = async (api, path) => (await api.ok("GET", path)).items.map(({ name, title }) => name ?? title);

// These tests delete workspaces, disable users and change what is shared.
beforeEach(async () => {
  await app.isolate();
  member = await addMember(app.parlor, "member@example.com");
  lab = await app.api.ok("POST", "/workspaces", { name: "Lab" });
  inLab = new ApiClient(app.parlor.url, (await app.api.ok("POST", "/keys", { name: "Lab", workspaceId: lab.id })).key);
});

test("one user's workspaces are apart, and the switcher leads only into one's own", async () => {
  await inLab.newConversation("In the lab");
  await inLab.ok("POST", "/templates", { name: "Lab notes", text: "a" });
  const browser = await signedIn(app.parlor);
  const outsider = await signedIn(app.parlor, "member@example.com");
  expect([await names(browser, "/conversations"), (await browser.call("GET", "/templates/Lab notes")).status]).toEqual([
    [],
    404,
  ]);
  for (const visitor of [browser, outsider]) await visitor.ok("PUT", `/api/page/workspace/${lab.id}`);
  expect([
    await names(browser, "/conversations"),
    (await outsider.ok("GET", "/account")).workspaceId,
    await names(outsider, "/workspaces"),
  ]).toEqual([["In the lab"], "default", ["Parlor"]]);
  expect((await member.call("POST", "/keys", { name: "In", workspaceId: lab.id })).status).toBe(404);
});

test("what is shared can be used in that workspace, and changed only by its owner", async () => {
  const collection = await app.api.addCollection(["hours.txt", "The shop opens at nine."]);
  const tool = await app.api.ok("POST", "/http-tools", {
    name: "stock",
    description: "Stock",
    url: `${service.url}/?key=hidden`,
    headers: { "x-key": "hidden" },
  });
  const persona = await app.api.ok("POST", "/personas", {
    name: "Shop",
    system: "Mind the shop.",
    collectionIds: [collection],
    tools: ["stock"],
  });
  const plan = await app.api.ok("POST", "/plans", { name: "Greet", steps: [{ name: "a", prompt: "Hello" }] });
  const paths = [
    `/collections/${collection}`,
    `/http-tools/${tool.id}`,
    `/personas/${persona.id}`,
    `/plans/${plan.id}`,
  ];
  for (const path of paths) await app.api.ok("PUT", `${path}/shared`, { shared: true });

  await member.ok("PUT", "/tools/stock/permission", { permission: "always" });
  app.provider.next(calls(["stock"]), says("At nine"));
  const collectionIds = [await member.addCollection(["mine.txt", "My shop is open until six."])];
  const { sources } = await member.ok("POST", "/generate", {
    prompt: "When is the shop open?",
    persona: "Shop",
    collectionIds,
  });
  expect([
    sources.map(({ name }) => name).sort(),
    resultsIn(app.provider.requests[1]),
    service.visits[0].headers["x-key"],
  ]).toEqual([["hours.txt", "mine.txt"], ['{"ok":true}'], "hidden"]);
  expect((await member.resultOf(await member.submit("plan", { planId: "Greet" }))).output).toBe("You said: Hello");
  const file = `/files/${sources.find(({ name }) => name === "hours.txt").fileId}`;
  expect([
    (await member.call("GET", file)).status,
    JSON.stringify(await member.ok("GET", "/http-tools")).includes("hidden"),
  ]).toEqual([200, false]);

  for (const path of [...paths, file])
    expect([(await member.call("DELETE", path)).status, (await inLab.call("DELETE", path)).status], path).toEqual([
      403, 404,
    ]);
  expect((await member.call("PUT", paths[2], { name: "Shop", version: 1 })).status).toBe(403);
  await member.ok("POST", "/personas", { name: "Shop", system: "My own." });
  expect(await member.ok("GET", "/personas/Shop")).toMatchObject({ system: "My own.", mine: true });
  await app.api.ok("PUT", `${paths[0]}/shared`, { shared: false });
  expect((await member.call("GET", file)).status).toBe(404);
});

test("a name in what is shared means its author's, though a colleague has their own of that name", async () => {
  const make = async (api, whose) => [
    ["schemas", await api.ok("POST", "/schemas", { name: "Form", schema: { type: "object", title: whose } })],
    ["personas", await api.ok("POST", "/personas", { name: "Judge", system: `Judge ${whose}`, schema: "Form" })],
    ["templates", await api.ok("POST", "/templates", { name: "Tone", text: whose })],
  ];
  await make(member, "colleague");
  const steps = [
    { name: "a", prompt: "A", persona: "Judge" },
    { name: "b", prompt: "B", schema: "Form" },
  ];
  for (const [kind, { id }] of [
    ...(await make(app.api, "author")),
    ["plans", await app.api.ok("POST", "/plans", { name: "Verdict", steps })],
    ["templates", await app.api.ok("POST", "/templates", { name: "Letter", text: "By the {> Tone}" })],
  ])
    await app.api.ok("PUT", `/${kind}/${id}/shared`, { shared: true });

  app.provider.next(says("{}"), says("{}"));
  await member.resultOf(await member.submit("plan", { planId: "Verdict" }));
  const sent = app.provider.requests.map(({ body }) => JSON.stringify(body));
  expect(sent.map((body) => [...new Set(body.match(/author|colleague/g))])).toEqual([["author"], ["author"]]);
  expect([
    (await member.ok("POST", "/render", { template: "Letter" })).text,
    (await member.ok("POST", "/render", { template: "Tone" })).text,
  ]).toEqual(["By the author", "colleague"]);
});

test("an admin chooses a workspace's models and tools, for every way to them", async () => {
  const bare = await app.api.call("PATCH", `/workspaces/${lab.id}`, { policy: { models: ["gpt 4"] } });
  expect([bare.status, bare.body.message]).toEqual([400, expect.stringContaining("with its provider")]);
  await app.api.ok("PATCH", `/workspaces/${lab.id}`, { policy: { models: ["openai/beta"], tools: ["calculator"] } });
  await inLab.ok("POST", "/personas", { name: "Old", model: "openai/alpha", tools: ["calculator"] });
  expect([(await inLab.ok("GET", "/models")).items.map(({ id }) => id), await names(inLab, "/tools")]).toEqual([
    ["openai/beta"],
    ["calculator"],
  ]);
  const refused = [
    ["/generate", { prompt: "Hi", model: "openai/alpha" }],
    ["/generate", { prompt: "Hi", tools: ["date_time"] }],
    ["/extract", { text: "Hi", preset: "ticket", model: "openai/alpha" }],
    ["/tools/date_time/run", {}],
  ];
  for (const call of refused)
    expect((await inLab.call("POST", ...call)).body.code, call[0]).toBe("FEATURE_NOT_AVAILABLE");
  expect([
    (await inLab.ok("POST", "/generate", { prompt: "Hi", persona: "Old" })).model,
    offeredIn(app.provider.requests[0]),
  ]).toEqual(["openai/beta", ["calculator"]]);
});

test("deleting a workspace takes its content and keys, and leaves nobody without one", async () => {
  const { id } = await member.ok("GET", "/account");
  expect([
    (await app.api.call("DELETE", `/workspaces/default/members/${id}`)).status,
    (await app.api.call("DELETE", "/workspaces/default")).status,
  ]).toEqual([409, 409]);
  await app.api.ok("DELETE", `/workspaces/${lab.id}`);
  expect([(await inLab.call("GET", "/conversations")).status, await names(app.api, "/workspaces")]).toEqual([
    401,
    ["Parlor"],
  ]);
});

test("a shared persona cannot have its user's words logged, and an admin's logging is told to users", async () => {
  const advisors = [{ name: "logger", params: { content: true } }];
  const { id: persona } = await member.ok("POST", "/personas", { name: "Scribe", advisors });
  await member.ok("PUT", `/personas/${persona}/shared`, { shared: true });
  await app.api.ok("POST", "/generate", { prompt: "a colleague's words", persona });
  await member.ok("POST", "/generate", { prompt: "my own words", persona });
  await expect.poll(() => app.parlor.server.stderr).toContain("You said: my own words");
  expect(app.parlor.server.stderr).not.toContain("colleague's words");

  const isTold = async () => (await member.ok("GET", "/privacy")).logsContent;
  expect(await isTold()).toBe(false);
  await app.api.ok("PATCH", "/defaults", { advisors });
  expect(await isTold()).toBe(true);
});

test("somebody who is taken out of a workspace leaves no share link open, and a deleted admin no invitation", async () => {
  const leaver = await addMember(app.parlor, "leaver@example.com");
  const { id } = await leaver.ok("GET", "/account");
  const conversationId = await leaver.newConversation("Plans");
  await leaver.ok("POST", "/generate", { prompt: "Hi", conversationId });
  const { url } = await leaver.ok("POST", `/conversations/${conversationId}/shares`);
  expect((await fetch(url)).status).toBe(200);
  await app.api.ok("PATCH", `/users/${id}`, { role: "admin" });
  await leaver.ok("POST", "/invitations");
  const { id: ownerId } = await app.api.ok("GET", "/account");
  expect((await leaver.call("DELETE", `/workspaces/default/members/${ownerId}`)).status).toBe(403);
  await app.api.ok(
    "PUT",
    `/workspaces/${(await app.api.ok("POST", "/workspaces", { name: "Annex" })).id}/members/${id}`,
  );
  await app.api.ok("DELETE", `/workspaces/default/members/${id}`);
  expect([(await fetch(url)).status, (await app.api.ok("GET", "/invitations")).items.length]).toEqual([404, 1]);
  await app.api.ok("DELETE", `/users/${id}`);
  expect((await app.api.ok("GET", "/invitations")).items).toEqual([]);
});

test("what a member shares gives them no hold on others, and ends when they are disabled", async () => {
  const stock = { name: "prices", description: "Prices", url: "https://example.com" };
  const tool = await member.ok("POST", "/http-tools", stock);
  const persona = await member.ok("POST", "/personas", { name: "Clerk" });
  for (const path of [`/http-tools/${tool.id}`, `/personas/${persona.id}`])
    await member.ok("PUT", `${path}/shared`, { shared: true });
  expect([
    (await app.api.call("PATCH", "/defaults", { persona: persona.id })).status,
    (await app.api.call("POST", "/http-tools", stock)).status,
  ]).toEqual([403, 409]);

  const permission = async () =>
    (await app.api.ok("GET", "/tools")).items.find(({ name }) => name === "prices")?.permission;
  await app.api.ok("PUT", "/tools/prices/permission", { permission: "always" });
  await member.ok("PUT", `/http-tools/${tool.id}`, { ...stock, description: "The same place" });
  expect(await permission()).toBe("always");
  await member.ok("PUT", `/http-tools/${tool.id}`, { ...stock, url: "https://example.org" });
  expect(await permission()).toBe("ask");

  const { id } = await member.ok("GET", "/account");
  await app.api.ok("PATCH", `/users/${id}`, { role: "admin" });
  await member.ok("POST", "/invitations");
  await app.api.ok("PATCH", `/users/${id}`, { disabled: true });
  expect([
    await permission(),
    (await app.api.call("GET", `/personas/${persona.id}`)).status,
    (await app.api.ok("GET", "/invitations")).items,
  ]).toEqual([undefined, 404, []]);
});
