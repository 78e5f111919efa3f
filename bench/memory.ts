import { statSync } from "node:fs";
import { join } from "node:path";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { judge, median, rounded } from "./report.ts";

const EARLY = 20;
const LATE = 2000;
const SAMPLES = 21;

/** With a window of 20 messages: the time from a call to the provider's receiving it, and the growth of the database. */
export async function benchMemory(): Promise<void> {
  console.log(`Memory: a conversation of ${LATE} turns with a window of 20 messages, on SQLite`);
  const provider = await new ScriptedProvider().start();
  let arrivedAt = 0;
  const words = (count: number): string =>
    Array.from({ length: count }, () => Math.random().toString(36).slice(2, 8)).join(" ");
  provider.fallback = (exchange) => {
    arrivedAt = performance.now();
    exchange.say(words(100)).finish();
  };
  const parlor = await (await Parlor.create({}, provider)).start();
  const api = await parlor.client();

  async function turn(conversationId: string): Promise<number> {
    const prompt = words(30);
    const startedAt = performance.now();
    await api.ok("POST", "/generate", { conversationId, prompt });
    provider.reset();
    return arrivedAt - startedAt;
  }
  async function grow(turns: number): Promise<string> {
    const { id } = await api.ok("POST", "/conversations", { title: "Bench", settings: { persona: "Support" } });
    for (let count = 0; count < turns; count++) await turn(id);
    return id;
  }
  const size = (): number => statSync(join(parlor.settings.PARLOR_DATA_DIR ?? "", "parlor.db")).size;

  const long = await grow(LATE / 2);
  const half = size();
  for (let count = LATE / 2; count < LATE - 1; count++) await turn(long);
  const whole = size();
  // Both are timed in turns, on the same warm process and the same database.
  const early: number[] = [];
  const late: number[] = [];
  for (let sample = 0; sample < SAMPLES; sample++) {
    early.push(await turn(await grow(EARLY - 1)));
    late.push(await turn(long));
  }
  judge(
    `preparing turn ${LATE}, as a ratio to turn ${EARLY}`,
    median(late) / median(early),
    2,
    `${rounded(median(late))} ms against ${rounded(median(early))} ms`,
  );
  judge(
    "growth of the database in the second half, as a ratio to the first",
    (whole - half) / half,
    1.3,
    `${rounded(whole / LATE / 1000)} kB for a turn`,
  );
  await Promise.all([parlor.server.stop(), provider.stop()]);
}
