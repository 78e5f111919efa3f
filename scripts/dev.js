// Starts bin/dev/main.ts, which Node cannot run as it is, because of the "@/" in its imports.
import { build } from "esbuild";
import { requireSupportedNode } from "../bin/node-version.js";

requireSupportedNode();
Object.assign(process.env, { NODE_ENV: "development", NEXT_TELEMETRY_DISABLED: "1" });
process.setSourceMapsEnabled(true);
const outfile = "node_modules/.cache/parlor-dev/launcher.mjs";
await build({
  entryPoints: ["bin/dev/main.ts"],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  logLevel: "warning",
});
await import(new URL(`../${outfile}`, import.meta.url).href);
