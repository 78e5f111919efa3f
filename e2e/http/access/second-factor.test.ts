import { getTableColumns, sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { codeOf } from "@/testing/fakes/authenticator";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { Visitor } from "@/testing/harness/visitor";

const app = useParlor();
const password = "long enough, surely".padEnd(200, "!");
const FIREFOX = "Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0";

const tokenOf = ({ url }) => new URL(url).searchParams.get("token");
const whoIs = async (visitor) => (await visitor.call("GET", "/account")).body.email;
const change = (visitor, step, body) => visitor.call("POST", `/api/page/second-factor/${step}`, body);

async function enter(path, body, headers) {
  const visitor = new Visitor(app.parlor.url);
  return Object.assign(visitor, { answer: await visitor.call("POST", `/api/auth/${path}`, body, headers) });
}
const signIn = (email, code) => enter("password", { email, password, code });
const join = async (email) =>
  enter("join", { token: tokenOf(await app.api.ok("POST", "/invitations")), email, password });

async function enroll(email) {
  const browser = await join(email);
  const { uri, recoveryCodes } = (await change(browser, "begin", { password })).body;
  const usedCode = codeOf(uri);
  expect((await change(browser, "confirm", { code: usedCode })).status).toBe(204);
  return { browser, uri, recoveryCodes, usedCode };
}

test("it takes the password to begin and a right code to turn on, which ends the other sign-ins", async () => {
  const email = "careful@example.com";
  const here = await join(email);
  expect((await change(here, "confirm", { code: "123456" })).status).toBe(409);
  expect((await change(here, "begin", { password: "a guess" })).status).toBe(403);
  expect((await change(app.api, "begin", { password })).status).toBe(403);
  const { uri, recoveryCodes } = (await change(here, "begin", { password })).body;
  expect(uri).toMatch(/^otpauth:\/\/totp\/Parlor:careful%40example.com\?/);
  expect((await change(here, "confirm", { code: codeOf(uri, 5) })).body.message).toMatch(/code is wrong/);
  const elsewhere = await signIn(email);
  expect(await whoIs(elsewhere)).toBe(email);

  await change(here, "confirm", { code: codeOf(uri) });
  expect(await here.ok("GET", "/account")).toMatchObject({ hasSecondFactor: true, recoveryCodesLeft: 10 });
  expect([await whoIs(elsewhere), (await change(here, "begin", { password })).status]).toEqual([undefined, 409]);
  expect(await everythingStored(app.parlor)).not.toContain(recoveryCodes[0]);
});

test("the password alone, the code alone and a code that was used all fail", async () => {
  const email = "guarded@example.com";
  const { uri, usedCode } = await enroll(email);
  const halfway = await signIn(email);
  expect([halfway.answer.body, halfway.answer.headers.getSetCookie()]).toEqual([{ needsCode: true }, []]);
  const code = codeOf(uri, 1);
  const refused = [
    await enter("password", { email, password: "a guess", code }),
    await signIn(email, usedCode),
    await signIn(email, codeOf(uri, -5)),
    await signIn(email, "?"),
  ];
  for (const visitor of refused) expect([visitor.answer.status, await whoIs(visitor)]).toEqual([403, undefined]);
  const both = await Promise.all([code, code.replace(/^.../, "$& ")].map((typed) => signIn(email, typed)));
  expect((await Promise.all(both.map(whoIs))).sort()).toEqual([email, undefined]);
});

test("another user's sign-in in the same browser does not stand in for the code", async () => {
  const { uri } = await enroll("victim@example.com");
  const other = await enroll("other@example.com");
  const send = (code) =>
    other.browser.call("POST", "/api/auth/password", { email: "victim@example.com", password, code });
  expect((await send(codeOf(other.uri, 1))).status).toBe(403);
  await send(codeOf(uri, 1));
  expect(await whoIs(other.browser)).toBe("victim@example.com");
});

test("a recovery code works once however it is typed, and new ones replace the old", async () => {
  const email = "no.phone@example.com";
  const { browser, recoveryCodes } = await enroll(email);
  expect(await whoIs(await signIn(email, ` ${recoveryCodes[0].toUpperCase().replace("-", "")}\n`))).toBe(email);
  expect((await browser.ok("GET", "/account")).recoveryCodesLeft).toBe(9);
  expect((await change(browser, "recovery-codes", { password: "a guess" })).status).toBe(403);
  const renewed = (await change(browser, "recovery-codes", { password })).body.recoveryCodes;
  expect(await whoIs(await signIn(email, recoveryCodes[1]))).toBe(undefined);
  expect(await whoIs(await signIn(email, renewed[1]))).toBe(email);

  expect((await change(browser, "turn-off", { password: "a guess" })).status).toBe(403);
  await change(browser, "turn-off", { password });
  expect(await whoIs(await signIn(email))).toBe(email);
});

test("guessing is throttled, a reset link does not replace the code, and the operator's command does", async () => {
  const email = "locked.out@example.com";
  const { browser, uri } = await enroll(email);
  const { id } = await browser.ok("GET", "/account");
  for (let guess = 10; guess < 20; guess++) await signIn(email, codeOf(uri, guess));
  expect((await signIn(email, codeOf(uri, 1))).answer).toMatchObject({
    status: 429,
    body: { message: expect.stringMatching(/too many wrong codes/) },
  });
  const token = tokenOf(await app.api.ok("POST", `/users/${id}/reset-link`));
  const afterReset = await enter("join", { token, email, password });
  expect([afterReset.answer.body, await whoIs(afterReset)]).toEqual([{ needsCode: true }, undefined]);

  await app.parlor.run(["user", "reset-2fa", email]).output();
  expect(await whoIs(await signIn(email))).toBe(email);
  const { items } = await app.api.ok("GET", "/audit?kind=people");
  expect(items[0]).toMatchObject({ action: "people.second-factor-reset", target: id });
});

test("the operator's command signs the lost phone out", async () => {
  const email = "lost.phone@example.com";
  const { browser } = await enroll(email);
  const before = await whoIs(browser);
  await app.parlor.run(["user", "reset-2fa", email]).output();
  expect([before, await whoIs(browser)]).toEqual([email, undefined]);
});

test("with an encryption key, the installation's secret alone opens no authenticator's secret", async () => {
  await app.isolate({ PARLOR_ENCRYPTION_KEY: "1a".repeat(32) });
  const email = "sealed@example.com";
  const { recoveryCodes } = await enroll(email);
  const [stored] = await inDatabase(app.parlor, ({ query, tables: { twoFactors } }) =>
    query.select({ ...getTableColumns(twoFactors), raw: sql`secret || backup_codes` }).from(twoFactors),
  );
  expect([stored.secret, stored.backupCodes].filter((value) => stored.raw.includes(value))).toEqual([]);
  expect(await whoIs(await signIn(email, recoveryCodes[0]))).toBe(email);
});

test("a user sees each sign-in, and ends one of them", async () => {
  const email = "traveller@example.com";
  const here = await join(email);
  const laptop = await enter("password", { email, password }, { "user-agent": FIREFOX });
  const { items } = await here.ok("GET", "/account/sessions");
  expect(items).toMatchObject([
    { current: true },
    { current: false, browser: "Firefox", system: "Windows", address: "127.0.0.1" },
  ]);
  await here.ok("DELETE", `/account/sessions/${items[1].id}`);
  expect([await whoIs(here), await whoIs(laptop)]).toEqual([email, undefined]);
  expect((await here.call("DELETE", `/account/sessions/${items[1].id}`)).status).toBe(404);
});
