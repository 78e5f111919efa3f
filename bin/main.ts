import type { Command } from "@/lib/entry/cli/command";
import { commands } from "@/lib/entry/cli/commands";
import { runCli } from "@/lib/entry/cli/run-cli";
import { locateChildPrograms } from "./child-programs";

locateChildPrograms(import.meta.url);

const serve: Command = {
  name: "",
  summary: "Serve the chat and the API",
  run: async ({ settings }) => (await import("./serve")).serve(settings),
};

const exitCode = await runCli([serve, ...commands], process.argv.slice(2));
// Libraries leave timers behind, so the process is ended, once its output has drained.
process.stdout.write("", () => process.stderr.write("", () => process.exit(exitCode)));
