// The engine's process. It holds at most one model, and ends with its parent. Its argument is the library's folder.
import type { FromEngine, ToEngine } from "@/lib/models/local/engine-messages";
import { ChatModel } from "./chat-model";
import { EmbeddingModel } from "./embedding-model";
import { Fault, messageOf } from "./fault";
import { inspect } from "./inspect";
import { install, stopInstalling } from "./install";
import { importLibrary } from "./library";
import { load } from "./load";
import { CoreSharer } from "./share-cores";

const folder = process.argv[2] ?? "";
let loaded: ChatModel | EmbeddingModel | undefined;
/** Undefined if the admin has set the number of threads, which is then never adjusted. */
let sharer: CoreSharer | undefined;
let abortController = new AbortController();

function sendToParent(message: FromEngine): void {
  if (process.connected) process.send?.(message);
}

async function answer(request: Exclude<ToEngine, { type: "stop" }>): Promise<unknown> {
  switch (request.type) {
    case "install":
      return install(folder, request.input.gpu);
    case "inspect":
      return inspect(await importLibrary(folder), request.input.file, request.input.gpu);
    case "load": {
      const { model, llama, ...report } = await load(await importLibrary(folder), request.input);
      loaded = model;
      sharer = request.input.threads === undefined ? new CoreSharer(llama) : undefined;
      return report;
    }
    case "chat":
      if (!(loaded instanceof ChatModel)) throw new Error("No chat model is loaded.");
      return loaded.reply(request.input, sendToParent, abortController.signal);
    case "embed":
      if (!(loaded instanceof EmbeddingModel)) throw new Error("No embedding model is loaded.");
      return loaded.embed(request.input.text);
  }
}

process.on("message", (request: ToEngine) => {
  if (request.type === "stop") {
    stopInstalling();
    return abortController.abort();
  }
  abortController = new AbortController();
  const answered = sharer ? sharer.during(() => answer(request)) : answer(request);
  answered.then(
    (output) => sendToParent({ type: "done", output }),
    (error: unknown) =>
      sendToParent({ type: "failed", fault: error instanceof Fault ? error.fault : "other", detail: messageOf(error) }),
  );
});

// A plain exit would wait for the batch that llama.cpp is working on.
function end(): void {
  stopInstalling();
  process.kill(process.pid, "SIGKILL");
}
process.on("disconnect", end);
if (!process.connected) end();
// Ignore Ctrl+C, which a terminal sends to child processes too: the server still gives its replies time to finish.
process.on("SIGINT", () => undefined);
