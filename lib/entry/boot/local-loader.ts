import type { LocalLoader, LocalRuntime } from "@/lib/models/local/local-runtime";

/** Loads the built-in engine's code on first use. `script` is the file that the engine's child process runs. */
export function createLocalLoader(script: string): LocalLoader {
  let runtime: Promise<LocalRuntime> | undefined;
  return {
    open() {
      runtime ??= import("./open-local").then(({ openLocal }) => openLocal(script));
      return runtime;
    },
    async close() {
      const opened = await runtime;
      await opened?.downloads.close();
      await opened?.engine.unload();
    },
  };
}
