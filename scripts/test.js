// Runs Vitest, then Playwright, and ends with one count for both.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const { PARLOR_TEST_DATA = "", PARLOR_TEST_SERVICES, PARLOR_TEST_PACKAGE, PARLOR_TEST_MODELS } = process.env;
const hasData = PARLOR_TEST_DATA !== "" && existsSync(join(PARLOR_TEST_DATA, "streams"));
const models = PARLOR_TEST_MODELS ? prepareModels() : undefined;
const optional = [
  {
    on: models,
    projects: models?.hasChatModel ? ["engine", "real"] : ["engine"],
    note: "the built-in engine and real models, which are downloaded: set PARLOR_TEST_MODELS=1",
  },
  {
    on: hasData,
    projects: ["data"],
    note: "recorded streams, errors and answers: PARLOR_TEST_DATA names no folder that holds them",
  },
  {
    on: PARLOR_TEST_SERVICES,
    projects: ["postgres", "cluster"],
    note: "PostgreSQL, PgBouncer, Redis, nginx, docker-compose and systemd-analyze: install them and set PARLOR_TEST_SERVICES=1",
  },
  {
    on: process.env.PARLOR_TEST_FIREFOX,
    projects: [],
    note: "the main browser tests in Firefox: install it and set PARLOR_TEST_FIREFOX=1",
  },
  {
    on: process.env.PARLOR_TEST_CLIENTS,
    projects: ["clients"],
    note: "Java, Python and Schemathesis: run e2e/clients/prepare.sh and set PARLOR_TEST_CLIENTS=1",
  },
  {
    on: PARLOR_TEST_PACKAGE,
    projects: ["package"],
    note: "installing the package, which downloads from npm: set PARLOR_TEST_PACKAGE=1",
  },
];
const projects = [
  "unit",
  "sqlite",
  "process",
  "faults",
  ...optional.flatMap(({ on, projects }) => (on ? projects : [])),
];

const folder = mkdtempSync(join(tmpdir(), "parlor-results-"));
const report = join(folder, "report.json");
let passed = 0;
let failed = 0;

/** Fills the cache, and returns what it now has and lacks. @returns {{hasChatModel: boolean, missing: string[]}} */
function prepareModels() {
  const args = ["--experimental-strip-types", "--disable-warning=ExperimentalWarning", "testing/models/prepare.ts"];
  const { status, stdout } = spawnSync(process.execPath, args, {
    stdio: ["ignore", "pipe", "inherit"],
    encoding: "utf8",
  });
  if (status === 0) return JSON.parse(stdout);
  console.log("The built-in engine could not be installed.\n0 passed, 1 failed");
  process.exit(1);
}

/** @param {string[]} args @param {(report: ReturnType<typeof JSON.parse>) => [number, number]} count */
function run(args, count) {
  const env = {
    ...process.env,
    PARLOR_TEST_DATA: hasData ? PARLOR_TEST_DATA : "",
    PLAYWRIGHT_JSON_OUTPUT_FILE: report,
  };
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit", env });
  const [good, bad] = existsSync(report) ? count(JSON.parse(readFileSync(report, "utf8"))) : [0, 0];
  rmSync(report, { force: true });
  passed += good;
  // A suite that cannot even load fails no single test.
  failed += status === 0 ? bad : Math.max(bad, 1);
}

run(
  [
    "node_modules/vitest/vitest.mjs",
    "run",
    "--reporter=default",
    "--reporter=json",
    `--outputFile.json=${report}`,
    ...projects.map((name) => `--project=${name}`),
  ],
  (result) => [result.numPassedTests, result.numFailedTests],
);
run(["node_modules/@playwright/test/cli.js", "test", "--reporter=list,json"], ({ stats }) => [
  stats.expected,
  stats.unexpected,
]);
rmSync(folder, { recursive: true });

for (const { on, note } of optional) if (!on) console.log(`Not run: ${note}.`);
for (const loss of models?.missing ?? []) console.log(`!!! NOT AVAILABLE: ${loss}`);
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
