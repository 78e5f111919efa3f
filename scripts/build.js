// Builds dist/: the launcher and commands in cli/, and Next's standalone output in web/.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";

if (Number.parseInt(process.versions.node) < 22) {
  console.error(
    `Parlor needs Node.js 22 or later, and this is ${process.version}; get a newer one from https://nodejs.org.`,
  );
  process.exit(1);
}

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

await build({
  entryPoints: ["bin/main.ts", "bin/reader.ts"],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node22",
  external: ["better-sqlite3", "pg-native", "sharp", "sqlite-vec"],
  // Bundled CommonJS packages still require Node's own modules.
  banner: {
    js: 'import { createRequire as bannerRequire } from "node:module"; const require = bannerRequire(import.meta.url);',
  },
  logLevel: "warning",
});
cpSync("db/migrations", "dist/cli/migrations", { recursive: true, filter: (path) => !path.endsWith(".json") });
cpSync("node_modules/pdfjs-dist/cmaps", "dist/cli/cmaps", { recursive: true });
cpSync("lib/plugins/plugin.d.ts", "dist/plugin.d.ts");
