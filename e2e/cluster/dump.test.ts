import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { readMigrations } from "@/db/migration-files";
import { openPostgres } from "@/db/postgres";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { ApiClient } from "@/testing/harness/api-client";
import { createDatabase, runSql } from "@/testing/harness/databases";
import { Parlor } from "@/testing/harness/parlor";
import { ownerClient } from "@/testing/harness/people";
import { temporaryFolder } from "@/testing/harness/programs";
import { postgresProgram, startPostgres } from "@/testing/harness/services";

test("the manual's pg_dump and pg_restore give an installation that goes on", async () => {
  const [postgres, provider] = await Promise.all([startPostgres(), new ScriptedProvider().start()]);
  const DATABASE_URL = await createDatabase(postgres.url);
  const NEW_DATABASE_URL = await createDatabase(postgres.url);
  const settings = { PARLOR_SECRET: "kept apart from the dump", PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" };
  const source = await (await Parlor.create({ ...settings, DATABASE_URL }, provider)).start();
  const api = await ownerClient(source);
  const ids = await makeEveryKind(api, provider, "quetzal");
  expect((await source.run(["backup", "file"]).result()).stderr).toMatch(/pg_dump/);

  const commands = /```sh\n([^`]*pg_dump[^`]*)```/.exec(readFileSync("docs/backup.md", "utf8"))[1];
  const PATH = `${dirname(postgresProgram("pg_dump"))}:${process.env.PATH}`;
  execFileSync("bash", ["-e", "-c", commands], {
    cwd: temporaryFolder(),
    env: { PATH, DATABASE_URL, NEW_DATABASE_URL },
  });
  const copy = await (await Parlor.create({ ...settings, DATABASE_URL: NEW_DATABASE_URL }, provider)).start();
  const restored = new ApiClient(copy.url, api.key);
  for (const path of [
    `/conversations/${ids.conversations}`,
    `/runs/${ids.runs}`,
    `/tasks/${ids.tasks}/record`,
    "/search?q=quetzal",
    "/http-tools",
    "/schedules",
  ])
    expect(await restored.ok("GET", path)).toEqual(await api.ok("GET", path));
  expect((await restored.resultOf(await restored.submit("generate", { prompt: "Hi" }))).content).toBe("You said: Hi");
  await Promise.all([source.server.stop(), copy.server.stop(), provider.stop()]);
  await postgres.stop();
});

test("doctor leaves a database of an older version as it is, so that it can be dumped first", async () => {
  const postgres = await startPostgres();
  const DATABASE_URL = await createDatabase(postgres.url);
  const older = readMigrations("postgres").slice(0, -1);
  await (await openPostgres(DATABASE_URL, older)).close();
  const said = await (await Parlor.create({ DATABASE_URL })).run(["doctor"]).output();
  const applied = await runSql(DATABASE_URL, "select name from parlor_migrations");
  await postgres.stop();
  expect([said, applied.length]).toEqual([expect.stringMatching(/An older version wrote it/), older.length]);
});
