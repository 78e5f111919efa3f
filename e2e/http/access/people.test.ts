import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { afterAll, beforeAll, expect, test } from "vitest";
import WebSocket from "ws";
import { addMember } from "@/testing/harness/people";
import { EventReader } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn, Visitor } from "@/testing/harness/visitor";

const identity = createServer();
const issuer = () => `http://127.0.0.1:${identity.address().port}`;
beforeAll(() => once(identity.listen(0, "127.0.0.1"), "listening"));
afterAll(() => identity.close().closeAllConnections());
const app = useParlor(() => ({
  PARLOR_OIDC_ISSUER: issuer(),
  PARLOR_OIDC_CLIENT_ID: "parlor",
  PARLOR_OIDC_CLIENT_SECRET: "between us",
}));
beforeAll(() => {
  const clients = [
    { client_id: "parlor", client_secret: "between us", redirect_uris: [`${app.parlor.url}/api/auth/oidc/callback`] },
  ];
  const findAccount = (_context, sub) => ({
    accountId: sub,
    claims: () => ({ sub, email: `${sub.replace("?", "")}@example.com`, email_verified: !sub.endsWith("?") }),
  });
  identity.on(
    "request",
    new Provider(issuer(), { clients, findAccount, claims: { email: ["email", "email_verified"] } }).callback(),
  );
});

const PASSWORD = "long enough, surely";
const tokenOf = ({ url }) => new URL(url).searchParams.get("token");
const whoIs = async (visitor) => (await visitor.call("GET", "/account")).body.email;

async function enter(path, body) {
  const visitor = new Visitor(app.parlor.url);
  return Object.assign(visitor, { answer: await visitor.call("POST", `/api/auth/${path}`, body) });
}
const signIn = (email, password = PASSWORD) => enter("password", { email, password });
const join = async (email, invitation = {}) =>
  enter("join", { token: tokenOf(await app.api.ok("POST", "/invitations", invitation)), email, password: PASSWORD });

/** Goes through the provider's own sign-in and consent forms, and returns where Parlor then sends the browser. */
async function signInByProvider(visitor, login) {
  let target = "/api/auth/oidc";
  for (let init; ;) {
    const response = await visitor.visit(target, init);
    const prompt = /name="prompt" value="(\w+)"/.exec(await response.text())?.[1];
    init = prompt && { method: "POST", body: new URLSearchParams({ prompt, login, password: "any" }) };
    if (target.includes("/callback")) return response.headers.get("location");
    target = new URL(response.headers.get("location") ?? "", response.url).href;
  }
}

test("the owner sets a password, which ends other sign-ins and is needed to change it", async () => {
  const here = await signedIn(app.parlor);
  const elsewhere = await signedIn(app.parlor);
  expect(
    (await here.call("PUT", "/account/password", { password: "short", email: "a@example.com" })).body.message,
  ).toMatch(/at least 10/);
  await here.ok("PUT", "/account/password", { password: PASSWORD, email: " Owner@Example.com" });
  expect([await whoIs(here), await whoIs(elsewhere), await whoIs(await signIn("OWNER@example.com"))]).toEqual([
    "owner@example.com",
    undefined,
    "owner@example.com",
  ]);
  expect((await here.call("PUT", "/account/password", { password: "another long one" })).status).toBe(403);
  await here.ok("DELETE", "/account/sessions");
  expect(await whoIs(here)).toBe(undefined);
});

test("sign-up is closed until it is opened, and an invitation works once", async () => {
  const stranger = { email: "walk.in@example.com", password: PASSWORD };
  expect((await enter("join", stranger)).answer.status).toBe(403);
  const token = tokenOf(await app.api.ok("POST", "/invitations", { email: "invited@example.com" }));
  const both = await Promise.all([1, 2].map(() => enter("join", { ...stranger, token, name: "Invited" })));
  expect([both.map(({ answer }) => answer.status).sort(), await whoIs(await signIn("invited@example.com"))]).toEqual([
    [204, 404],
    "invited@example.com",
  ]);
  await app.api.ok("PUT", "/sign-up", { open: true });
  expect([await whoIs(await enter("join", stranger)), (await enter("join", stranger)).answer.status]).toEqual([
    stranger.email,
    409,
  ]);
  await app.api.ok("PUT", "/sign-up", { open: false });
  expect(
    (
      await new Visitor(app.parlor.url).call("POST", "/api/auth/password", stranger, {
        origin: "http://elsewhere.example",
      })
    ).status,
  ).toBe(403);
});

test("attempts are throttled, alike for an address that nobody has, until a reset link is used", async () => {
  const member = await join("forgetful@example.com");
  for (const email of ["forgetful@example.com", "nobody@example.com"]) {
    const tries = await Promise.all(Array.from({ length: 12 }, () => signIn(email, "a wrong guess")));
    expect(tries.map(({ answer }) => answer.status).sort()).toEqual([...Array(10).fill(403), 429, 429]);
  }
  expect((await signIn("forgetful@example.com")).answer.headers.get("retry-after")).toMatch(/^\d{3}$/);
  const link = await app.api.ok("POST", `/users/${(await member.ok("GET", "/account")).id}/reset-link`);
  await enter("join", { token: tokenOf(link), email: "other@example.com", password: "a new long one" });
  expect([await whoIs(member), await whoIs(await signIn("forgetful@example.com", "a new long one"))]).toEqual([
    undefined,
    "forgetful@example.com",
  ]);
});

