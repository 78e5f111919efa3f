// node e2e/released/record.ts: keeps a populated installation of this version, which every later one must open.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ScriptedProvider } from "../../testing/fakes/scripted-provider.ts";
import { makeEveryKind } from "../../testing/fixtures/every-kind.ts";
import { Parlor } from "../../testing/harness/parlor.ts";
import { temporaryFolder } from "../../testing/harness/programs.ts";

// Runs and tasks expire, so they are stored but not asked for again.
const READ = ["conversations", "files", "collections", "extractions", "templates", "personas", "schemas", "plans"];
const LISTED = ["folders", "facts", "http-tools", "shares"];

const folder = join(import.meta.dirname, JSON.parse(readFileSync("package.json", "utf8")).version);
mkdirSync(folder);
const provider = await new ScriptedProvider().start();
const parlor = await (await Parlor.create({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" }, provider)).start();
const api = await parlor.client();
const ids = await makeEveryKind(api, provider, "quetzal");

const answers: Record<string, unknown> = {};
for (const path of [
  ...READ.map((kind) => `/${kind}/${ids[kind]}`),
  ...LISTED.map((kind) => `/${kind}`),
  "/preferences",
  "/search?q=quetzal",
])
  answers[path] = await api.ok("GET", path);
writeFileSync(join(folder, "answers.json"), JSON.stringify(answers).replaceAll(parlor.url, "ADDRESS"));
writeFileSync(join(folder, "export.zip"), await (await api.fetch("GET", "/export")).bytes());
const backup = join(temporaryFolder(), "backup");
await parlor.run(["backup", backup]).output();
writeFileSync(join(folder, "backup.gz"), gzipSync(readFileSync(backup)));
process.exit();
