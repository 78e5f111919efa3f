import { unzipSync } from "fflate";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { logIn } from "@/testing/fakes/authorization-server";
import { serveNotes } from "@/testing/fakes/notes-server";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { inDatabase } from "@/testing/harness/in-database";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn } from "@/testing/harness/visitor";

const app = useParlor();
const SIGN_IN = "/mcp-connections/notes/sign-in";
let ada;
let bob;

beforeAll(async () => {
  await addMember(app.parlor, "bob@example.com");
  ada = await signedIn(app.parlor);
  bob = await signedIn(app.parlor, "bob@example.com");
});

async function addNotes({ path = "/mcp", oauth = undefined, ...options } = {}) {
  const notes = await serveNotes(options);
  await app.api.ok("POST", "/mcp-servers", { name: "notes", url: notes.url + path, oauth });
  await app.api.ok("POST", "/mcp-servers/notes/test");
  onTestFinished(async () => {
    await app.api.call("DELETE", "/mcp-servers/notes");
    notes.stop();
  });
  return notes;
}

const begin = async (browser, body = {}) => (await browser.ok("POST", SIGN_IN, body)).url;
const comeBack = async (browser, address) => (await browser.visit(address)).headers.get("location");
const connect = async (browser, account) => comeBack(browser, await logIn(await begin(browser), account));
const connectionOf = async (browser) => (await browser.ok("GET", "/mcp-connections")).items[0];
const whoami = (browser) => browser.ok("POST", "/tools/notes__whoami/run", {});
const countOf = ({ paths }, path) => paths.filter((each) => each === path).length;
const rows = () => inDatabase(app.parlor, ({ query, tables }) => query.select().from(tables.mcpSignIns));

/** A reply that has called the tool, and waits. */
async function waiting(tool = "notes__whoami") {
  await app.api.ok("PUT", `/tools/${tool}/permission`, { permission: "always" });
  app.provider.next(calls([tool]), says("Done."));
  const conversationId = await app.api.newConversation();
  const stream = await app.api.stream({ conversationId, prompt: "Who am I?", tools: ["notes__*"] });
  await stream.until(({ last }) => last?.type === "approval");
  return stream;
}

test.each(["/mcp", "/sse"])(
  "an address (%s) is enough: Parlor finds the sign-in, registers, and gets the tools",
  async (path) => {
    const notes = await addNotes({ path });
    const [server] = (await app.api.ok("GET", "/mcp-servers")).items;
    expect(server).toMatchObject({ needsSignIn: true, tools: [], error: expect.stringContaining("signs in") });
    expect(await connectionOf(bob)).toMatchObject({ status: "signed-out", canSignIn: true, tools: [] });
    const refused = await bob.call("POST", "/generate", { prompt: "Hi", tools: ["notes__*"] });
    expect(refused.body.message).toContain("You need to sign in to");

    const url = await begin(bob, { returnTo: "/c/7?x=1" });
    expect(Object.fromEntries(new URL(url).searchParams)).toMatchObject({
      code_challenge_method: "S256",
      redirect_uri: `${app.parlor.url}/connections/callback`,
      resource: `${notes.url}/`,
      scope: "read",
    });
    expect(await comeBack(bob, await logIn(url, "bob"))).toBe("/c/7?x=1");
    expect(await connectionOf(bob)).toMatchObject({ status: "connected", tools: ["notes__whoami", "notes__erase"] });
    expect((await whoami(bob)).result).toBe("bob");
  },
);

test("one user's token and session are never used for another", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  expect((await bob.call("POST", "/tools/notes__whoami/run", {})).status).toBe(400);
  expect((await bob.call("POST", "/mcp-connections/notes/prompt", { name: "standup" })).status).toBe(403);
  expect((await bob.call("POST", "/mcp-connections/notes/files", { uri: "notes://diary" })).status).toBe(403);
  expect(await connectionOf(bob)).toMatchObject({ tools: [], prompts: [], hasResources: false });

  await connect(bob, "bob");
  notes.expire();
  const callers = Array.from({ length: 20 }, (_, index) => (index % 2 ? bob : ada));
  const results = await Promise.all(callers.map(async (caller) => (await whoami(caller)).result));
  expect(results).toEqual(callers.map((caller) => (caller === bob ? "bob" : "ada")));
  expect([...notes.accounts.values()].map((accounts) => [...accounts])).toEqual([["ada"], ["bob"]]);

  // Not even if the database is tampered with.
  const [{ credentials }] = await rows();
  await inDatabase(app.parlor, ({ query, tables }) => query.update(tables.mcpSignIns).set({ credentials }));
  const after = [await whoami(ada), await whoami(bob)];
  expect(after.filter(({ error }) => error)).toHaveLength(1);
  expect([after[0].result ?? "ada", after[1].result ?? "bob"]).toEqual(["ada", "bob"]);
});

