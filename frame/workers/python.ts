import type { PyodideAPI } from "pyodide";
import lockFile from "pyodide/pyodide-lock.json";
import type { ProgramRequest } from "@/lib/base/programs/frame-messages";
import { MAX_OUTPUT_LENGTH, type ProgramEnd, PYTHON_MEGABYTES } from "@/lib/base/programs/limits";
import { onRequest, print, tell } from "./tell";

const PAGE_BYTES = 65_536;
const OWN_FRAMES = /^ {2}File "\/lib\/python\d+\.zip\/_pyodide\/[^]*?(?=^ {2}File "<exec>")/m;

/** Python then raises MemoryError, where it would otherwise take 4 GB. */
function capMemory(): void {
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (this: WebAssembly.Memory, pages: number): number {
    if (this.buffer.byteLength + pages * PAGE_BYTES > PYTHON_MEGABYTES * 2 ** 20) throw new RangeError("Out of memory");
    return grow.call(this, pages);
  };
}

async function load(files: ProgramRequest["files"]): Promise<PyodideAPI> {
  // Pyodide takes a worker without importScripts for a module worker, which a sandboxed frame cannot start.
  Object.assign(globalThis, { importScripts: undefined });
  globalThis.fetch = async (address) => {
    const file = files[String(address).split("/").at(-1) ?? ""];
    if (!file) throw new TypeError("There is no network here.");
    return new Response(file, { headers: { "content-type": "application/wasm" } });
  };
  const { loadPyodide } = await import("pyodide");
  // @ts-expect-error The file has no types.
  const { default: createPyodideModule } = await import("pyodide/pyodide.asm.mjs");
  const lockFileContents = JSON.stringify({ info: lockFile.info, packages: {} });
  const indexURL = "https://python.invalid/";
  return loadPyodide({
    indexURL,
    packageBaseUrl: indexURL,
    lockFileContents,
    createPyodideModule,
    jsglobals: {},
    env: { NO_COLOR: "1" },
  });
}

function connectStreams(python: PyodideAPI): void {
  const decoder = new TextDecoder();
  let room = MAX_OUTPUT_LENGTH;
  function write(bytes: Uint8Array): number {
    const text = decoder.decode(bytes, { stream: true });
    if (room < 0) return bytes.length;
    print(text.slice(0, room));
    room -= text.length;
    if (room < 0) tell({ type: "ended", end: { limit: "output" } });
    return bytes.length;
  }
  python.setStdout({ write, isatty: true });
  python.setStderr({ write, isatty: true });
  python.setStdin({ stdin: () => null });
}

function endOf({ message, type }: Error & { type?: string }): ProgramEnd {
  if (type === "MemoryError") return { limit: "memory" };
  if (type === "SystemExit" && /SystemExit(: (0|None))?\s*$/.test(message)) return { value: null };
  return { error: message.replace(OWN_FRAMES, "").trim().slice(-MAX_OUTPUT_LENGTH) };
}

async function run(python: PyodideAPI, code: string): Promise<ProgramEnd> {
  try {
    const value: unknown = await python.runPythonAsync(code);
    const shown = value === undefined ? null : (python.pyimport("builtins").repr(value) as string);
    return { value: shown?.slice(0, MAX_OUTPUT_LENGTH) ?? null };
  } catch (error) {
    return endOf(error as Error);
  }
}

onRequest(async ({ code, files }: ProgramRequest) => {
  capMemory();
  const python = await load(files);
  connectStreams(python);
  tell({ type: "started" });
  const end = await run(python, code);
  // A last line without a line break is still in the buffer.
  await run(python, "__import__('sys').stdout.flush()");
  return { type: "ended", end };
});
