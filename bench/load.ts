import { request } from "node:http";
import { text } from "node:stream/consumers";
import type { Script } from "../testing/fakes/scripted-provider.ts";
import type { Program } from "../testing/harness/programs.ts";
import { longReply } from "./long-reply.ts";
import { pace } from "./pace.ts";

export const PROBE = { NODE_OPTIONS: `--import=${new URL("usage-probe.js", import.meta.url).href}` };
const LAST_WORD = "FINIS";

export async function usageOf(
  program: Program,
): Promise<{ cpuMicroseconds: number; residentBytes: number; peakBytes: number }> {
  const pattern = new RegExp(`usage ${program.stdout.split("usage ").length} (\\d+) (\\d+) (\\d+)\n`);
  program.child.kill("SIGUSR2");
  const [, cpu, resident, peak] = pattern.exec((await program.printed(pattern)).stdout) ?? [];
  return { cpuMicroseconds: Number(cpu), residentBytes: Number(resident), peakBytes: Number(peak) };
}

export function replyOf(tokenCount: number, tokensPerSecond: number): Script {
  const tokens = [...longReply(tokenCount - 1), LAST_WORD];
  return (exchange) =>
    pace(tokenCount, 1000 / tokensPerSecond, (index) => exchange.say(tokens[index])).then(() => exchange.finish());
}

/** Posts a request and reads its stream to the end, which must hold the reply's last word. */
export async function readReply(url: string, key: string, body?: object): Promise<void> {
  const method = body ? "POST" : "GET";
  const answer = await new Promise<string>((resolve, reject) => {
    request(url, { method, headers: { authorization: `Bearer ${key}` } }, (response) => resolve(text(response)))
      .on("error", reject)
      .end(JSON.stringify(body));
  });
  if (!answer.includes(LAST_WORD)) throw new Error(`A reply did not arrive whole: ${answer.slice(-300)}`);
}
