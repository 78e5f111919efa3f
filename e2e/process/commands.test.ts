import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { knownSettings } from "@/lib/base/config/known-settings";
import { freePort } from "@/testing/harness/free-port";
import { Parlor } from "@/testing/harness/parlor";
import manifest from "../../package.json";

const oneSentence = (pattern) => ({
  code: 1,
  stdout: "",
  stderr: expect.stringMatching(new RegExp(`^[^\\n]*${pattern.source}[^\\n]*\\.\\n$`)),
});

test("--version and --help answer even with wrong settings", async () => {
  const parlor = await Parlor.create({ PORT: "x" });
  expect(await parlor.run(["--version"]).output()).toBe(manifest.version);
  expect(await parlor.run(["--help"]).output()).toMatch(/key create \[--user EMAIL\][^]*--data-dir/);
});

test.each([
  [["--port", "eighty"], {}, /PORT must be/],
  [["--colour"], {}, /--colour/],
  [["key"], {}, /no command "key"/],
  [["db", "copy"], {}, /db copy URL/],
  [["login", "--user", "nobody@example.com"], {}, /No user/],
  [["jobs", "retry", "x"], {}, /No dead job/],
  [[], { PARLOR_DATA_DIR: undefined, HOME: "/dev/null", XDG_DATA_HOME: "/dev/null" }, /cannot be opened/],
])("parlor %j with %j fails in one sentence", async (args, settings, message) => {
  const parlor = await Parlor.create();
  expect((await parlor.run(["login"]).result()).stderr).toContain("a new one is made");
  expect(await parlor.run(args, settings).result()).toEqual(oneSentence(message));
});

test("a PostgreSQL that is away is named without its password", async () => {
  const result = await (
    await Parlor.create({ DATABASE_URL: `postgres://me:hunter2@127.0.0.1:${await freePort()}/chat` })
  )
    .run([])
    .result();
  expect(result).toEqual(oneSentence(/PostgreSQL database at 127.0.0.1/));
  expect(result.stderr).not.toContain("hunter2");
});

test.each([
  ["20.1.0", false],
  ["22.20.0", false],
  ["22.21.0", true],
  ["23.11.0", false],
  ["24.8.0", false],
  ["24.9.0", true],
  ["25.0.0", true],
])("Node %s is taken, or told before anything loads that it is too old", async (version, isTaken) => {
  const parlor = await Parlor.create();
  const pretend = `data:text/javascript,Object.defineProperty(process.versions, "node", { value: "${version}" })`;
  parlor.command.splice(1, 0, "--import", pretend);
  const expected = isTaken ? expect.objectContaining({ code: 0 }) : oneSentence(/needs Node.js 22.21/);
  expect(await parlor.run(["--version"]).result()).toEqual(expected);
});

test("a busy port, another secret and a database from a newer version each get one sentence", async () => {
  const parlor = await (await Parlor.create()).start();
  expect(await parlor.run([]).result()).toEqual(oneSentence(/is in use/));
  await parlor.server.stop();
  expect(await parlor.run([], { PARLOR_SECRET: "not the one that was generated" }).result()).toEqual(
    oneSentence(/PARLOR_SECRET is not the one/),
  );
  new Sqlite(join(parlor.settings.PARLOR_DATA_DIR, "parlor.db"))
    .exec("insert into parlor_migrations values ('9999-future')")
    .close();
  expect(await parlor.run([]).result()).toEqual(oneSentence(/newer version of Parlor/));
});

test("a start prints the set-up code until there is an owner, and then a sign-in link", async () => {
  const parlor = await (await Parlor.create()).start();
  expect(parlor.server.stdout).toMatch(
    new RegExp(`^Parlor is running at ${parlor.url}\nSet-up code.*: [0-9A-F-]{19}\n$`),
  );
  expect(await parlor.run(["key", "create"]).result()).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^parlor_\w+\n$/),
    stderr: "",
  });
  expect(await parlor.server.stop("SIGTERM")).toBe(0);
  const [link] = /http\S+token=\S+/.exec((await parlor.start()).server.stdout);
  expect((await fetch(link, { redirect: "manual" })).headers.get("location")).toBe("/");
  for (const file of ["secret", "parlor.db"])
    expect(statSync(join(parlor.settings.PARLOR_DATA_DIR, file)).mode & 0o077).toBe(0);
});

test("a user is added by a command, and --user makes a key that is theirs", async () => {
  const parlor = await (await Parlor.create()).start();
  expect(await parlor.run(["user", "add", "member@example.com"]).output()).toMatch(/^Added member@example\.com\./);
  const owner = await parlor.client();
  const member = await parlor.client("--user", "member@example.com");
  await member.newConversation("Mine");
  expect((await member.ok("GET", "/conversations")).items).toMatchObject([{ title: "Mine" }]);
  expect((await owner.ok("GET", "/conversations")).items).toEqual([]);
  const { items } = await owner.ok("GET", "/audit");
  const details = items.map(({ detail }) => detail);
  expect(details.sort()).toEqual(["parlor key create", "parlor key create", "parlor user add"]);
  await parlor.server.stop();
});

test("settings are read from .env in the current folder", async () => {
  const parlor = await Parlor.create();
  writeFileSync(join(parlor.settings.PARLOR_DATA_DIR, ".env"), "PARLOR_URL=https://chat.example.com\n");
  expect(await parlor.run(["login"]).output()).toMatch(/^https:\/\/chat\.example\.com\/sign-in\/link\?token=\S+$/);
});

test("the reference is as the code has it; after a change, run this with --update", async () => {
  const help = await (await Parlor.create()).run(["--help"]).output();
  const rows = knownSettings.map(
    ({ names, byDefault, meaning }) => `| \`${names.join("`, `")}\` | ${byDefault} | ${meaning} |\n`,
  );
  await expect(
    `# Reference\n\nGenerated from \`parlor --help\` and \`lib/base/config/known-settings.ts\`.\n\n## Commands\n\n\`\`\`text\n${help}\n\`\`\`\n\n` +
      `## Settings\n\n| Name | Default | Meaning |\n| --- | --- | --- |\n${rows.join("")}`,
  ).toMatchFileSnapshot("../../docs/reference.md");
});
