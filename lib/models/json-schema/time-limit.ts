import { createContext, Script } from "node:vm";

const LIMIT_MS = 500;

const context = createContext({ work: undefined });
const callWork = new Script("work()");
let guarding = false;

/**
 * Undefined if the work takes too long or overflows the stack. Only a script's time-out can end a pattern that
 * backtracks for ever. Work inside other such work shares its limit.
 */
export function inTime<Value>(work: () => Value): Value | undefined {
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
