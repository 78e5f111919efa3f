import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { clientOf, openPostgres } from "@/db/postgres";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { ApiClient } from "@/testing/harness/api-client";
import { createDatabase, runSql } from "@/testing/harness/databases";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { startPgBouncer, startPostgres } from "@/testing/harness/services";

const provider = new ScriptedProvider();
let postgres;

beforeAll(async () => {
  [postgres] = await Promise.all([startPostgres("-c", "fsync=off"), provider.start()]);
});
afterAll(() => Promise.all([postgres.stop(), provider.stop()]));

async function pooledDatabase(...lines) {
  const pooler = await startPgBouncer(postgres.url, ...lines);
  onTestFinished(async () => void (await pooler.stop()));
  return createDatabase(pooler.url);
}

test("two instances migrate at once, chat and run jobs through five shared connections", async () => {
  const DATABASE_URL = await pooledDatabase("default_pool_size = 5");
  const settings = {
    DATABASE_URL,
    PARLOR_SECRET: "the same on every instance",
    PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1",
  };
  const instances = await Promise.all([1, 2].map(async () => (await Parlor.create(settings, provider)).start()));
  const one = await ownerClient(instances[0]);
  const two = new ApiClient(instances[1].url, one.key);
  await makeEveryKind(one, provider, "quetzal");
  expect((await two.ok("GET", "/search?q=quetzal")).items).not.toEqual([]);

  const conversationId = await two.newConversation();
  const turns = Array.from({ length: 40 }, (_, n) => ({ conversationId, prompt: `turn ${n}` }));
  await Promise.all(turns.map((turn, n) => [one, two][n % 2].ok("POST", "/generate", turn)));
  expect(await one.messages(conversationId)).toHaveLength(80);
  await expect
    .poll(async () => (await one.ok("GET", `/conversations/${conversationId}`)).title)
    .toBe("A scripted title");

  // The pooler's connections outlive the instances, and must not be taken for them.
  const encrypt = () => instances[0].run(["encrypt"], { PARLOR_ENCRYPTION_KEY: "1a".repeat(32) }).result();
  await instances[0].server.stop("SIGTERM");
  expect((await encrypt()).stderr).toMatch(/Stop every instance/);
  await instances[1].server.stop("SIGTERM");
  expect(instances.flatMap((instance) => instance.faults())).toEqual([]);
  expect(await runSql(DATABASE_URL, "select 1 from pg_locks where locktype = 'advisory'")).toEqual([]);
  expect(await encrypt()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Everything is encrypted/),
  });
});

test.each([
  ["refuses them", []],
  ["drops them", ["ignore_startup_parameters = statement_timeout,idle_in_transaction_session_timeout"]],
])("behind a pooler that %s, a transaction has its timeouts and leaves none behind", async (_, lines) => {
  const url = await pooledDatabase("default_pool_size = 1", ...lines);
  const database = await openPostgres(url);
  const show =
    "select current_setting('statement_timeout') as busy, current_setting('idle_in_transaction_session_timeout') as idle";
  const { rows } = await database.transaction((transaction) => clientOf(transaction).query(show));
  await database.close();
  expect([rows, await runSql(url, show)]).toEqual([[{ busy: "15s", idle: "15s" }], [{ busy: "0", idle: "0" }]]);
});

test("a migration outlasts a timeout that the server gives the role", async () => {
  const url = await pooledDatabase();
  await runSql(postgres.url, `alter database ${new URL(url).pathname.slice(1)} set statement_timeout = 500`);
  await (await openPostgres(url, [{ name: "slow", sql: "select pg_sleep(1)" }])).close();
  expect(await runSql(url, "select name from parlor_migrations")).toEqual([{ name: "slow" }]);
});
