import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { document } from "@/testing/checks/contract";
import { LocalService } from "@/testing/fakes/local-service";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { inClientTests, pythonCommand, runCommand } from "@/testing/harness/other-languages";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";

const { PARLOR_TEST_FUZZ_SEED: seed = "1", PARLOR_TEST_FUZZ_EXAMPLES: examples } = process.env;
const CHECKS = [
  "no_internal_error",
  "status_code_conformance",
  "content_type_conformance",
  "response_headers_conformance",
  "response_schema_conformance",
];
// It would install the engine, and download what it is told to.
const LEFT_OUT = ["addLocalModel"];
// These can lock the caller out, or refuse all that follows. They go last, with the deletions.
const LOCKING = ["changeDefaults", "changePreferences", "changeWorkspace", "changeUser", "changeRetention"];

/** OpenAPI 3.1 has no way to describe an event. The document describes its data, and Schemathesis expects its fields. */
function writeDocument() {
  const asFields = (name, value) => {
    if (name !== "text/event-stream") return value;
    const isJson = value.schema.type !== "string";
    const data = isJson ? { contentMediaType: "application/json", contentSchema: value.schema } : {};
    return { schema: { type: "object", properties: { data: { type: "string", ...data } } } };
  };
  const path = join(temporaryFolder(), "openapi.json");
  writeFileSync(path, JSON.stringify(document, asFields));
  return path;
}

const provider = new ScriptedProvider();
const service = new LocalService();
let parlor, api, ids;

beforeAll(async () => {
  await Promise.all([provider.start(), service.start()]);
  parlor = await Parlor.create({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" }, provider);
  const open = [provider.url, service.url, parlor.url, parlor.settings.DATABASE_URL].filter(Boolean);
  parlor.settings.FENCE_PORTS = open.map((url) => new URL(url).port).join();
  parlor.settings.NODE_OPTIONS = `--import ${resolve("testing/harness/fence.js")}`;
  api = await (await parlor.start()).client();
  ids = await makeEveryKind(api, provider, "quetzal");
});
afterAll(() => Promise.all([parlor.server.stop(), provider.stop(), service.stop()]));

async function fuzz(...filters) {
  const options = {
    url: parlor.url,
    header: `Authorization: Bearer ${api.key}`,
    checks: CHECKS.join(),
    phases: examples ? "examples,coverage,fuzzing" : "examples,fuzzing",
    seed,
    "max-examples": examples ?? 5,
    "generation-database": "none",
    "max-redirects": 0,
    "request-timeout": 60,
    "suppress-health-check": "all",
    warnings: "off",
  };
  const args = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const { code, stdout, stderr } = await runCommand(
    [...pythonCommand("schemathesis"), "run", writeDocument(), "--no-shrink", ...args, ...filters],
    {
      SCHEMATHESIS_HOOKS: inClientTests("python/fuzz_hooks.py"),
      FUZZ_IDS: JSON.stringify(ids),
      FUZZ_SERVICE: service.url,
      PYTHONHASHSEED: "0",
    },
  ).result();
  expect([code, [...new Set(parlor.faults())]], stdout + stderr).toEqual([0, []]);
  // A run that locked itself out would pass on refusals alone.
  return (await api.call("GET", "/account")).status;
}

const each = (option, values) => values.map((value) => `--${option}=${value}`);
const long = { timeout: examples ? Infinity : 900_000 };

test("the fence stops a connection to another server", async () => {
  const outside = await new LocalService().start();
  const { body } = await api.call("POST", "/pages", { url: outside.url });
  outside.stop();
  expect([body.code, outside.visits]).toEqual([expect.any(String), []]);
});

test("generated requests get no 500, and no answer that breaks the document", long, async () => {
  expect(await fuzz("--exclude-method=DELETE", ...each("exclude-operation-id", [...LEFT_OUT, ...LOCKING]))).toBe(200);
  const last = ["--include-method=DELETE", ...each("include-operation-id", LOCKING)];
  expect(await fuzz(...last, "--exclude-operation-id=deleteAccount")).toBe(200);
  await fuzz("--include-operation-id=deleteAccount");
});
