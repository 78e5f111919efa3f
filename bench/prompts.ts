import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { countTokens, PrefixCache, promptOf } from "../testing/fakes/prefix-cache.ts";
import { type Exchange, ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { prose } from "../testing/fixtures/prose.ts";
import type { ApiClient } from "../testing/harness/api-client.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { testModels } from "../testing/models/cache.ts";
import { startLlamaServer } from "../testing/models/servers.ts";
import { judge, median, rounded } from "./report.ts";

const TURNS = 90;
const WINDOW = 16_384;
const REPLY_ROOM = 4096;
const TOOLS = ["calculator", "date_time", "remember", "search_history", "set_reminder"];
const REAL_WINDOW = 4096;
// Long enough for a job that is due to have begun.
const READING_PAUSE_MS = 700;

type Message = Exchange["body"]["messages"][number];

/** What a cache reads if each turn is sent with as many of the latest messages as fit. */
function slidingWindowReads(messages: Message[]): number {
  const cache = new PrefixCache();
  for (let end = 1; end <= messages.length; end += 2) {
    const promptFrom = (first: number): string => promptOf({ model: "", messages: messages.slice(first, end) });
    let first = 0;
    while (countTokens(promptFrom(first)) > WINDOW - REPLY_ROOM) first += 2;
    cache.read(promptFrom(first));
  }
  return cache.tokensRead;
}

function cachingProvider(cache: PrefixCache): ScriptedProvider {
  const provider = new ScriptedProvider();
  function answer(exchange: Exchange, text: string): void {
    const usage = cache.read(promptOf(exchange.body));
    const { role, content } = exchange.body.messages.at(-1) as Message;
    const asksForSum = role === "user" && exchange.body.tools && /^Turn \d*[05]\./.test(content);
    if (asksForSum) exchange.callTool(0, `call_${provider.requests.length}`, "calculator", '{"expression":"17*23"}');
    else exchange.say(text);
    exchange.write({ choices: [{ index: 0, delta: {}, finish_reason: "stop" }], usage }).response.end();
  }
  provider.fallback = (exchange) => answer(exchange, prose(provider.requests.length, 1600));
  provider.onSummary = (exchange) => answer(exchange, prose(cache.tokensRead, 3000));
  provider.onTitle = (exchange) => answer(exchange, "A long chat");
  return provider;
}

async function readsOfScripted(withExtras: boolean): Promise<void> {
  const cache = new PrefixCache();
  const provider = await cachingProvider(cache).start();
  const parlor = await (await Parlor.create({}, provider)).start();
  const api = await parlor.client();
  await api.ok("PUT", "/providers/openai", { preset: "openai", contextSize: WINDOW });
  if (withExtras) {
    const earlier = await api.newConversation("Earlier");
    for (let turn = 0; turn < 12; turn++)
      await api.ok("POST", "/generate", { conversationId: earlier, prompt: prose(turn, 400) });
    await api.ok("PATCH", "/preferences", { recall: true });
    await api.ok("POST", "/facts", { text: "I keep bees." });
  }
  cache.tokensRead = 0;

  const conversationId = await api.newConversation();
  let recalls = 0;
  for (let turn = 1; turn <= TURNS; turn++) {
    const prompt = `Turn ${turn}. ${prose(1000 + turn, 400)}`;
    const { findings } = await api.ok("POST", "/generate", { conversationId, prompt, tools: withExtras ? TOOLS : [] });
    if (findings.some(({ recalled }: { recalled?: object }) => recalled)) recalls++;
    await sleep(READING_PAUSE_MS);
  }
  const messages = (await api.messages(conversationId)).map(({ role, content }) => ({ role, content }));
  const length = countTokens(promptOf({ model: "", messages }));
  const { requests } = await api.ok("GET", `/conversations/${conversationId}/usage`);
  const baseline = rounded(slidingWindowReads(messages) / length);
  judge(
    `tokens read, as a ratio to the conversation's length${withExtras ? ", with recall and tools" : ""}`,
    cache.tokensRead / length,
    2.5,
    `${length} tokens, ${requests} calls, ${recalls} turns with recalled passages; a sliding window reads ${baseline}`,
  );
  await parlor.server.stop();
  await provider.stop();
}

async function metric(url: string, name: string): Promise<number> {
  const text = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^llamacpp:${name} (\\S+)`, "m").exec(text)?.[1]);
}

/** As a person would who reads the reply first: a summary that is due is written before the next message. */
async function untilIdle(url: string): Promise<void> {
  do await sleep(READING_PAUSE_MS);
  while ((await metric(url, "requests_processing")) > 0);
}

async function tokensOfChat(api: ApiClient, url: string, conversationId: string): Promise<number> {
  const post = async (path: string, input: object): Promise<{ prompt: string; tokens: number[] }> =>
    (await fetch(url + path, { method: "POST", body: JSON.stringify(input) })).json();
  const messages = (await api.messages(conversationId)).map(({ role, content }) => ({ role, content }));
  const { prompt } = await post("/apply-template", { messages });
  return (await post("/tokenize", { content: prompt, parse_special: true })).tokens.length;
}

async function readsOfLlamaServer(): Promise<void> {
  execFileSync(process.execPath, [...process.execArgv, "testing/models/prepare.ts"], { stdio: "ignore" });
  const file = process.env.PARLOR_BENCH_MODEL ?? testModels().chat;
  if (!file) throw new Error("No model could be fetched. Name a GGUF in PARLOR_BENCH_MODEL.");
  console.log(`Prompts: ${basename(file)} on llama-server, with a window of ${REAL_WINDOW}`);
  const flags = ["--threads", String(availableParallelism()), "--ctx-size", String(REAL_WINDOW), "--metrics"];
  const { url, stop } = await startLlamaServer(file, [...flags, "--alias", "chat"]);
  const parlor = await (await Parlor.create()).start();
  const api = await parlor.client();
  await api.ok("PUT", "/providers/llama", { preset: "llamacpp", baseUrl: `${url}/v1` });

  const conversationId = await api.newConversation();
  const waits: Record<"before" | "after", number[]> = { before: [], after: [] };
  let cuts = 0;
  for (let turn = 1; turn <= TURNS; turn++) {
    const prompt = `${prose(turn, 400)} Which of these things did I name first? Answer in one short sentence.`;
    const { runId, timings } = await api.ok("POST", "/generate", { conversationId, prompt, temperature: 0 });
    const [{ window, reuse }] = (await api.ok("GET", `/runs/${runId}`)).requests;
    if (reuse.brokenBy && turn > 1) cuts++;
    waits[window.messagesLeftOut > 0 ? "after" : "before"].push(timings.firstTokenMs);
    await untilIdle(url);
  }
  const read = await metric(url, "prompt_tokens_total");
  const length = await tokensOfChat(api, url, conversationId);
  judge(
    "tokens that llama-server read, as a ratio to the length",
    read / length,
    2.5,
    `${read} of ${length}, ${cuts} cuts`,
  );
  const before = median(waits.before);
  const after = median(waits.after);
  const detail = `${after} ms in ${waits.after.length} turns against ${before} in ${waits.before.length}; the longest was ${Math.max(...waits.after)}`;
  judge("median first token once the window is full, as a ratio to before", after / before, 1.5, detail);
  await parlor.server.stop();
  await stop();
}

export async function benchPrompts(): Promise<void> {
  console.log(`Prompts: ${TURNS} turns in a window of ${WINDOW}, every call counted`);
  await readsOfScripted(false);
  await readsOfScripted(true);
  await readsOfLlamaServer();
}
