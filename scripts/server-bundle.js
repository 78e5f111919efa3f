// What the build and "npm run dev" have in common when they bundle the server.
import { cpSync, writeFileSync } from "node:fs";

/** @type {import("esbuild").Plugin} Zod's messages in other languages are half of its code, and are never used. */
const englishZod = {
  name: "english-zod",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

export const QUICKJS_WASM = "node_modules/@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm";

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
  external: ["better-sqlite3", "pg-native", "sharp", "sqlite-vec"],
  // Bundled CommonJS packages still require Node's own modules.
  banner: {
    js: 'import { createRequire as bannerRequire } from "node:module"; const require = bannerRequire(import.meta.url);',
  },
  plugins: [englishZod],
  logLevel: "warning",
};

/** Adds the files that the server reads from beside its bundle. @param {string} folder */
export function addServerFiles(folder) {
  // Node reads the nearest of these for each chunk that it loads, and a short one is quicker.
  writeFileSync(`${folder}/package.json`, '{"type":"module"}');
  cpSync("db/migrations", `${folder}/migrations`, { recursive: true, filter: (path) => !path.endsWith(".json") });
  cpSync("node_modules/pdfjs-dist/cmaps", `${folder}/cmaps`, { recursive: true });
  cpSync(QUICKJS_WASM, `${folder}/quickjs.wasm`);
}
