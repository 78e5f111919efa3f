import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { context, type OutputFile } from "esbuild";
import { addServerFiles, childPrograms, serverBundle } from "@/scripts/server-bundle.js";
import type * as BackendModule from "./backend";

export type LoadBackend = () => Promise<typeof BackendModule>;

/**
 * Bundles the backend in memory, now and after each edit to one of its files, and hands over the way to load it. An edit
 * that does not compile is reported by esbuild, and passed over. Returns the way to stop watching.
 */
export async function watchBackend(onBundle: (load: LoadBackend) => void): Promise<() => Promise<void>> {
  const root = join(import.meta.dirname, String(process.pid));
  let edition = 0;

  // Node never loads an address twice, so each edition gets a folder of its own.
  function publish(files: OutputFile[]): void {
    const folder = join(root, String(++edition));
    mkdirSync(folder, { recursive: true });
    for (const { path, contents } of files) writeFileSync(join(folder, basename(path)), contents);
    addServerFiles(folder);
    onBundle(() => import(pathToFileURL(join(folder, "backend.js")).href));
  }

  const watcher = await context({
    ...serverBundle,
    entryPoints: { backend: "bin/dev/backend.ts", ...childPrograms },
    // Libraries are then loaded once, not with each edition.
    packages: "external",
    sourcemap: true,
    outdir: join(root, "edition"),
    write: false,
    plugins: [
      {
        name: "publish",
        setup: ({ onEnd }) =>
          onEnd(({ errors, outputFiles = [] }) => void (errors.length === 0 && publish(outputFiles))),
      },
    ],
  });
  await watcher.watch();
  return async () => {
    await watcher.dispose();
    rmSync(root, { recursive: true, force: true });
  };
}
