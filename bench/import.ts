import { createReadStream, createWriteStream, rmSync, statSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import type { ApiClient } from "../testing/harness/api-client.ts";
import { createDatabase } from "../testing/harness/databases.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { temporaryFolder } from "../testing/harness/programs.ts";
import { startPostgres } from "../testing/harness/services.ts";
import { largeExport, WORDS } from "./large-export.ts";
import { judge, median, rounded } from "./report.ts";

const CONVERSATIONS = 45_000;
const MESSAGES_EACH = 20;
const ROUNDS = Number(process.env.PARLOR_BENCH_ROUNDS ?? 3);

/** Not by `fetch`, which gives up on an answer after five minutes. */
function upload({ url, key }: ApiClient, file: string): Promise<IncomingMessage> {
  return new Promise((answered, failed) => {
    const options = { method: "POST", headers: { authorization: `Bearer ${key}` } };
    createReadStream(file).pipe(request(`${url}/api/v1/import`, options, answered).on("error", failed));
  });
}

/** Into an empty installation, from the first byte sent until a search has found the oldest message. */
async function secondsOf(checkout: string, file: string, postgresUrl?: string): Promise<number> {
  const parlor = await Parlor.create({ DATABASE_URL: postgresUrl && (await createDatabase(postgresUrl)) });
  parlor.command = [process.execPath, resolve(checkout, "bin/parlor.js")];
  await parlor.start();
  const api = await parlor.client();
  const startedAt = performance.now();
  const answer = await text(await upload(api, file));
  if (JSON.parse(answer).imported !== CONVERSATIONS) throw new Error(`The import answered ${answer}`);
  const { items } = await api.ok("GET", `/search?q=${WORDS.rare}`);
  if (items.length !== CONVERSATIONS / 2500) throw new Error(`The search found ${items.length} messages.`);
  const seconds = (performance.now() - startedAt) / 1000;
  await parlor.server.stop();
  rmSync(parlor.settings.PARLOR_DATA_DIR as string, { recursive: true });
  return seconds;
}

async function compare(engine: string, file: string, postgresUrl?: string): Promise<void> {
  const baseline = process.env.PARLOR_BENCH_BASELINE;
  const ours: number[] = [];
  const theirs: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await secondsOf(".", file, postgresUrl));
    if (baseline) theirs.push(await secondsOf(baseline, file, postgresUrl));
  }
  const listed = (times: number[]): string => `${times.map(rounded).join(", ")} s`;
  if (!baseline)
    return console.log(`${engine}: ${listed(ours)}. PARLOR_BENCH_BASELINE names a built checkout to compare with.`);
  const detail = `${listed(ours)} against ${listed(theirs)}`;
  judge(`${engine}, an import's time as a ratio to the baseline's`, median(ours) / median(theirs), 0.25, detail);
}

export async function benchImport(): Promise<void> {
  const file = join(temporaryFolder(), "conversations.json");
  await pipeline(largeExport(0, CONVERSATIONS, MESSAGES_EACH), createWriteStream(file));
  console.log(`Import: ${rounded(statSync(file).size / 1e6)} MB, ${CONVERSATIONS} chats of ${MESSAGES_EACH} messages`);
  await compare("SQLite", file);
  if (!process.env.PARLOR_TEST_SERVICES)
    return console.log("Not run on PostgreSQL: install it and set PARLOR_TEST_SERVICES=1.");
  const postgres = await startPostgres();
  await compare("PostgreSQL", file, postgres.url);
  await postgres.stop();
}
