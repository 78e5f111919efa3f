import { fileURLToPath } from "node:url";
import type { Command } from "@/lib/cli/command";
import { commands } from "@/lib/cli/commands";
import { runCli } from "@/lib/cli/run-cli";
import { createReaderPool } from "@/lib/readers/reader-pool";
import { readerSlot } from "@/lib/readers/reading";

readerSlot.set(createReaderPool(fileURLToPath(new URL("reader.js", import.meta.url))));

const serve: Command = {
  name: "",
  summary: "Serve the chat and the API",
  run: async ({ settings }) => (await import("./serve")).serve(settings),
};

const exitCode = await runCli([serve, ...commands], process.argv.slice(2));
// Libraries leave timers behind, so the process is ended, once its output has drained.
process.stdout.write("", () => process.stderr.write("", () => process.exit(exitCode)));
