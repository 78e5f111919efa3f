import { readdirSync, readFileSync } from "node:fs";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { createDatabase, runSql } from "../testing/harness/databases.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { startPostgres, startRedis } from "../testing/harness/services.ts";
import { PROBE, readReply, replyOf, usageOf } from "./load.ts";
import { rounded } from "./report.ts";

const CHATS = 200;
const TURNS = 3;
const TOKENS = 500;
const IDLE_PAGES = 2000;
const TICK_MS = 10;

type Turn = (input: object) => Promise<void>;

/** The CPU time of a process with its children, living and dead, from Linux's /proc. */
function treeCpuMs(pid: number): number {
  let ticks = 0;
  for (const name of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      const fields = readFileSync(`/proc/${name}/stat`, "utf8")
        .replace(/^.*\) /, "")
        .split(" ")
        .map(Number);
      if (Number(name) === pid || fields[1] === pid) ticks += fields[11] + fields[12] + fields[13] + fields[14];
    } catch {
      // It has ended since the listing.
    }
  }
  return ticks * TICK_MS;
}

/** The unit costs behind docs/scaling.md. Needs Linux, PostgreSQL and Redis. */
export async function benchCosts(): Promise<void> {
  console.log(
    `Costs on PostgreSQL and Redis: ${CHATS} chats at once, each of ${TURNS} turns of ${TOKENS} tokens at 50 a second, with titles`,
  );
  const [postgres, redis, provider] = await Promise.all([
    startPostgres(),
    startRedis(),
    new ScriptedProvider().start(),
  ]);
  provider.fallback = replyOf(TOKENS, 50);
  const DATABASE_URL = await createDatabase(postgres.url);
  const settings = { ...PROBE, DATABASE_URL, REDIS_URL: redis.url, PARLOR_SECRET: "the same on both instances" };
  const parlor = await (await Parlor.create(settings, provider)).start();
  const other = await (await Parlor.create(settings, provider)).start();
  const api = await parlor.client();

  const readWhereWritten: Turn = (input) => readReply(`${parlor.url}/api/v1/generate/stream`, api.key, input);
  const readElsewhere: Turn = async (input) => {
    const started = await api.stream(input);
    const runId = await started.runId();
    await started.close();
    await readReply(`${other.url}/api/v1/runs/${runId}/events`, api.key);
  };
  async function chat(takeTurn: Turn): Promise<void> {
    const conversationId = await api.newConversation();
    for (let turn = 0; turn < TURNS; turn++)
      await takeTurn({ conversationId, prompt: "A question of some length. ".repeat(8) });
  }
  async function totals(): Promise<Record<string, number>> {
    await runSql(DATABASE_URL, "vacuum full checkpoints");
    const [{ wal, size }] = await runSql(
      DATABASE_URL,
      "select pg_current_wal_lsn() - '0/0' as wal, pg_database_size(current_database()) as size",
    );
    const usages = await Promise.all([usageOf(parlor.server), usageOf(other.server)]);
    return {
      "Parlor's CPU, ms": usages.reduce((sum, { cpuMicroseconds }) => sum + cpuMicroseconds / 1000, 0),
      "PostgreSQL's CPU, ms": treeCpuMs(postgres.pid()),
      "Redis's CPU, ms": treeCpuMs(redis.pid()),
      "write-ahead log, kB": Number(wal) / 1000,
      "database growth, kB": Number(size) / 1000,
    };
  }

  const ways = { "read where it is written": readWhereWritten, "read from another instance": readElsewhere };
  for (const [way, takeTurn] of Object.entries(ways)) {
    const round = (): Promise<unknown> => Promise.all(Array.from({ length: CHATS }, () => chat(takeTurn)));
    await round();
    const before = await totals();
    await round();
    for (const [name, total] of Object.entries(await totals()))
      console.log(`for a turn that is ${way}, ${name}: ${rounded((total - before[name]) / (CHATS * TURNS))}`);
    console.log(`resident memory after that, MB: ${rounded((await usageOf(parlor.server)).residentBytes / 1e6)}`);
  }

  await Promise.all([parlor.server.stop(), other.server.stop()]);
  const empty = await usageOf((await parlor.start()).server);
  const pages: Response[] = [];
  while (pages.length < IDLE_PAGES) pages.push(await api.fetch("GET", "/api/page/changes"));
  console.log(
    `for an idle browser, resident memory, kB: ${rounded(((await usageOf(parlor.server)).residentBytes - empty.residentBytes) / 1000 / IDLE_PAGES)}`,
  );
  await Promise.all(pages.map((page) => page.body?.cancel()));
  await parlor.server.stop();
  await Promise.all([postgres.stop(), redis.stop(), provider.stop()]);
}
