import { createContext, Script } from "node:vm";

const LIMIT_MS = 500;

const context = createContext({ work: undefined });
const callWork = new Script("work()");
let guarding = false;

/**
 * Runs synchronous work, and returns undefined if it takes too long or overflows the stack. It uses `node:vm`, because
 * only a script's timeout can interrupt a backtracking regular expression. Nested calls share the outer time limit.
 */
export function withTimeLimit<Value>(work: () => Value): Value | undefined {
  if (guarding) return work();
  guarding = true;
  context.work = work;
  try {
    return callWork.runInContext(context, { timeout: LIMIT_MS }) as Value;
  } catch (error) {
    const { code, name } = error as NodeJS.ErrnoException;
    if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT" || name === "RangeError") return undefined;
    throw error;
  } finally {
    guarding = false;
    context.work = undefined;
  }
}