test("a sign-in can be finished only once, and only by the user who began it", async () => {
  await addNotes();
  const back = await logIn(await begin(ada), "bob");
  expect(await comeBack(bob, back)).toContain("connection=unknown");
  expect((await fetch(back, { redirect: "manual" })).headers.get("location")).toBe("/sign-in");
  expect([(await connectionOf(ada)).status, (await connectionOf(bob)).status]).toEqual(["signed-out", "signed-out"]);
  expect([await comeBack(ada, back), await comeBack(ada, back)]).toEqual([
    "/settings?tab=tools",
    "/settings?tab=tools&connection=unknown",
  ]);
  for (const returnTo of ["//example.com", "/\\example.com", "https://example.com", "/\t/example.com"])
    expect((await ada.call("POST", SIGN_IN, { returnTo })).status).toBe(400);
});

test("a token is renewed once for many calls, and before it runs out", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  const { authorization } = notes;
  notes.expire();
  authorization.provider.lifetimeSeconds = 0.002;
  authorization.faults.set("/token", (_request, _response, next) => setTimeout(next, 300));
  await whoami(ada);
  authorization.provider.lifetimeSeconds = 3600;
  const before = [countOf(authorization, "/token"), countOf(notes, "/mcp")];
  const results = await Promise.all(Array.from({ length: 8 }, () => whoami(ada)));
  expect(results.map(({ result }) => result)).toEqual(Array(8).fill("ada"));
  expect([countOf(authorization, "/token"), countOf(notes, "/mcp")]).toEqual([before[0] + 1, before[1] + 8]);
});

test("a sign-in outlasts a restart of either side, and a sign-in service that is down for a while", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  notes.sessions.clear();
  expect((await whoami(ada)).result).toBe("ada");
  await app.parlor.server.stop();
  await app.parlor.start();
  notes.expire();
  notes.authorization.faults.set("/token", (_request, response) => response.status(503).send("<h1>Down</h1>"));
  expect((await whoami(ada)).error).toContain("Try again later");
  expect((await connectionOf(ada)).status).toBe("connected");
  notes.authorization.faults.clear();
  expect((await whoami(ada)).result).toBe("ada");
  expect(notes.calls).toHaveLength(2);
});

test("an expired sign-in asks again in the chat, and the reply goes on", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  notes.expire({ forGood: true });
  const stream = await waiting();
  const runId = await stream.runId();
  expect(stream.last).toMatchObject({ name: "notes__whoami", signIn: "notes" });
  expect((await connectionOf(ada)).status).toBe("expired");

  // Neither another user's sign-in nor a bare approval lets it through.
  await connect(bob, "bob");
  await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId: "c1", approved: true });
  await expect
    .poll(() => app.api.ok("GET", `/runs/${runId}`))
    .toMatchObject({ status: "waiting", approvals: [{ id: "c1", signIn: "notes" }] });

  await connect(ada, "ada again");
  expect(await stream.outcome()).toMatchObject({ content: "Done." });
  expect([notes.calls, resultsIn(app.provider.requests.at(-1))]).toEqual([["whoami by ada again"], ["ada again"]]);
});

test("signing in does not approve a call that waits for permission", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  app.provider.next(calls(["notes__whoami"]));
  const stream = await app.api.stream({
    conversationId: await app.api.newConversation(),
    prompt: "Hi",
    tools: ["notes__*"],
  });
  await stream.until(({ last }) => last?.type === "approval");
  await connect(ada, "ada");
  expect([(await app.api.ok("GET", `/runs/${await stream.runId()}`)).status, notes.calls]).toEqual(["waiting", []]);
  await stream.close();
});

test("a call that cannot wait is told to sign in", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  await app.api.ok("PUT", "/tools/notes__whoami/permission", { permission: "always" });
  notes.expire({ forGood: true });
  app.provider.next(calls(["notes__whoami"]), says("I could not."));
  const { warnings } = await app.api.ok("POST", "/generate", { prompt: "Hi", tools: ["notes__*"] });
  expect(warnings).toEqual([{ code: "TOOL_UNAVAILABLE", message: expect.stringContaining("sign in to notes") }]);
});

test("a tool that needs a further scope asks for it, and keeps the first", async () => {
  const notes = await addNotes();
  await connect(ada, "ada");
  const stream = await waiting("notes__erase");
  expect((await whoami(ada)).result).toBe("ada");
  const url = await begin(ada);
  expect(new URL(url).searchParams.get("scope")).toBe("read write");
  await comeBack(ada, await logIn(url, "ada"));
  await stream.ended;
  expect(notes.calls).toEqual(["whoami by ada", "erase by ada"]);
});

