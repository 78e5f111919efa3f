import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { largeExport, WORDS } from "@/bench/large-export";
import * as rewrite from "@/db/rewrite";
import { readSettings } from "@/lib/base/config/read-settings";
import { encrypt } from "@/lib/entry/cli/encrypt";
import { everythingStored } from "@/testing/checks/everything-stored";
import { serveShouter } from "@/testing/fakes/mcp-servers";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { unzip } from "@/testing/fixtures/zips";
import { addMember, ownerClient } from "@/testing/harness/people";
import { directUrl } from "@/testing/harness/databases";
import { inDatabase } from "@/testing/harness/in-database";
import { Parlor } from "@/testing/harness/parlor";
import { postgresProgram } from "@/testing/harness/services";
import { Visitor } from "@/testing/harness/visitor";

const WORD = "quetzal";
const FIRST = "1a".repeat(32);
const SECOND = "2b".repeat(32);
const provider = new ScriptedProvider();
beforeAll(() => provider.start());
afterAll(() => provider.stop());

const create = (settings) =>
  Parlor.create({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1", PARLOR_LOG_LEVEL: "debug", ...settings }, provider);

/** In the data folder, the log, or a dump, where the bytes of a file are in hex. */
async function isReadable(parlor) {
  const { DATABASE_URL } = parlor.settings;
  const stored =
    (await everythingStored(parlor)) +
    (DATABASE_URL ? execFileSync(postgresProgram("pg_dump"), [directUrl(DATABASE_URL)], { maxBuffer: 1e9 }) : "");
  return stored.includes(WORD) || stored.includes(Buffer.from(WORD).toString("hex"));
}

async function expectUsable(api, ids) {
  await api.indexed(ids.collections);
  const found = [
    await api.ok("GET", `/search?q=reply ${WORD.slice(0, 4)}`),
    await api.ok("GET", `/collections/${ids.collections}/search?q=${WORD}`),
  ];
  expect(found.map(({ items }) => items.length > 0)).toEqual([true, true]);
  expect([
    await (await api.fetch("GET", `/files/${ids.files}/content`)).text(),
    (await api.ok("GET", `/templates/${WORD}`)).id,
  ]).toEqual([`All about ${WORD}.`, ids.templates]);
  expect(JSON.stringify((await api.ok("GET", `/runs/${ids.runs}`)).requests)).toContain(`Ask ${WORD}`);
}

const tokens = (parlor) =>
  inDatabase(parlor, async (database) => {
    if (database.engine === "sqlite")
      await rewrite.execute(
        database,
        database.query,
        sql`create virtual table temp.terms using fts5vocab(main, search_tokens, row)`,
      );
    const statement =
      database.engine === "sqlite"
        ? sql`select term from temp.terms`
        : sql`select distinct unnest(tokens) from search_tokens`;
    return new Set(
      (await database.transaction((transaction) => rewrite.execute(database, transaction, statement))).flat(),
    );
  });

/** Runs "parlor encrypt" here, and ends it after the first batch of a table that has more. */
async function cutShort(variables) {
  const { rewriteAll } = rewrite;
  const spy = vi.spyOn(rewrite, "rewriteAll").mockImplementation((database) =>
    rewriteAll(database, (table) => {
      if (table === "passages") throw new Error("Cut short");
    }),
  );
  await expect(encrypt({ settings: readSettings(variables) })).rejects.toThrow("Cut short");
  spy.mockRestore();
}

test("with a key from the start, nothing is readable, and everything works", async () => {
  const parlor = await (await create({ PARLOR_ENCRYPTION_KEY: FIRST })).start();
  const api = await ownerClient(parlor);
  const ids = await makeEveryKind(api, provider, WORD);
  await api.ok("PATCH", "/defaults", { advisors: [{ name: "guard", params: { terms: [`${WORD}s`] } }] });
  await api.ok("POST", "/generate", { prompt: WORD, advisors: [{ name: "logger", params: { content: true } }] });
  await expectUsable(api, ids);
  expect([await isReadable(parlor), parlor.faults()]).toEqual([false, []]);
  await parlor.server.stop("SIGTERM");

  const folder = parlor.settings.PARLOR_DATA_DIR;
  const files = () =>
    readdirSync(folder, { withFileTypes: true })
      .map((entry) => entry.isFile() && readFileSync(join(folder, entry.name), "hex"))
      .join();
  const before = files();
  for (const [PARLOR_ENCRYPTION_KEY, message] of [
    ["", /is encrypted, so set PARLOR_ENCRYPTION_KEY/],
    [SECOND, /another key/],
    ["abc", /64 hex digits/],
  ])
    expect(await parlor.run([], { PARLOR_ENCRYPTION_KEY }).result()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  expect(files() === before).toBe(true);
});

test("it is switched on for existing data, and its key is changed, by a command that can be cut short", async () => {
  const parlor = await (await create()).start();
  const api = await ownerClient(parlor);
  const ids = await makeEveryKind(api, provider, WORD);
  for (let count = 0; count < 3; count++) await api.addFile("large.txt", `${WORD} is here. `.repeat(100_000));
  const plainTokens = await tokens(parlor);
  parlor.settings.PARLOR_ENCRYPTION_KEY = FIRST;
  expect([await isReadable(parlor), (await parlor.run(["encrypt"]).result()).stderr]).toEqual([
    true,
    expect.stringMatching(/Stop every instance/),
  ]);
  await parlor.server.stop();
  expect((await parlor.run([]).result()).stderr).toMatch(/not encrypted yet. Run "parlor encrypt"/);

  await cutShort(parlor.settings);
  expect([await isReadable(parlor), (await parlor.run([]).result()).stderr]).toEqual([
    true,
    expect.stringMatching(/has not finished/),
  ]);
  await (await parlor.run(["encrypt"]).printed(/rows|anew/)).stop();
  await parlor.run(["encrypt"]).output();
  expect([
    await isReadable(parlor),
    plainTokens.size > 10,
    plainTokens.intersection(await tokens(parlor)).size,
  ]).toEqual([false, true, 0]);
  await parlor.start();
  await expectUsable(api, ids);

  await parlor.server.stop();
  parlor.settings.PARLOR_ENCRYPTION_KEY = SECOND;
  expect((await parlor.run(["encrypt"]).result()).stderr).toMatch(/PARLOR_OLD_ENCRYPTION_KEY/);
  await cutShort({ ...parlor.settings, PARLOR_OLD_ENCRYPTION_KEY: FIRST });
  expect((await parlor.run([]).result()).stderr).toMatch(/has not finished/);
  await parlor.run(["encrypt"], { PARLOR_OLD_ENCRYPTION_KEY: FIRST }).output();
  await parlor.start();
  await expectUsable(api, ids);
  expect([await isReadable(parlor), parlor.faults()]).toEqual([false, []]);
  await parlor.server.stop();
});

test("a large import is found after the key is set, and so is one that is made under it", async () => {
  const parlor = await (await create()).start();
  const api = await ownerClient(parlor);
  const importFrom = (first) => api.ok("POST", "/import", Buffer.concat([...largeExport(first, first + 30, 20)]));
  const packCount = () =>
    inDatabase(parlor, async ({ query, tables }) => (await query.select().from(tables.searchPacks)).length);
  await importFrom(0);
  await parlor.server.stop();
  expect(await packCount()).toBe(1);
  parlor.settings.PARLOR_ENCRYPTION_KEY = FIRST;
  await parlor.run(["encrypt"]).output();
  expect(await packCount()).toBe(0);
  await parlor.start();
  await importFrom(2500);
  expect([await packCount(), (await api.ok("GET", `/search?q=${WORDS.rare}`)).items.length]).toEqual([1, 2]);
  await parlor.server.stop();
});

test.each([
  ["with a key", FIRST],
  ["with no key", undefined],
])("%s, what is stored gives away no credential", async (_how, PARLOR_ENCRYPTION_KEY) => {
  const parlor = await (await create({ PARLOR_ENCRYPTION_KEY })).start();
  const api = await ownerClient(parlor);
  const shouter = await serveShouter();
  const visitor = new Visitor(parlor.url);
  onTestFinished(shouter.stop);
  const apiKey = "sk-heron";
  const providerHeader = "egret-team";
  const mcpHeader = "ibis-token";
  const mcpQuery = "stork-token";

  await api.ok("PUT", "/providers/mine", {
    preset: "vllm",
    baseUrl: `${provider.url}/v1`,
    apiKey,
    headers: { "X-Team": providerHeader },
  });
  await api.ok("POST", "/generate", { prompt: "Hi", model: "mine/alpha" });
  expect(provider.requests.at(-1).headers).toMatchObject({
    authorization: `Bearer ${apiKey}`,
    "x-team": providerHeader,
  });

  await api.ok("POST", "/mcp-servers", {
    name: "loud",
    url: `http://${shouter.host}/mcp?key=${mcpQuery}`,
    headers: { "X-Key": mcpHeader },
  });
  await api.ok("POST", "/mcp-servers/loud/test");
  expect(shouter.headers.at(-1)["x-key"]).toBe(mcpHeader);

  const { headers } = await visitor.visit(await parlor.run(["login"]).output());
  const [, token, signature] = /session_token=(\w+)\.([^;]+)/.exec(
    decodeURIComponent(headers.getSetCookie().join("; ")),
  );
  await visitor.ok("GET", "/account");

  const stored = await everythingStored(parlor);
  const secrets = { apiKey, providerHeader, mcpHeader, mcpQuery, token, signature };
  // With no key a sign-in's token is plain, and is of use only with the signature, which takes the secret to make.
  expect(Object.keys(secrets).filter((name) => stored.includes(secrets[name]))).toEqual(
    PARLOR_ENCRYPTION_KEY ? [] : ["token"],
  );
  await parlor.server.stop();
});

test("a user exports all that is theirs, and once they are deleted nothing of it is left", async () => {
  const parlor = await (await create()).start();
  const owner = await ownerClient(parlor);
  const member = await addMember(parlor, `${WORD}@example.com`);
  await makeEveryKind(member, provider, WORD);
  const exported = await unzip(Buffer.from(await (await member.fetch("GET", "/account/export")).arrayBuffer()));
  const kinds = Object.entries(exported).flatMap(([name, text]) =>
    text.includes(WORD) ? name.replace(/^workspace \w+\//, "").split(/[/.]/)[0] : [],
  );
  expect(kinds).toEqual(
    expect.arrayContaining(
      "account json markdown files templates personas schemas plans facts reminders collections httpTools schedules webhooks tasks extractions runs requests preferences".split(
        " ",
      ),
    ),
  );

  expect(Object.keys(exported)).toEqual(
    expect.arrayContaining(
      [/templates\/versions \w+\.json$/, /collections\/files\.json$/].map((name) => expect.stringMatching(name)),
    ),
  );

  const held = provider.hold();
  await member.stream({ prompt: WORD });
  (await held).say(WORD);
  await member.ok("POST", "/account/delete", { confirm: true });
  expect([await isReadable(parlor), (await owner.ok("GET", "/users")).items.length, parlor.faults()]).toEqual([
    false,
    1,
    [],
  ]);
  expect((await owner.ok("GET", "/usage?by=user&everyone=true")).items).toMatchObject([{ group: null }]);
  await parlor.server.stop();
});
