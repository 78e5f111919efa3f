import variant from "@jitl/quickjs-wasmfile-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
} from "quickjs-emscripten-core";
import { JAVASCRIPT_MEGABYTES, MAX_OUTPUT_LENGTH, type ProgramEnd, type ProgramLimit } from "./limits";
import { PRELUDE } from "./prelude";

const PAGES_PER_MEGABYTE = 16;
const FIRST_MEGABYTES = 16;
const STACK_BYTES = 256 * 1024;
/** JS_EVAL_FLAG_ASYNC allows `await` outside of functions. The script then gives a promise of `{value}`. */
const ASYNC_SCRIPT = 1 << 7;

const EXPORT = /^export (default |\{.*\};?$)?/gm;

/** A value that the program threw. */
class Thrown extends Error {
  constructor(readonly handle: QuickJSHandle) {
    super();
  }
}

type Result<Value> = { error: QuickJSHandle } | { error?: undefined; value: Value };

function valueOf<Value>(result: Result<Value>): Value {
  if (result.error) throw new Thrown(result.error);
  return result.value;
}

function start(context: QuickJSContext, code: string): QuickJSHandle {
  const result = context.evalCode(code, "program.js", ASYNC_SCRIPT);
  const message = result.error && context.getString(context.getProp(result.error, "message"));
  // Models often end a script with `return`, or export its functions.
  if (message === "return not in a function") return start(context, `await (async () => {${code}\n})()`);
  const unexported = message?.endsWith("export") ? code.replace(EXPORT, "") : code;
  return unexported === code ? valueOf(result) : start(context, unexported);
}

/**
 * Runs a program in a QuickJS of its own, which has no files, network or host objects. The caller must limit the time,
 * by ending the process or thread. Nothing is disposed of, because the whole instance is dropped.
 */
export async function runJavaScript(
  wasmBinary: ArrayBuffer,
  code: string,
  print: (text: string) => void,
): Promise<ProgramEnd> {
  // QuickJS cannot count its own allocations in WebAssembly, so the memory itself is capped.
  const wasmMemory = new WebAssembly.Memory({
    initial: FIRST_MEGABYTES * PAGES_PER_MEGABYTE,
    maximum: JAVASCRIPT_MEGABYTES * PAGES_PER_MEGABYTE,
  });
  const engine = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmBinary, wasmMemory }));
  let limit: ProgramLimit | undefined;
  const runtime = engine.newRuntime({ maxStackSizeBytes: STACK_BYTES, interruptHandler: () => limit !== undefined });
  const context = runtime.newContext();

  let room = MAX_OUTPUT_LENGTH;
  const printer = context.newFunction("print", (handle) => {
    const text = context.getString(handle);
    if (room > 0) print(text.slice(0, room));
    room -= text.length;
    if (room < 0) limit = "output";
  });
  const clock = context.newFunction("now", () => context.newNumber(performance.now()));
  const prelude = valueOf(context.evalCode(PRELUDE, "prelude.js"));
  const hooks = valueOf(context.callFunction(prelude, context.undefined, printer, clock));
  const call = (name: string, ...values: QuickJSHandle[]): QuickJSHandle =>
    valueOf(context.callMethod(hooks, name, values));

  async function settled(promise: QuickJSHandle): Promise<QuickJSHandle> {
    for (;;) {
      valueOf(runtime.executePendingJobs());
      const state = context.getPromiseState(promise);
      if (state.type === "rejected") throw new Thrown(state.error);
      const wait = context.getNumber(call("msToTimer"));
      if (wait < 0 || limit) {
        if (state.type === "fulfilled") return state.value;
        throw new Thrown(context.newString("The program waits for a promise that nothing will settle."));
      }
      await new Promise((resolve) => setTimeout(resolve, Math.min(wait, 2 ** 30)));
      call("runTimer");
    }
  }

  function endOf(error: unknown): ProgramEnd {
    if (limit) return { limit };
    if (error instanceof RangeError) return { error: "InternalError: stack overflow" };
    const isNearlyFull = wasmMemory.buffer.byteLength > JAVASCRIPT_MEGABYTES * 2 ** 20 * 0.8;
    const described = error instanceof Thrown && context.callMethod(hooks, "describe", [error.handle]);
    const text = described && !described.error ? context.getString(described.value) : "";
    // With no room even for its error, QuickJS throws null.
    if (text.includes("out of memory") || (isNearlyFull && ["", "null"].includes(text))) return { limit: "memory" };
    return { error: text.slice(0, MAX_OUTPUT_LENGTH) || String(error) };
  }

  try {
    const last = context.getProp(await settled(start(context, code)), "value");
    const json = context.getString(call("toJson", await settled(last)));
    if (json.length > MAX_OUTPUT_LENGTH) limit = "output";
    return limit ? { limit } : { value: JSON.parse(json) };
  } catch (error) {
    return endOf(error);
  }
}
