import { setTimeout as sleep } from "node:timers/promises";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { freePort } from "../testing/harness/free-port.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { Program } from "../testing/harness/programs.ts";
import { PROBE, usageOf } from "./load.ts";
import { buildNext } from "./next-app.ts";
import { judge, median, rounded } from "./report.ts";

const ROUNDS = 7;
const IDLE_MS = 12_000;
const EMPTY_SERVER = "bench/empty-app/.next/standalone/bench/empty-app/server.js";

interface Start {
  ms: number;
  megabytes: number;
}

async function measureStart(launch: () => Program, url: string, cookie = ""): Promise<Start> {
  const start = performance.now();
  const server = launch();
  let response: Response | undefined;
  while (!(response = await fetch(url, { headers: { cookie }, redirect: "manual" }).catch(() => undefined)))
    await sleep(10);
  if (response.status !== 200) throw new Error(`${url} answered ${response.status}.`);
  await response.text();
  const ms = performance.now() - start;
  await sleep(IDLE_MS);
  const { residentBytes } = await usageOf(server);
  await server.stop();
  return { ms, megabytes: residentBytes / 1e6 };
}

export async function benchStart(): Promise<void> {
  console.log(
    `Start: to the chat page of a signed-in user, then ${IDLE_MS / 1000} s idle, the median of ${ROUNDS} rounds`,
  );
  await buildNext("bench/empty-app");
  const provider = await new ScriptedProvider().start();
  const parlor = await (await Parlor.create(PROBE, provider)).start();
  const { headers } = await fetch(await parlor.run(["login"]).output(), { redirect: "manual" });
  const cookie = headers
    .getSetCookie()
    .map((each) => each.split(";")[0])
    .join("; ");
  await parlor.server.stop();
  const env = { ...process.env, ...PROBE, HOSTNAME: "127.0.0.1", PORT: String(await freePort()) };
  const rounds: Start[][] = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([
      await measureStart(() => parlor.run([]), parlor.url, cookie),
      await measureStart(() => new Program(process.execPath, [EMPTY_SERVER], { env }), `http://127.0.0.1:${env.PORT}`),
    ]);
  await provider.stop();
  function compare(figure: keyof Start, unit: string): { ratio: number; detail: string } {
    const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side][figure])));
    return { ratio: ours / theirs, detail: `${rounded(ours)} against ${rounded(theirs)} ${unit}` };
  }
  const start = compare("ms", "ms");
  console.log(`       start to first page, as a ratio to an empty Next app: ${rounded(start.ratio)}; ${start.detail}`);
  const memory = compare("megabytes", "MB");
  judge("idle memory, as a ratio to an empty Next app", memory.ratio, 1.6, memory.detail);
}
