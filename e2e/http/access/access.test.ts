import { eq, sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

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

test("a fault of Parlor's own is logged under the request's id, and the caller learns no more", async () => {
  const id = await app.api.newConversation("Damaged");
  await inDatabase(app.parlor, ({ query, tables: { conversations } }) =>
    query
      .update(conversations)
      .set({ title: sql`'{'` })
      .where(eq(conversations.id, id)),
  );
  const { status, body } = await app.api.call("GET", `/conversations/${id}`, undefined, { "x-request-id": "damaged" });
  expect([status, body.code, body.message.includes("JSON")]).toEqual([500, "INTERNAL_ERROR", false]);
  await expect.poll(() => app.parlor.faults()).toEqual([expect.stringContaining('"requestId":"damaged"')]);
  app.parlor.server.stderr = "";
});
