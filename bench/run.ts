// npm run bench [-- browser server history memory extraction files costs]
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { benchBrowser } from "./browser.ts";
import { benchCosts } from "./costs.ts";
import { benchExtraction } from "./extraction.ts";
import { benchFiles } from "./files.ts";
import { benchHistory } from "./history.ts";
import { benchMemory } from "./memory.ts";
import { benchServer } from "./server.ts";

const benchmarks: Record<string, () => Promise<void>> = {
  browser: benchBrowser,
  server: benchServer,
  history: benchHistory,
  memory: benchMemory,
  extraction: benchExtraction,
  files: benchFiles,
  costs: benchCosts,
};
const names =
  process.argv.length > 2 ? process.argv.slice(2) : ["browser", "server", "history", "memory", "extraction", "files"];
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${Object.keys(benchmarks).join(", ")}.`);

if (!existsSync("bench/node_modules"))
  execSync("npm ci --prefix . --ignore-scripts --no-audit --no-fund", { cwd: "bench", stdio: "inherit" });
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of names) await benchmarks[name]?.();
process.exit();
