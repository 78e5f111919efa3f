// Builds dist/: the launcher and commands in cli/, and Next's standalone output in web/.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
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

/** @type {import("esbuild").Plugin} Zod's messages in other languages are half of its code, and are never used. */
const englishZod = {
  name: "english-zod",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

await build({
  entryPoints: { main: "bin/main.ts", reader: "bin/reader.ts", engine: "engine/main.ts" },
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  // Node keeps all source text in memory. Names stay, for stack traces.
  minifyWhitespace: true,
  format: "esm",
  platform: "node",
  target: "node22",
  external: ["better-sqlite3", "pg-native", "sharp", "sqlite-vec"],
  // Bundled CommonJS packages still require Node's own modules.
  banner: {
    js: 'import { createRequire as bannerRequire } from "node:module"; const require = bannerRequire(import.meta.url);',
  },
  plugins: [englishZod],
  logLevel: "warning",
});
// Node reads the nearest of these for each chunk that it loads, and a short one is quicker.
writeFileSync("dist/cli/package.json", '{"type":"module"}');
cpSync("db/migrations", "dist/cli/migrations", { recursive: true, filter: (path) => !path.endsWith(".json") });
cpSync("node_modules/pdfjs-dist/cmaps", "dist/cli/cmaps", { recursive: true });
cpSync("lib/base/plugin.d.ts", "dist/plugin.d.ts");

for (const file of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(`node_modules/swagger-ui-dist/${file}`, `dist/web/public/swagger-ui/${file}`);
await import("./build-client.js");
