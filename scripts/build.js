// Builds dist/: the launcher and commands in cli/, and Next's standalone output in web/.
import { requireSupportedNode } from "../bin/node-version.js";
import { buildFrame } from "./build-frame.js";
import { collectLicenses } from "./licenses.js";
import { addServerFiles, childPrograms, serverBundle } from "./server-bundle.js";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

requireSupportedNode();

execFileSync(process.execPath, ["node_modules/next/dist/bin/next", "build"], {
  stdio: "inherit",
  env: { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
});

rmSync("dist", { recursive: true, force: true });
// Only these two folders: the standalone output also holds a copy of .env. npm would drop links, so they are followed.
for (const folder of [".next", "node_modules"])
  cpSync(`.next/standalone/${folder}`, `dist/web/${folder}`, { recursive: true, dereference: true });
cpSync("public", "dist/web/public", { recursive: true });
cpSync(".next/static", "dist/web/.next/static", { recursive: true });
cpSync(".next/standalone/.next/package.json", "dist/web/package.json");

const { metafile } = await build({
  ...serverBundle,
  entryPoints: { main: "bin/main.ts", ...childPrograms },
  outdir: "dist/cli",
  // Node keeps all source text in memory. Names stay, for stack traces.
  minifyWhitespace: true,
  metafile: true,
});
addServerFiles("dist/cli");
cpSync("lib/base/plugin.d.ts", "dist/plugin.d.ts");

for (const file of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(`node_modules/swagger-ui-dist/${file}`, `dist/web/public/swagger-ui/${file}`);
await buildFrame("dist/web/public/sandbox");
await import("./build-client.js");
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", collectLicenses(Object.keys(metafile.inputs)));