test("OpenID Connect signs in those who are known or invited, by a verified address only", async () => {
  await addMember(app.parlor, "known@example.com");
  await app.api.ok("POST", "/invitations", { email: "awaited@example.com" });
  await app.api.ok("POST", "/users", { email: "claimed@example.com" });
  await app.api.ok("PUT", "/sign-up", { open: true });
  await enter("join", { email: "self.made@example.com", password: PASSWORD });
  await app.api.ok("PUT", "/sign-up", { open: false });
  const outcomes = [];
  for (const login of ["known", "known", "awaited", "unknown", "claimed?", "self.made"]) {
    const visitor = new Visitor(app.parlor.url);
    outcomes.push([await signInByProvider(visitor, login), await whoIs(visitor)].join(" "));
  }
  expect(outcomes).toEqual([
    "/ known@example.com",
    "/ known@example.com",
    "/ awaited@example.com",
    ...["closed", "unverified", "unverified"].map((cause) => `/sign-in?problem=${cause} `),
  ]);
  const { items } = await app.api.ok("GET", "/users");
  const { id, email, addressUnverified } = items.find((user) => user.email === "self.made@example.com");
  expect(addressUnverified).toBe(true);
  await app.api.ok("PATCH", `/users/${id}`, { email });
  expect(await signInByProvider(new Visitor(app.parlor.url), "self.made")).toBe("/");
  expect(
    (await new Visitor(app.parlor.url).visit("/api/auth/oidc/callback?code=a&state=b")).headers.get("location"),
  ).toBe("/sign-in?problem=provider");
});

test("disabling a user ends their sign-ins, keys, streams, tasks, schedules and links at once", async () => {
  const browser = await join("leaving@example.com");
  const api = await app.parlor.client("--user", "leaving@example.com");
  const task = { type: "generate", input: { prompt: "Go" } };
  const schedule = await api.ok("POST", "/schedules", { name: "Daily", cron: "@daily", timeZone: "UTC", task });
  const conversationId = await api.newConversation("Shared");
  await api.ok("POST", "/generate", { prompt: "Hi", conversationId });
  const link = (await api.ok("POST", `/conversations/${conversationId}/shares`)).url;
  expect((await fetch(link)).status).toBe(200);
  const held = [app.provider.hold(), app.provider.hold()];
  const reply = await api.stream(task.input);
  const taskId = await api.submit("generate", task.input);
  const changes = new EventReader(await browser.fetch("GET", "/api/page/changes"));
  const socket = new WebSocket(`${api.url.replace("http", "ws")}/api/v1/ws`, ["parlor", `bearer.${api.key}`]);
  await once(socket, "open");
  const exchanges = await Promise.all(held);
  const { id } = await api.ok("GET", "/account");
  const closed = once(socket, "close");
  await app.api.ok("PATCH", `/users/${id}`, { disabled: true });
  expect([
    (await reply.outcome()).finishReason,
    (await closed)[0],
    await changes.ended.then(() => whoIs(browser)),
  ]).toEqual(["cancelled", 1008, undefined]);
  await expect.poll(() => exchanges.map((each) => each.closed)).toEqual([true, true]);
  expect((await fetch(link)).status).toBe(404);
  expect((await signIn("leaving@example.com")).answer.body.message).toMatch(/disabled/);

  await app.api.ok("PATCH", `/users/${id}`, { disabled: false });
  const back = await signIn("leaving@example.com");
  expect([
    await whoIs(api),
    (await back.ok("GET", `/schedules/${schedule.id}`)).paused,
    (await back.ended(taskId)).status,
  ]).toEqual([undefined, true, "cancelled"]);
});

test("an admin manages members, reads no chat of theirs, and leaves admins to the owner", async () => {
  await app.isolate();
  const first = await signedIn(app.parlor);
  await first.ok("PUT", "/account/password", { password: PASSWORD, email: "owner@example.com" });
  const admin = await join("admin@example.com", { role: "admin" });
  const member = await join("member@example.com");
  const [owner, self, other] = await Promise.all(
    [app.api, admin, member].map(async (each) => (await each.ok("GET", "/account")).id),
  );
  const tries = [
    ["GET", `/conversations/${await member.newConversation("Private")}`],
    ["POST", `/users/${owner}/reset-link`],
    ["PATCH", `/users/${self}`, { role: "owner" }],
    ["PATCH", `/users/${other}`, { role: "admin" }],
    ["POST", "/invitations", { role: "admin" }],
    ["PATCH", `/users/${other}`, { budget: { usd: 5 } }],
  ];
  expect(await Promise.all(tries.map(async (call) => (await admin.call(...call)).status))).toEqual([
    404, 403, 403, 403, 403, 200,
  ]);
  expect((await app.api.call("POST", "/account/delete", { confirm: true, password: PASSWORD })).status).toBe(409);
  await app.api.ok("PATCH", `/users/${self}`, { role: "owner" });
  expect([(await app.api.ok("GET", "/account")).role, await whoIs(await signedIn(app.parlor))]).toEqual([
    "admin",
    "admin@example.com",
  ]);
});
