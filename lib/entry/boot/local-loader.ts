import type { LocalLoader, LocalRuntime } from "@/lib/models/local/local-runtime";

/** `script` is the program of the engine's process. */
export function createLocalLoader(script: string): LocalLoader {
  let runtime: Promise<LocalRuntime> | undefined;
  return {
    open: () => (runtime ??= import("./open-local").then(({ openLocal }) => openLocal(script))),
    async close() {
      const opened = await runtime;
      await opened?.downloads.close();
      await opened?.engine.unload();
    },
  };
}
