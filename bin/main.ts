import { fileURLToPath } from "node:url";
import { createReaderPool } from "@/lib/content/files/parsers/reader-pool";
import { readerSlot } from "@/lib/content/files/parsers/reading";
import { createLocalLoader } from "@/lib/entry/boot/local-loader";
import type { Command } from "@/lib/entry/cli/command";
import { commands } from "@/lib/entry/cli/commands";
import { runCli } from "@/lib/entry/cli/run-cli";
import { localSlot } from "@/lib/models/local/local-runtime";

const programOf = (name: string): string => fileURLToPath(new URL(`${name}.js`, import.meta.url));
readerSlot.set(createReaderPool(programOf("reader")));
localSlot.set(createLocalLoader(programOf("engine")));

const serve: Command = {
  name: "",
  summary: "Serve the chat and the API",
  run: async ({ settings }) => (await import("./serve")).serve(settings),
};

const exitCode = await runCli([serve, ...commands], process.argv.slice(2));
// Libraries leave timers behind, so the process is ended, once its output has drained.
process.stdout.write("", () => process.stderr.write("", () => process.exit(exitCode)));
