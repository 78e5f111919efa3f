import { JAVASCRIPT_MEGABYTES, MAX_OUTPUT_LENGTH, type ProgramEnd } from "@/lib/base/programs/limits";
import { formatCount } from "@/lib/base/text/format-count";
import { sandboxSlot } from "@/lib/platform/sandbox";
import { argumentsSchema, type RegisteredTool } from "../tool";

const RUN_MS = 10_000;
const MAX_CODE_LENGTH = 100_000;
const OUTPUT_WITH_ERROR = 1000;

const LIMITS = {
  memory: `It was stopped, because it took more than ${JAVASCRIPT_MEGABYTES} MB of memory.`,
  output: `It was stopped, because it gave more than ${formatCount(MAX_OUTPUT_LENGTH)} characters of output.`,
};

export const runJavaScript: RegisteredTool = {
  name: "run_javascript",
  description:
    "Runs JavaScript to compute something exactly. Gives what it logs, and its last expression. There are no modules, files, network or Intl.",
  parameters: argumentsSchema({ code: { type: "string", minLength: 1, maxLength: MAX_CODE_LENGTH } }, "code"),
  source: "built-in",
  approval: "always",
  async call({ code }, { user, signal }) {
    const sandboxes = sandboxSlot.get();
    const inTurn = sandboxes.turnsOf("javascript", user.userId);
    const { output, end } = await inTurn(async () => {
      signal.throwIfAborted();
      const sandbox = sandboxes.start("javascript", 2 * JAVASCRIPT_MEGABYTES);
      return sandbox.ask<{ output: string; end: ProgramEnd }>({ code }, RUN_MS, signal).finally(sandbox.end);
    });
    if ("value" in end) return { result: { output, value: end.value } };
    const reason = "limit" in end ? LIMITS[end.limit] : end.error;
    throw new Error([reason, output.slice(-OUTPUT_WITH_ERROR)].filter(Boolean).join("\n\n"));
  },
};
