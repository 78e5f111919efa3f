import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { pdfOf, pdfPage } from "../testing/fixtures/documents.ts";
import type { ApiClient } from "../testing/harness/api-client.ts";
import { createDatabase } from "../testing/harness/databases.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { startPostgres } from "../testing/harness/services.ts";
import { Bystander } from "./bystander.ts";
import { judge, median, percentile95, rounded } from "./report.ts";

const FILES = 100;
const SMALL_FILES = 2;
const PASSAGES_EACH = 1000;
const WORDS_EACH = 120;
const VOCABULARY = 50_000;
const DIMENSIONS = 384;
const PDF_PAGES = 2000;
const READING_ROUNDS = 5;

let state = 1;
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;

/** Words by Zipf's law, a tenth of the texts in Chinese characters. */
function textOf(words: number, isChinese = random() < 0.1): string {
  const ranks = Array.from({ length: words }, () => Math.floor(VOCABULARY ** random()));
  if (!isChinese) return ranks.map((rank) => `w${rank.toString(36)}`).join(" ");
  return ranks.map((rank) => String.fromCodePoint(0x4e00 + (rank % 3000), 0x4e00 + ((rank * 7) % 3001))).join("");
}

async function timeSearches(api: ApiClient, id: string, count: number): Promise<number[]> {
  const times: number[] = [];
  for (let round = 0; round < count; round++) {
    const question = textOf(8);
    const start = performance.now();
    const { warnings } = await api.ok("GET", `/collections/${id}/search?q=${encodeURIComponent(question)}`);
    if (warnings.length > 0) throw new Error(warnings[0].message);
    times.push(performance.now() - start);
  }
  return times;
}

async function vectorIndexBuilt(connectionString: string): Promise<void> {
  const client = new pg.Client({ connectionString });
  await client.connect();
  const building = "select 1 from jobs where type = 'index-vectors' and status in ('queued', 'running')";
  do await sleep(2000);
  while ((await client.query(building)).rows.length > 0);
  await client.end();
}

async function benchRetrieval(provider: ScriptedProvider, DATABASE_URL?: string): Promise<void> {
  const parlor = await (await Parlor.create({ DATABASE_URL }, provider)).start();
  const api = await parlor.client();
  const section = (): string => `# ${textOf(2, false)}\n${textOf(WORDS_EACH)}\n`;
  const files = Array.from({ length: FILES }, (_, index): [string, string] => [
    `${index}.md`,
    Array.from({ length: PASSAGES_EACH }, section).join(""),
  ]);
  const small = await api.addCollection(...files.slice(0, SMALL_FILES));
  await timeSearches(api, small, 50);
  const alone = median(await timeSearches(api, small, 300));
  const startedAt = performance.now();
  const id = await api.addCollection(...files);
  const indexingS = (performance.now() - startedAt) / 1000;
  const { passages } = await api.ok("GET", `/collections/${id}`);
  const times = await timeSearches(api, id, 300);
  const detail = `median ${rounded(median(times))}; read and indexed in ${rounded(indexingS)} s`;
  const what = `keyword retrieval from ${passages.toLocaleString("en")} passages on ${DATABASE_URL ? "PostgreSQL" : "SQLite"}, p95 ms`;
  judge(what, percentile95(times), 100, detail);
  const beside = median(await timeSearches(api, small, 300));
  const medians = `${rounded(beside)} against ${rounded(alone)} ms`;
  judge(
    `${SMALL_FILES * PASSAGES_EACH} passages in that library, as a ratio to the same alone`,
    beside / alone,
    1.5,
    medians,
  );

  await api.ok("PATCH", "/defaults", { embeddingModel: "openai/embedder" });
  const { notice } = await api.indexed(id);
  if (DATABASE_URL && !notice) await vectorIndexBuilt(DATABASE_URL);
  const withVectors = notice ? [] : await timeSearches(api, id, 30);
  console.log(
    `       with vectors of ${DIMENSIONS} dimensions too: ${notice ?? `median ${rounded(median(withVectors))} ms`}`,
  );
  await parlor.server.stop();
}

async function measureReading(): Promise<Record<"idle" | "reading" | "seconds" | "megabytes", number>> {
  const parlor = await (await Parlor.create()).start();
  const api = await parlor.client();
  const bystander = await Bystander.start(await parlor.client());
  // The comment stands for the images that make up most of a file of this size.
  const page = (): string =>
    `${pdfPage(Array.from({ length: 60 }, () => textOf(18, false)))}\n% ${randomBytes(10_000).toString("hex")}`;
  const pdf = pdfOf(Array.from({ length: PDF_PAGES }, page));

  const idle = (await bystander.during(() => new Promise((resolve) => setTimeout(resolve, 5000)))).pauseMs;
  const start = performance.now();
  const reading = (await bystander.during(() => api.addCollection(["large.pdf", pdf]))).pauseMs;
  const seconds = (performance.now() - start) / 1000;
  await Promise.all([bystander.stop(), parlor.server.stop()]);
  return { idle, reading, seconds, megabytes: pdf.length / 1e6 };
}

/** One slow sync of the disk decides a round, also an idle one, so there are several. */
async function benchReading(): Promise<void> {
  const rounds: Awaited<ReturnType<typeof measureReading>>[] = [];
  for (let round = 0; round < READING_ROUNDS; round++) rounds.push(await measureReading());
  const all = (figure: keyof (typeof rounds)[number]): number[] => rounds.map((round) => round[figure]);
  judge(
    `the longest pause in another client's stream while a PDF of ${rounded(median(all("megabytes")))} MB is read, ms`,
    median(all("reading")),
    100,
    `rounds ${all("reading").map(rounded).join(", ")}; with nothing else to do ${all("idle").map(rounded).join(", ")}; ${PDF_PAGES} pages uploaded, read and indexed in ${rounded(median(all("seconds")))} s`,
  );
}

export async function benchFiles(): Promise<void> {
  await benchReading();
  const provider = await new ScriptedProvider().start();
  provider.onEmbed = (exchange) =>
    exchange.embed(() => Array.from({ length: DIMENSIONS }, () => Math.round(random() * 200) - 100));
  await benchRetrieval(provider);
  if (process.env.PARLOR_TEST_SERVICES) {
    const postgres = await startPostgres();
    await benchRetrieval(provider, await createDatabase(postgres.url)).finally(postgres.stop);
  }
  await provider.stop();
}
