import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { judge, median, rounded } from "./report.ts";

const CALLS = 101;

async function firstTokenMs(url: string, key: string, body: object): Promise<number> {
  const start = performance.now();
  const outgoing = request(url, { method: "POST", headers: { authorization: `Bearer ${key}` } });
  const [response] = await once(outgoing.end(JSON.stringify(body)), "response");
  let first: number | undefined;
  for await (const chunk of response) if (chunk.includes("PRIMUS")) first ??= performance.now() - start;
  await sleep(30);
  return first ?? Number.NaN;
}

export async function benchFirstToken(): Promise<void> {
  const provider = await new ScriptedProvider().start();
  provider.fallback = async (exchange) => (await exchange.drip(["PRIMUS ", "and more"], 20)).finish();
  const parlor = await (await Parlor.create({}, provider)).start();
  const api = await parlor.client();
  const ours: number[] = [];
  const direct: number[] = [];
  for (let call = 0; call < CALLS; call++) {
    const conversationId = await api.newConversation("First");
    ours.push(await firstTokenMs(`${parlor.url}/api/v1/generate/stream`, api.key, { prompt: "Go", conversationId }));
    direct.push(await firstTokenMs(`${provider.url}/v1/chat/completions`, "", { messages: [] }));
  }
  await Promise.all([parlor.server.stop(), provider.stop()]);
  judge(
    "delay added to the first token, median in ms",
    median(ours) - median(direct),
    20,
    `${rounded(median(ours))} against ${rounded(median(direct))} ms`,
  );
}
