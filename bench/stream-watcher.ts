// Streams an endless reply through Parlor, and with `chats` also sends one message after another. When asked, it tells
// the longest pause of the stream, and the longest wait for a message to be saved, since it was last asked.
import { parentPort, workerData } from "node:worker_threads";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { ApiClient } from "../testing/harness/api-client.ts";

const TOKEN_MS = 10;
const MESSAGE_GAP_MS = 50;
const { url, key, chats } = workerData as { url: string; key: string; chats?: boolean };
const provider = await new ScriptedProvider().start();
provider.next((exchange) => setInterval(() => exchange.say("word "), TOKEN_MS));
provider.fallback = (exchange) => exchange.say("Noted.").finish();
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

let sending: Promise<unknown> = Promise.resolve();
let longestSave = 0;
let sendNow = (): void => undefined;
/** The first event of a stream is sent once the message has been committed. */
async function sendMessage(conversationId: string): Promise<void> {
  const sentAt = performance.now();
  const reader = await api.stream({ model: "steady/alpha", conversationId, prompt: "One more thing." });
  await reader.runId();
  longestSave = Math.max(longestSave, performance.now() - sentAt);
  await reader.ended;
  provider.reset();
}
async function chat(): Promise<never> {
  for (;;) {
    const conversationId = await api.newConversation("Meanwhile");
    for (let turn = 0; turn < 20; turn++) {
      sending = sendMessage(conversationId);
      await sending;
      await new Promise<void>((resolve) => {
        sendNow = resolve;
        setTimeout(resolve, MESSAGE_GAP_MS);
      });
    }
  }
}

parentPort?.on("message", async () => {
  await sending;
  note();
  parentPort?.postMessage({ pauseMs: longest, saveMs: longestSave });
  longest = 0;
  longestSave = 0;
  // Even the shortest action then meets a message.
  setTimeout(sendNow, 5);
});
for await (const chunk of body ?? []) {
  if (!Buffer.from(chunk).includes("word")) continue;
  if (!last && chats) void chat();
  if (!last) parentPort?.postMessage("streaming");
  note();
  last = performance.now();
}
