import type { ProgramRequest } from "@/lib/base/programs/frame-messages";
import { runJavaScript } from "@/lib/base/programs/run-javascript";
import { onRequest, print, tell } from "./tell";

onRequest(async ({ code, files }: ProgramRequest) => {
  tell({ type: "started" });
  return { type: "ended", end: await runJavaScript(files["quickjs.wasm"] as ArrayBuffer, code, print) };
});