test("a server that lists its tools for anybody asks for a sign-in at the first call", async () => {
  const notes = await addNotes({ listsOpenly: true });
  expect((await connectionOf(ada)).status).toBe("shared");
  const stream = await waiting();
  await connect(ada, "ada");
  await stream.ended;
  expect([notes.calls, (await whoami(bob)).error]).toEqual([["whoami by ada"], expect.stringContaining("sign in")]);
});

test("Disconnect revokes the tokens, and says when the service did not confirm it", async () => {
  const notes = await addNotes();
  const { provider, faults } = notes.authorization;
  await connect(ada, "ada");
  expect(await ada.ok("DELETE", SIGN_IN)).toEqual({ revoked: true });
  expect([provider.tokens.size, provider.refreshTokens.size, await rows()]).toEqual([0, 0, []]);
  expect(await connectionOf(ada)).toMatchObject({ status: "signed-out", tools: [] });
  await connect(ada, "ada");
  faults.set("/revoke", (_request, response) => response.sendStatus(500));
  expect([await ada.ok("DELETE", SIGN_IN), await rows()]).toEqual([{ revoked: false }, []]);
});

test("tokens are sealed, are left out of an export, and go with the server's address and with the account", async () => {
  const notes = await addNotes();
  await addMember(app.parlor, "cy@example.com");
  const cy = await signedIn(app.parlor, "cy@example.com");
  await connect(ada, "ada");
  await connect(cy, "cy");
  const files = unzipSync(new Uint8Array(await (await ada.fetch("GET", "/account/export")).arrayBuffer()));
  const listed = Buffer.from(Object.entries(files).find(([name]) => name.endsWith("mcpSignIns.json"))[1]);
  expect(JSON.parse(listed)).toEqual([{ server: "notes", connectedAt: expect.any(String), expired: false }]);
  const everything = JSON.stringify(await rows()) + Buffer.concat(Object.values(files)) + app.parlor.server.stderr;
  expect(everything).not.toMatch(/(access|refresh)-[\da-f]{8}/);

  await app.api.ok("DELETE", `/users/${(await cy.ok("GET", "/account")).id}`);
  await expect.poll(rows).toHaveLength(1);
  await app.api.ok("PATCH", "/mcp-servers/notes", { url: `${notes.url}/sse` });
  expect(await rows()).toEqual([]);
});

test("with an encryption key, what a server offers a user is not readable either", async () => {
  await app.isolate({ PARLOR_ENCRYPTION_KEY: "1a".repeat(32) });
  const notes = await serveNotes();
  onTestFinished(notes.stop);
  await app.api.ok("POST", "/mcp-servers", { name: "notes", url: `${notes.url}/mcp` });
  const owner = await signedIn(app.parlor);
  await connect(owner, "ada");
  expect((await connectionOf(owner)).prompts[0].title).toBe("Weekly digest");
  expect(await everythingStored(app.parlor)).not.toContain("Weekly digest");
});

test("a service without registration takes a client that an admin registered", async () => {
  const notes = await addNotes({ registers: false });
  const redirect = `${app.parlor.url}/connections/callback`;
  expect((await ada.call("POST", SIGN_IN, {})).body.message).toContain(`with the redirect address ${redirect}`);
  const client = { client_id: "by-hand", client_secret: "a-secret-of-ours", redirect_uris: [redirect] };
  notes.authorization.provider.clientsStore.clients.set("by-hand", client);
  const oauth = { clientId: "by-hand", clientSecret: client.client_secret };
  const changed = await app.api.ok("PATCH", "/mcp-servers/notes", { oauth });
  expect([changed.oauthClientId, JSON.stringify(changed).includes(oauth.clientSecret)]).toEqual(["by-hand", false]);
  await connect(ada, "ada");
  expect((await whoami(ada)).result).toBe("ada");
});

test("a sign-in that is declined or fails names the cause, and can be tried again", async () => {
  const { authorization } = await addNotes();
  await comeBack(ada, await logIn(await begin(ada), "ada", "deny"));
  expect(await connectionOf(ada)).toMatchObject({ status: "signed-out", problem: "The sign-in was declined." });
  authorization.faults.set("/token", (_request, response) =>
    response.status(400).json({ error: "invalid_grant", error_description: "The code is too old" }),
  );
  await connect(ada, "ada");
  expect((await connectionOf(ada)).problem).toContain("The code is too old");
  authorization.faults.clear();
  await comeBack(ada, `${await logIn(await begin(ada), "ada")}&iss=http://127.0.0.1:1/`);
  expect((await connectionOf(ada)).problem).toMatch(/issuer/i);
  authorization.faults.set("/register", (_request, response) => response.sendStatus(403));
  expect((await ada.call("POST", SIGN_IN, {})).body.message).toContain("did not let Parlor register (HTTP 403)");
  authorization.faults.clear();
  await connect(ada, "ada");
  expect(await connectionOf(ada)).toMatchObject({ status: "connected", problem: null });
});

