import { readFile } from "node:fs/promises";
import type { ProgramEnd } from "@/lib/base/programs/limits";
import { runJavaScript } from "@/lib/base/programs/run-javascript";

/** The sandbox's side of `run_javascript`. The build puts QuickJS beside the bundle. */
export async function runJavaScriptJob({ code }: { code: string }): Promise<{ output: string; end: ProgramEnd }> {
  const wasm = new Uint8Array(await readFile(new URL("quickjs.wasm", import.meta.url)));
  let output = "";
  const end = await runJavaScript(wasm.buffer, code, (text) => (output += text));
  return { output: output.replace(/\n$/, ""), end };
}
