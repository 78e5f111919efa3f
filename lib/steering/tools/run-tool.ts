import type { ToolResultPart } from "@/lib/base/message/part";
import type { ToolContext } from "@/lib/base/plugin";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { ownTurn } from "@/lib/base/process/yielding";
import { nestsTooDeep } from "@/lib/base/text/nesting";
import { listViolations } from "@/lib/models/json-schema/json-schema";
import { validatorOf } from "@/lib/models/json-schema/validator-of";
import type { ToolDefinition } from "@/lib/models/model-request";
import { traced } from "@/lib/platform/telemetry/traces";
import { serverToSignIn } from "./sign-in-needed";
import type { CallingRun, Output, RegisteredTool } from "./tool";

export type ToolOutcome = Omit<ToolResultPart, "type" | "id"> & {
  /** The MCP server that refused the call until the user signs in. `error` says the same. */
  signIn?: string;
};

const DEFAULT_TIMEOUT_MS = 60_000;
const MAX_RESULT_LENGTH = 10_000_000;
const MAX_ERROR_LENGTH = 4000;

/** What is wrong with the arguments, in words that a model can act on. */
export async function argumentProblem(
  { name, parameters }: ToolDefinition,
  values: Record<string, unknown>,
): Promise<string | undefined> {
  try {
    const violations = (await validatorOf(parameters, `The schema of ${name}`))(values);
    return violations.length > 0
      ? `The arguments do not fit the schema of ${name}: ${listViolations(violations)}.`
      : undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** A replacer makes writing several times slower, so it is used only for a value that cannot do without. */
function jsonOf(output: Output): string {
  try {
    return JSON.stringify(output);
  } catch {
    return JSON.stringify(output, (_name, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  }
}

/** A copy that is plain JSON, so that what is shown now is what is read back later. */
async function storable(output: Output): Promise<Output> {
  await ownTurn();
  const json = jsonOf({ ...output, result: output.result ?? null });
  if (json.length > MAX_RESULT_LENGTH) throw new Error("The tool ran, but its result is over 10 million characters.");
  await ownTurn();
  const copy = { result: null, ...(JSON.parse(json) as Output) };
  if (nestsTooDeep(copy)) throw new Error("The tool ran, but its result nests deeper than 100 levels.");
  return copy;
}

/** Runs a tool whose arguments have been checked. Rejects only when the context's signal aborts. */
export function runTool(
  tool: RegisteredTool,
  values: Record<string, unknown>,
  context: ToolContext,
  calling?: CallingRun,
): Promise<ToolOutcome> {
  return traced(
    () => ({
      name: `execute_tool ${tool.name}`,
      attributes: {
        "gen_ai.operation.name": "execute_tool",
        "gen_ai.tool.name": tool.name,
        "gen_ai.tool.call.id": context.callId,
      },
      content: () => ({ "gen_ai.tool.call.arguments": values }),
    }),
    () => outcomeOf(tool, values, context, calling),
    ({ result, error }) => ({
      attributes: {},
      content: () => ({ "gen_ai.tool.call.result": result ?? error ?? null }),
      error: error && "tool_error",
    }),
  );
}

async function outcomeOf(
  tool: RegisteredTool,
  values: Record<string, unknown>,
  { signal: outer, ...context }: ToolContext,
  calling?: CallingRun,
): Promise<ToolOutcome> {
  const startedAt = performance.now();
  const timeoutMs = tool.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  const outcome = await withTimeout(
    timeoutMs,
    () => new Error(`The tool did not finish within ${timeoutMs / 1000} s. It may still have taken effect.`),
    (signal) => tool.call(structuredClone(values), { ...structuredClone(context), signal }, calling),
    outer,
  )
    .then(storable)
    .catch((error: unknown) => {
      outer.throwIfAborted();
      const message = String((error as Error | undefined)?.message ?? error) || "The tool failed.";
      const signIn = serverToSignIn(error);
      return { error: message.slice(0, MAX_ERROR_LENGTH), ...(signIn && { signIn }) };
    });
  return { ...outcome, durationMs: Math.round(performance.now() - startedAt) };
}