test("a server cannot ask for another's token, send the browser to a script, or name another private host", async () => {
  const notes = await addNotes();
  const { authorization } = notes;
  const issuer = `${authorization.url}/`;
  const problem = async () => (await ada.call("POST", SIGN_IN, {})).body.message;
  const answers = (json) => (_request, response) => response.json(json);
  const describes = (json) => notes.faults.set("/.well-known/oauth-protected-resource", answers(json));
  describes({ resource: issuer, authorization_servers: [issuer] });
  expect(await problem()).toContain("not its own address");
  describes({ resource: notes.url, authorization_servers: [issuer.replace("127.0.0.1", "localhost")] });
  expect(await problem()).toContain("private network");
  notes.faults.clear();
  const path = "/.well-known/oauth-authorization-server";
  const metadata = await (await fetch(authorization.url + path)).json();
  for (const endpoint of ["javascript:alert(1)", "ms-settings:x"]) {
    authorization.faults.set(path, answers({ ...metadata, authorization_endpoint: endpoint }));
    expect(await problem()).toMatch(/cannot read|does not use HTTPS/);
  }
});

test("a server that wants a key, or refuses the admin's, is not taken for one with a sign-in", async () => {
  const notes = await serveNotes();
  onTestFinished(notes.stop);
  async function tried(input) {
    const { name } = await app.api.ok("POST", "/mcp-servers", { url: `${notes.url}/mcp`, ...input });
    onTestFinished(() => app.api.ok("DELETE", `/mcp-servers/${name}`));
    return app.api.ok("POST", `/mcp-servers/${name}/test`);
  }
  const wrongKey = { needsSignIn: false, error: expect.stringContaining("Check its headers") };
  expect(await tried({ headers: { Authorization: "Bearer a-wrong-key" } })).toMatchObject({
    ...wrongKey,
    name: "server",
  });
  for (const path of ["/mcp", "/.well-known/oauth-protected-resource"])
    notes.faults.set(path, (_request, response) => response.sendStatus(401));
  expect(await tried({})).toMatchObject({ ...wrongKey, name: "server-2" });
});

test("prompts are filled in and resources attached with the user's own sign-in, where the workspace allows", async () => {
  await addNotes();
  await connect(bob, "bob");
  const under = "/mcp-connections/notes";
  expect((await connectionOf(bob)).prompts[0]).toEqual({
    name: "digest",
    title: "Weekly digest",
    description: "",
    arguments: [
      { name: "topic", description: "What to look for", required: true },
      { name: "tone", description: "", required: false },
    ],
  });
  expect(await bob.ok("POST", `${under}/prompt`, { name: "digest", arguments: { topic: "bees" } })).toEqual({
    text: "Sum up bob's notes on bees.",
    examples: [],
  });
  expect((await bob.call("POST", `${under}/prompt`, { name: "digest", arguments: {} })).body.message).toContain(
    "topic",
  );
  expect((await bob.ok("GET", `${under}/resources`)).items).toMatchObject([
    { uri: "notes://diary", name: "Diary", isTemplate: false },
    { uri: "notes://number/{number}", isTemplate: true },
  ]);
  expect((await bob.ok("GET", `${under}/resources?q=DIAR`)).items).toHaveLength(1);
  for (const [uri, content] of [
    ["notes://diary", "The diary of bob."],
    ["notes://number/7", "Note 7"],
  ]) {
    const { id } = await bob.ok("POST", `${under}/files`, { uri });
    expect(await (await bob.fetch("GET", `/files/${id}/content`)).text()).toBe(content);
  }

  const { workspaceId } = await bob.ok("GET", "/account");
  onTestFinished(() => app.api.ok("PATCH", `/workspaces/${workspaceId}`, { policy: {} }));
  await app.api.ok("PATCH", `/workspaces/${workspaceId}`, { policy: { tools: ["notes__whoami"] } });
  expect(await connectionOf(bob)).toMatchObject({ tools: ["notes__whoami"], prompts: [], hasResources: false });
  expect((await bob.call("GET", `${under}/resources`)).status).toBe(403);
  await app.api.ok("PATCH", `/workspaces/${workspaceId}`, { policy: { tools: ["calculator"] } });
  expect([await connectionOf(bob), (await bob.call("POST", SIGN_IN, {})).status]).toEqual([undefined, 404]);
});
