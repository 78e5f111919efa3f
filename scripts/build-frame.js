// Builds what runs in the browser's sandbox. The page fetches these files and hands them to the frame, which has no network.
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { QUICKJS_WASM } from "./server-bundle.js";

const FRAME_STYLE = "html, body, iframe { display: block; width: 100%; height: 100%; margin: 0; border: 0 }";

/** @type {import("esbuild").BuildOptions} */
const shared = {
  bundle: true,
  format: "iife",
  minify: true,
  target: "es2022",
  entryNames: "[name]",
  logLevel: "error",
  define: { "process.env.NODE_ENV": '"production"', "import.meta.url": '"https://sandbox.invalid/"' },
};

/** @param {string} folder @param {string} except @returns {string[]} */
const filesIn = (folder, except) => readdirSync(folder).flatMap((name) => (name === except ? [] : `${folder}/${name}`));

/** @param {string} outdir */
export async function buildFrame(outdir) {
  await build({
    ...shared,
    outdir,
    entryPoints: [...filesIn("frame/workers", "tell.ts"), "frame/page/runtime.ts"],
    external: ["node:*", "ws"],
  });
  // The development build of React has the error messages that a model needs to mend a page.
  await build({
    ...shared,
    outdir,
    entryPoints: ["frame/libraries/react.ts"],
    define: { "process.env.NODE_ENV": '"development"' },
  });
  await build({
    ...shared,
    outdir,
    entryPoints: filesIn("frame/libraries", "react.ts"),
    external: ["react", "react-dom"],
    banner: { js: "((require) => {" },
    footer: { js: "})(__parlor.require);" },
  });
  const { outputFiles = [] } = await build({ ...shared, entryPoints: ["frame/frame.ts"], write: false });
  const script = `<script>${outputFiles[0]?.text}</script>`;
  writeFileSync(
    `${outdir}/frame.html`,
    `<!doctype html><title>Sandbox</title><style>${FRAME_STYLE}</style><body>${script}`,
  );
  cpSync(QUICKJS_WASM, `${outdir}/quickjs.wasm`);
  for (const file of ["pyodide.asm.wasm", "python_stdlib.zip"])
    cpSync(`node_modules/pyodide/${file}`, `${outdir}/${file}`);
}
