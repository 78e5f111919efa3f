// Installs and builds whatever is out of date. It runs before any dependency is there, and on Node 20 too.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureInstalled, read, root, run } from "./install.js";

const SOURCES = [
  "app",
  "bin",
  "client/index.ts",
  "components",
  "db",
  "docs/openapi.json",
  "engine",
  "frame",
  "lib",
  "messages",
  "server-messages",
  "public",
  "scripts/api-types.js",
  "scripts/build.js",
  "scripts/build-client.js",
  "scripts/build-frame.js",
  "scripts/licenses.js",
  "scripts/server-bundle.js",
  "next.config.ts",
  "package.json",
  "package-lock.json",
];
const stampFile = join(root, "dist", "source-hash");

/** @param {string} path @returns {string[]} */
function filesIn(path) {
  if (!statSync(join(root, path)).isDirectory()) return path.endsWith(".test.ts") ? [] : [path];
  return readdirSync(join(root, path))
    .filter((name) => name !== "node_modules")
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

ensureInstalled("build");

const hash = SOURCES.flatMap(filesIn)
  .reduce((sum, file) => sum.update(file).update(readFileSync(join(root, file))), createHash("sha256"))
  .digest("hex");
if (read(stampFile) !== hash) {
  run("Building Parlor", "node scripts/build.js");
  writeFileSync(stampFile, hash);
}
