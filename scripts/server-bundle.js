// What the build and "npm run dev" have in common when they bundle the server.
import { cpSync, writeFileSync } from "node:fs";
import assetSources from "../lib/content/files/parsers/asset-sources.json" with { type: "json" };

/** @type {import("esbuild").Plugin} Zod's messages in other languages are half of its code, and are never used. */
const englishZod = {
  name: "english-zod",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

export const QUICKJS_WASM = "node_modules/@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm";

/** It loads these only for work that Parlor does not give it. */
const UNUSED_BY_OFFICEPARSER = ["@pdf-lib/fontkit", "pdf-lib", "pdfjs-dist", "puppeteer", "tesseract.js"];

export const childPrograms = {
  reader: "bin/reader.ts",
  sandbox: "bin/sandbox.ts",
  engine: "engine/main.ts",
  "export-reader": "bin/export-reader.ts",
  "sqlite-worker": "db/sqlite-worker.ts",
};

/** @type {import("esbuild").BuildOptions} */
export const serverBundle = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node22",
  external: ["better-sqlite3", "pg-native", "sharp", "sqlite-vec", ...UNUSED_BY_OFFICEPARSER],
  // Bundled CommonJS packages still require Node's own modules, and some ask for their folder.
  banner: {
    js: 'import { createRequire as bannerRequire } from "node:module"; const require = bannerRequire(import.meta.url); const __dirname = import.meta.dirname;',
  },
  plugins: [englishZod],
  logLevel: "warning",
};

/** Adds the files that the server reads from beside its bundle. @param {string} folder */
export function addServerFiles(folder) {
  // Node reads the nearest of these for each chunk that it loads, and a short one is quicker.
  writeFileSync(`${folder}/package.json`, '{"type":"module"}');
  cpSync("db/migrations", `${folder}/migrations`, { recursive: true, filter: (path) => !path.endsWith(".json") });
  for (const [name, source] of Object.entries(assetSources))
    cpSync(`node_modules/${source}`, `${folder}/assets/${name}`);
  cpSync(QUICKJS_WASM, `${folder}/quickjs.wasm`);
}
