import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { freePort } from "../testing/harness/free-port.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { Program } from "../testing/harness/programs.ts";
import { benchCrowd } from "./crowd.ts";
import { benchFirstToken } from "./first-token.ts";
import { PROBE, readReply, replyOf, usageOf } from "./load.ts";
import { buildNext, NEXT } from "./next-app.ts";
import { judge, median, rounded } from "./report.ts";

const STREAMS = 200;
const TOKENS = 1000;
const TOKENS_PER_SECOND = 50;
const ROUNDS = 3;

async function microsecondsPerToken(server: Program, streams: (() => Promise<void>)[]): Promise<number> {
  const before = await usageOf(server);
  await Promise.all(streams.map((stream) => stream()));
  return ((await usageOf(server)).cpuMicroseconds - before.cpuMicroseconds) / (STREAMS * TOKENS);
}

export async function benchServer(): Promise<void> {
  console.log(
    `Server: ${STREAMS} streams of ${TOKENS} tokens at ${TOKENS_PER_SECOND} a second, the median of ${ROUNDS} rounds`,
  );
  const provider = await new ScriptedProvider().start();
  provider.fallback = replyOf(TOKENS, TOKENS_PER_SECOND);
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: "1", OPENAI_BASE_URL: `${provider.url}/v1` };
  await buildNext("bench/stock-route");
  const port = String(await freePort());
  const stock = await new Program(
    process.execPath,
    [NEXT, "start", "bench/stock-route", "-H", "127.0.0.1", "-p", port],
    { env: { ...env, ...PROBE } },
  ).printed(/Ready/);
  const parlor = await (await Parlor.create(PROBE, provider)).start();
  const api = await parlor.client();

  const ours: number[] = [];
  const theirs: number[] = [];
  const piped: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const ids = await Promise.all(Array.from({ length: STREAMS }, () => api.newConversation("Load")));
    ours.push(
      await microsecondsPerToken(
        parlor.server,
        ids.map(
          (conversationId) => () =>
            readReply(`${parlor.url}/api/v1/generate/stream`, api.key, { prompt: "Go", conversationId }),
        ),
      ),
    );
    for (const [route, figures] of [
      ["chat", theirs],
      ["pipe", piped],
    ] as const)
      figures.push(
        await microsecondsPerToken(
          stock,
          ids.map(() => () => readReply(`http://127.0.0.1:${port}/api/${route}`, "", { prompt: "Go" })),
        ),
      );
  }
  await Promise.all([stock.stop(), parlor.server.stop(), provider.stop()]);
  judge(
    "server CPU for a token, as a ratio to the AI SDK's stock route",
    median(ours) / median(theirs),
    0.5,
    `${rounded(median(ours))} against ${rounded(median(theirs))} µs; a bare byte pipe takes ${rounded(median(piped))} µs`,
  );
  await benchFirstToken();
  await benchCrowd();
}
