import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { Cipher } from "@/db/cipher";
import { readMigrations } from "@/db/migration-files";
import { openSqlite } from "@/db/sqlite";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { ApiClient } from "@/testing/harness/api-client";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const KEY = "3c".repeat(32);
const collector = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1", PARLOR_ENCRYPTION_KEY: KEY }));

function rowsOf({ settings }) {
  const connection = new Sqlite(join(settings.PARLOR_DATA_DIR, "parlor.db"), { readonly: true });
  const names = connection.prepare("select name from sqlite_schema where type = 'table'").pluck().all();
  const rows = Object.fromEntries(names.map((name) => [name, connection.prepare(`select * from "${name}"`).all()]));
  connection.close();
  return rows;
}

test("a backup made while serving is restored equal to its source, and a damaged one not at all", async () => {
  const ids = await makeEveryKind(app.api, app.provider, "quetzal");
  const file = join(temporaryFolder(), "parlor.backup");
  await expect.poll(async () => (await app.api.ok("GET", `/webhooks/${ids.webhooks}/deliveries`)).items.length).toBe(2);
  await app.parlor.run(["backup", file]).output();
  // Read now, because the webhook's failed deliveries are tried again after a minute.
  const sourceRows = rowsOf(app.parlor);
  const bytes = readFileSync(file);
  expect([statSync(file).mode & 0o777, bytes.includes(KEY), bytes.includes("quetzal")]).toEqual([0o600, false, false]);
  expect((await app.parlor.run(["backup", file]).result()).stderr).toMatch(/exists already/);
  expect((await app.parlor.run(["backup", `${file}.folder/file`]).result()).stderr).toMatch(/is no folder/);

  const copy = await Parlor.create({ PARLOR_ENCRYPTION_KEY: KEY }, app.provider);
  const { webhooks, http_tools } = sourceRows;
  const cipher = new Cipher(KEY);
  for (const credential of [webhooks[0].secret, http_tools[0].headers])
    expect(cipher.openText(credential)).not.toBe(credential);
  const flipped = Buffer.from(bytes);
  flipped[bytes.length >> 1] ^= 1;
  for (const [damaged, message] of [
    [flipped, /checksum/],
    [bytes.subarray(0, -100), /cut short/],
    ["", /not a file of/],
  ]) {
    writeFileSync(`${file}.bad`, damaged);
    expect([
      (await copy.run(["restore", `${file}.bad`]).result()).stderr,
      readdirSync(copy.settings.PARLOR_DATA_DIR),
    ]).toEqual([expect.stringMatching(message), []]);
  }
  const other = temporaryFolder();
  writeFileSync(join(other, "secret"), "of another installation");
  expect((await copy.run(["restore", file, "--data-dir", other]).result()).stderr).toMatch(/holds a secret/);
  await copy.run(["restore", file]).output();
  expect(rowsOf(copy)).toEqual(sourceRows);
  expect((await copy.run(["restore", file]).result()).stderr).toMatch(/holds an installation/);
  expect(await new ApiClient((await copy.start()).url, app.api.key).messages(ids.conversations)).toEqual(
    await app.api.messages(ids.conversations),
  );
  await copy.server.stop();
});

test("a database is copied aside before it is migrated, and encrypting removes the copy", async () => {
  const parlor = await Parlor.create();
  const file = join(parlor.settings.PARLOR_DATA_DIR, "parlor.db");
  const migrations = readMigrations("sqlite");
  await (await openSqlite(file, migrations.slice(0, -1))).close();
  const aside = `${file}.before-${migrations.at(-1).name}`;
  const backup = join(temporaryFolder(), "backup");
  await parlor.run(["backup", backup], { PARLOR_SECRET: "sixteen letters or more" }).output();
  expect([await parlor.run(["doctor"]).output(), existsSync(aside)]).toEqual([
    expect.stringMatching(/An older version wrote it/),
    false,
  ]);
  writeFileSync(aside, "left by an upgrade that failed");
  await parlor.client();
  const connection = new Sqlite(aside, { readonly: true });
  expect([
    connection.prepare("select count(*) from parlor_migrations").pluck().get(),
    statSync(aside).mode & 0o777,
  ]).toEqual([migrations.length - 1, 0o600]);
  connection.close();
  await parlor.run(["encrypt"], { PARLOR_ENCRYPTION_KEY: KEY }).output();
  expect(existsSync(aside)).toBe(false);
});

test("in a mistyped folder, no command reports on an empty database as if it were the user's", async () => {
  const parlor = await Parlor.create({ PARLOR_ENCRYPTION_KEY: KEY });
  for (const command of [["encrypt"], ["backup", "file"]])
    expect(await parlor.run(command).result()).toMatchObject({ code: 1, stderr: expect.stringMatching(/no database/) });
  expect((await parlor.run(["doctor"]).result()).stdout).toMatch(/note +Database: .* is new/);
});

test("doctor says what works, and how to mend what does not", async () => {
  expect(await app.parlor.run(["doctor"]).output()).toMatch(
    /ok +Database: .* is sound, and is encrypted[^]*ok +Provider openai: It lists 2 models/,
  );
  app.provider.key = "another";
  const refused = await app.parlor.run(["doctor"]).result();
  app.provider.key = undefined;
  expect(refused).toMatchObject({ code: 1, stdout: expect.stringMatching(/FAIL +Provider openai: .*key/) });
  expect((await app.parlor.run(["doctor"], { PARLOR_ENCRYPTION_KEY: "" }).result()).stdout).toMatch(
    /FAIL +Database: .*set PARLOR_ENCRYPTION_KEY/,
  );
});

test.each([
  [{}, 0, false],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: true, OTEL_SDK_DISABLED: "true" }, 0, false],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: true }, 1, false],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: true, OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT: "true" }, 1, true],
])("with %j, %i traces are sent, and content: %s", async (variables, traces, hasContent) => {
  const settings = {
    ...variables,
    OTEL_EXPORTER_OTLP_ENDPOINT: variables.OTEL_EXPORTER_OTLP_ENDPOINT && collector.url,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
  };
  const parlor = await (await Parlor.create(settings, app.provider)).start();
  app.provider.next(calls(["calculator", { expression: "123+456" }]), says("Okapi"));
  await (await parlor.client()).ok("POST", "/generate", { prompt: "Okapi", tools: ["calculator"] });
  await parlor.server.stop("SIGTERM");

  const sent = collector.visits.map(({ body }) => body);
  const spans = sent.flatMap((body) => JSON.parse(body).resourceSpans[0].scopeSpans[0].spans);
  const root = spans.find(({ name }) => name === "invoke_agent reply");
  expect([spans.filter((span) => span === root).length, /Okapi/.test(sent), /123\+456/.test(sent)]).toEqual([
    traces,
    hasContent,
    hasContent,
  ]);
  if (!root) return;
  expect(spans.filter(({ parentSpanId }) => parentSpanId === root.spanId).map(({ name }) => name)).toEqual(
    expect.arrayContaining(["advisor memory", "chat alpha", "execute_tool calculator"]),
  );
  expect(spans.find(({ name }) => name === "chat alpha").attributes).toContainEqual({
    key: "gen_ai.usage.input_tokens",
    value: { intValue: 11 },
  });
});
