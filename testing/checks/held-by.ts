import type { Program } from "../harness/programs.ts";

/** Settings for a server that `heldBy` can ask. Past this heap it dies, and its test fails. */
export const CAPPED = {
  NODE_OPTIONS: `--expose-gc --max-old-space-size=400 --import=${new URL("leak-probe.js", import.meta.url).href}`,
};

/** What a server holds after a garbage collection. */
export async function heldBy(server: Program): Promise<Record<"megabytes" | "handles" | "timers" | "threads", number>> {
  const pattern = /held (.*)\n/;
  server.stdout = "";
  server.child.kill("SIGUSR2");
  return JSON.parse(pattern.exec((await server.printed(pattern)).stdout)?.[1] ?? "");
}
