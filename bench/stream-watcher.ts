// Streams an endless reply through Parlor, and when asked tells the longest pause since it was last asked.
import { parentPort, workerData } from "node:worker_threads";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { ApiClient } from "../testing/harness/api-client.ts";

const TOKEN_MS = 10;
const { url, key } = workerData as Record<string, string>;
const provider = await new ScriptedProvider().start();
provider.fallback = (exchange) => setInterval(() => exchange.say("word "), TOKEN_MS);
const api = new ApiClient(url, key);
await api.ok("PUT", "/providers/steady", { preset: "vllm", baseUrl: `${provider.url}/v1` });
const { body } = await api.fetch("POST", "/generate/stream", {
  model: "steady/alpha",
  prompt: "Go",
});

let last = 0;
let longest = 0;
function note(): void {
  if (last) longest = Math.max(longest, performance.now() - last);
}
parentPort?.on("message", () => {
  note();
  parentPort?.postMessage(longest);
  longest = 0;
});
for await (const chunk of body ?? []) {
  if (!Buffer.from(chunk).includes("word")) continue;
  if (!last) parentPort?.postMessage("streaming");
  note();
  last = performance.now();
}
