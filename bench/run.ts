// npm run bench [-- browser server start history import memory extraction evidence files retrieval tables local prompts stalls costs]
import { execSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { benchBrowser } from "./browser.ts";
import { chartOf } from "./chart.ts";
import { benchCosts } from "./costs.ts";
import { benchEvidence } from "./evidence.ts";
import { benchExtraction } from "./extraction.ts";
import { benchFiles } from "./files.ts";
import { benchHistory } from "./history.ts";
import { benchImport } from "./import.ts";
import { benchLocal } from "./local.ts";
import { benchMemory } from "./memory.ts";
import { benchPrompts } from "./prompts.ts";
import { verdicts } from "./report.ts";
import { benchRetrieval } from "./retrieval.ts";
import { benchServer } from "./server.ts";
import { benchStalls } from "./stalls/stalls.ts";
import { benchStart } from "./start.ts";
import { benchTables } from "./tables.ts";

const benchmarks: Record<string, () => Promise<void>> = {
  browser: benchBrowser,
  server: benchServer,
  start: benchStart,
  history: benchHistory,
  import: benchImport,
  memory: benchMemory,
  extraction: benchExtraction,
  evidence: benchEvidence,
  files: benchFiles,
  retrieval: benchRetrieval,
  tables: benchTables,
  local: benchLocal,
  prompts: benchPrompts,
  stalls: benchStalls,
  costs: benchCosts,
};
const names =
  process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks).filter((name) => name !== "costs");
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${Object.keys(benchmarks).join(", ")}.`);

if (!existsSync("bench/node_modules"))
  execSync("npm ci --prefix . --ignore-scripts --no-audit --no-fund", { cwd: "bench", stdio: "inherit" });
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of names) await benchmarks[name]?.();
writeFileSync("bench/chart.svg", chartOf(verdicts));
console.log("The chart is in bench/chart.svg.");
process.exit();
