import { setTimeout as sleep } from "node:timers/promises";
import { numbers, ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { PROBE, usageOf } from "./load.ts";
import { pace } from "./pace.ts";
import { judge } from "./report.ts";

const STREAMS = 1000;
const PIECES = numbers(1, 600);
const TOKENS_PER_SECOND = 20;

export async function benchCrowd(): Promise<void> {
  const provider = await new ScriptedProvider().start();
  // No reply begins until all have been asked for, so that all stream at once.
  const allAsked = Promise.withResolvers<void>();
  provider.fallback = async (exchange) => {
    if (provider.requests.length === STREAMS) allAsked.resolve();
    await allAsked.promise.then(() => sleep(provider.requests.indexOf(exchange) % 50));
    await pace(PIECES.length, 1000 / TOKENS_PER_SECOND, (index) => exchange.say(PIECES[index]));
    exchange.finish();
  };
  const parlor = await (await Parlor.create(PROBE, provider)).start();
  const api = await parlor.client();
  const ids: string[] = [];
  while (ids.length < STREAMS) ids.push(await api.newConversation("Crowd"));
  const start = allAsked.promise.then(() => performance.now());
  const heard = await Promise.all(
    ids.map(async (conversationId) => (await (await api.stream({ prompt: "Go", conversationId })).ended).text),
  );
  const seconds = (performance.now() - (await start)) / 1000;
  const { peakBytes } = await usageOf(parlor.server);
  let wrong = 0;
  for (const [index, id] of ids.entries())
    if ([heard[index], (await api.messages(id))[1].content].some((text) => text !== PIECES.join(""))) wrong++;
  await Promise.all([parlor.server.stop(), provider.stop()]);
  judge(
    "of 1,000 streams at once, those not delivered and saved whole",
    wrong,
    0,
    `30 s of tokens took ${seconds.toFixed(1)} s`,
  );
  judge("peak memory with 1,000 streams, in MB", peakBytes / 1e6, 600, "");
}
