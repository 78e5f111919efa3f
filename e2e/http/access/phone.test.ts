import { expect, test } from "vitest";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn, Visitor } from "@/testing/harness/visitor";

const app = useParlor();

async function codeOf(browser) {
  const behindProxy = { origin: "https://parlor.test", "x-forwarded-host": "parlor.test" };
  const response = await browser.visit("/api/page/phone-link", { method: "POST", body: "{}", headers: behindProxy });
  return (await response.json()).path;
}

async function signsIn(path, method = "GET") {
  const phone = new Visitor(app.parlor.url);
  await phone.visit(path, { method });
  return (await phone.visit("/api/v1/account")).status === 200;
}

test("a code signs in once, and a link checker does not use it up", async () => {
  const path = await codeOf(await signedIn(app.parlor));
  expect([await signsIn(path, "HEAD"), await signsIn(path), await signsIn(path)]).toEqual([false, true, false]);
});

test("a code ends with the next one, with its five minutes, and with signing out everywhere", async () => {
  const browser = await signedIn(app.parlor);
  const first = await codeOf(browser);
  const second = await codeOf(browser);
  expect(await signsIn(first)).toBe(false);
  const [{ expiresAt, createdAt }] = await inDatabase(app.parlor, ({ query, tables }) =>
    query.select().from(tables.verifications).orderBy(tables.verifications.expiresAt),
  );
  expect(expiresAt - createdAt).toBe(300_000);
  await inDatabase(app.parlor, ({ query, tables }) =>
    query.update(tables.verifications).set({ expiresAt: new Date(Date.now() - 1) }),
  );
  expect(await signsIn(second)).toBe(false);
  const third = await codeOf(browser);
  await app.api.ok("DELETE", "/account/sessions");
  expect(await signsIn(third)).toBe(false);
});

test("an API key gets no code", async () => {
  expect((await app.api.call("POST", "/api/page/phone-link", {})).status).toBe(403);
});
