import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type ApiClient, EventReader } from "../testing/harness/api-client.ts";
import { testModels } from "../testing/models/cache.ts";
import { startLlamaServer } from "../testing/models/servers.ts";
import { addModel, createWithEngine } from "../testing/models/with-engine.ts";
import { nativeLlamaServer } from "./native-llama-server.ts";
import { judge, median, rounded } from "./report.ts";

const ROUNDS = 9;
const TOKENS = 200;
const WINDOW = "4096";
const SIDEBAR_CALLS = 101;
const STORY = "Write a very long story, in many chapters, about a baker who sails around the world.";
const FOLLOW_UPS = ["What was the name of the ship, and who built it?", "Now say in one sentence how the story ends."];

interface Turn {
  firstTokenMs: number;
  tokensPerSecond: number;
}

/** Sends the next message of one conversation. */
type Say = (prompt: string, maxTokens: number) => Promise<Turn>;

interface Stream {
  open(): Promise<EventReader>;
  hasText(reader: EventReader): unknown;
  tokensOf(reader: EventReader): number;
}

async function timed({ open, hasText, tokensOf }: Stream): Promise<Turn & { reader: EventReader }> {
  await sleep(300);
  const start = performance.now();
  const reader = await (await open()).until(hasText);
  const first = performance.now();
  await reader.ended;
  const tokensPerSecond = ((tokensOf(reader) - 1) * 1000) / (performance.now() - first);
  return { firstTokenMs: first - start, tokensPerSecond, reader };
}

async function throughParlor(api: ApiClient): Promise<Say> {
  const conversationId = await api.newConversation("Story");
  return (prompt, maxTokens) =>
    timed({
      open: () => api.stream({ conversationId, prompt, maxTokens, temperature: 0 }),
      hasText: ({ text }) => text,
      tokensOf: ({ last }) => last.usage.outputTokens,
    });
}

function directly(url: string): Say {
  const messages: { role: string; content: string }[] = [];
  const textOf = ({ events }: EventReader): string =>
    events.map(({ data }) => data.choices[0]?.delta.content ?? "").join("");
  return async (prompt, maxTokens) => {
    messages.push({ role: "user", content: prompt });
    const sampling = { max_tokens: maxTokens, temperature: 0, repeat_penalty: 1.1 };
    const body = JSON.stringify({ messages, stream: true, ...sampling });
    const { reader, ...turn } = await timed({
      open: async () => new EventReader(await fetch(`${url}/v1/chat/completions`, { method: "POST", body })),
      hasText: textOf,
      tokensOf: ({ last }) => last.timings.predicted_n,
    });
    messages.push({ role: "assistant", content: textOf(reader) });
    return turn;
  };
}

async function converse(say: Say, round: number): Promise<Turn> {
  const { tokensPerSecond } = await say(`${round}. ${STORY}`, TOKENS);
  await say(FOLLOW_UPS[0], 20);
  const { firstTokenMs } = await say(FOLLOW_UPS[1], 5);
  return { tokensPerSecond, firstTokenMs };
}

async function sidebarMs(api: ApiClient): Promise<number> {
  const times: number[] = [];
  for (let call = 0; call < SIDEBAR_CALLS; call++) {
    await sleep(30);
    const start = performance.now();
    await api.ok("GET", "/conversations?limit=50");
    times.push(performance.now() - start);
  }
  return median(times);
}

async function benchSidebar(api: ApiClient): Promise<void> {
  await sidebarMs(api);
  const idle = await sidebarMs(api);
  const readers = await Promise.all([1, 2, 3, 4, 5].map(() => api.stream({ prompt: STORY, maxTokens: 1000 })));
  await Promise.any(readers.map((reader) => reader.until(({ text }) => text)));
  const busy = await sidebarMs(api);
  if (readers.every(({ last }) => last.type === "done")) throw new Error("The model had finished before the sidebar.");
  for (const reader of readers) await api.ok("DELETE", `/runs/${await reader.runId()}`);
  const detail = `${rounded(busy)} against ${rounded(idle)} ms`;
  judge("the sidebar's request while a model generates, as a ratio to idle", busy / idle, 3, detail);
}

export async function benchLocal(): Promise<void> {
  execFileSync(process.execPath, [...process.execArgv, "testing/models/prepare.ts"], { stdio: "ignore" });
  const file = process.env.PARLOR_BENCH_MODEL ?? testModels().chat;
  if (!file) throw new Error("No model could be fetched. Name a GGUF in PARLOR_BENCH_MODEL.");
  const threads = String(availableParallelism());
  console.log(`Local: ${basename(file)} on ${threads} threads, the median of ${ROUNDS} alternating rounds`);
  const server = await startLlamaServer(file, ["--threads", threads, "--ctx-size", WINDOW], await nativeLlamaServer());
  const parlor = await createWithEngine({ PARLOR_LOCAL_THREADS: threads, PARLOR_LOCAL_CONTEXT: WINDOW });
  const api = await (await parlor.start()).client();
  await addModel(api, file);

  const ours: Turn[] = [];
  const theirs: Turn[] = [];
  // The first round loads the model, and is not counted.
  for (let round = 0; round <= ROUNDS; round++) {
    ours.push(await converse(await throughParlor(api), round));
    theirs.push(await converse(directly(server.url), round));
  }
  await server.stop();
  const medianOf = (turns: Turn[], figure: keyof Turn): number => median(turns.slice(1).map((turn) => turn[figure]));

  const ourSpeed = medianOf(ours, "tokensPerSecond");
  const theirSpeed = medianOf(theirs, "tokensPerSecond");
  const speeds = `${rounded(ourSpeed)} against ${rounded(theirSpeed)} tokens a second, or ${rounded(ourSpeed / theirSpeed)}`;
  judge("time for a token, as a ratio to llama-server", theirSpeed / ourSpeed, 1.176, speeds);
  const ourWait = medianOf(ours, "firstTokenMs");
  const theirWait = medianOf(theirs, "firstTokenMs");
  const waits = `${rounded(ourWait)} against ${rounded(theirWait)} ms`;
  judge("first token of a third turn, as a ratio to llama-server", ourWait / theirWait, 1.3, waits);
  await benchSidebar(api);
  await parlor.server.stop();
}
