import { statSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import type { ApiClient } from "../testing/harness/api-client.ts";
import { createDatabase, runSql } from "../testing/harness/databases.ts";
import { findBrowser } from "../testing/harness/find-browser.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { startPostgres } from "../testing/harness/services.ts";
import { largeExport, WORDS } from "./large-export.ts";
import { PROBE, usageOf } from "./load.ts";
import { judge, median, percentile95, rounded } from "./report.ts";

const CONVERSATIONS = 50_000;
const MESSAGES_EACH = 20;
const REQUESTS = 300;

function open({ url, key }: ApiClient, path: string, body?: Iterable<Buffer>): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const outgoing = request(
      url + path,
      { method: body ? "POST" : "GET", headers: { authorization: `Bearer ${key}` } },
      resolve,
    ).on("error", reject);
    Readable.from(body ?? []).pipe(outgoing);
  });
}

/** Returns the size of the file. */
async function importRange(api: ApiClient, from: number, to: number, messageCount = MESSAGES_EACH): Promise<number> {
  let bytes = 0;
  const answer = await text(
    await open(
      api,
      "/api/v1/import",
      largeExport(from, to, messageCount).map((chunk) => ((bytes += chunk.length), chunk)),
    ),
  );
  if (JSON.parse(answer).imported !== to - from) throw new Error(`The import answered ${answer}`);
  return bytes;
}

async function timeRequests(api: ApiClient): Promise<Record<string, number>> {
  const { items } = await api.ok("GET", "/conversations?limit=1000");
  const search = (word: string) => (): string[] => [`/api/v1/search?q=${encodeURIComponent(word)}`];
  const kinds: Record<string, (round: number) => string[]> = {
    "the sidebar's three lists": () => [
      "/api/v1/conversations?pinned=false",
      "/api/v1/conversations?pinned=true",
      "/api/v1/folders",
    ],
    "opening a conversation": (round) => [`/api/page/threads/${items[round % items.length].id}`],
    "search for a rare word": search(WORDS.rare),
    "search for the commonest word": search(WORDS.commonest),
    "search for a Chinese word": search(WORDS.chinese),
  };
  const results: Record<string, number> = {};
  for (const [name, pathsOf] of Object.entries(kinds)) {
    const times: number[] = [];
    for (let round = 0; round < REQUESTS * 2; round++) {
      const start = performance.now();
      const [first] = await Promise.all(pathsOf(round).map(async (path) => text(await open(api, path))));
      times.push(performance.now() - start);
      if (!first.includes('"title"')) throw new Error(`${name} answered ${first}`);
    }
    results[name] = percentile95(times.slice(REQUESTS));
  }
  return results;
}

/** Does `work` on a server that has just started, and watches its memory and how soon it answers others. */
async function watch(
  parlor: Parlor,
  api: ApiClient,
  work: () => Promise<number>,
): Promise<{ addedMb: number; detail: string }> {
  await parlor.server.stop("SIGTERM");
  await parlor.start();
  await api.ok("GET", "/conversations");
  const before = (await usageOf(parlor.server)).residentBytes;
  const start = performance.now();
  const waits = [] as number[];
  let peak = before;
  let busy = true;
  const working = work().finally(() => (busy = false));
  while (busy) {
    peak = Math.max(peak, (await usageOf(parlor.server)).residentBytes);
    const asked = performance.now();
    await api.ok("GET", "/conversations?limit=1");
    waits.push(performance.now() - asked);
    await sleep(100);
  }
  const detail = `${rounded((await working) / 1e6)} MB in ${rounded((performance.now() - start) / 1000)} s, on ${rounded(before / 1e6)} MB at rest; other requests took ${rounded(percentile95(waits))} ms at p95`;
  return { addedMb: (peak - before) / 1e6, detail };
}

/** From the start of loading a conversation's page until its last message shows. */
async function compareOpening(parlor: Parlor, api: ApiClient): Promise<void> {
  const browser = await chromium.launch(await findBrowser());
  const page = await browser.newPage();
  await page.goto(await parlor.run(["login"]).output());
  const times: number[] = [];
  for (const [index, length] of [50, 5000].entries()) {
    await importRange(api, CONVERSATIONS + index, CONVERSATIONS + index + 1, length);
    const { id } = (await api.ok("GET", "/conversations?limit=1")).items[0];
    const rounds: number[] = [];
    while (rounds.length < 11) {
      await page.goto(`${parlor.url}/c/${id}`, { waitUntil: "commit" });
      rounds.push(
        await (
          await page.waitForFunction<number>(() =>
            document.querySelector("article:last-child .markdown p") ? performance.now() : 0,
          )
        ).jsonValue(),
      );
    }
    times.push(median(rounds));
  }
  await browser.close();
  judge(
    "opening 5,000 messages in the browser, as a ratio to 50",
    times[1] / times[0],
    2,
    `${rounded(times[1])} against ${rounded(times[0])} ms`,
  );
}

async function onSqlite(): Promise<void> {
  const parlor = await (await Parlor.create({ ...PROBE, DATABASE_URL: undefined })).start();
  const api = await parlor.client();
  await importRange(api, 0, CONVERSATIONS / 10);
  const tenth = await timeRequests(api);
  const imported = await watch(parlor, api, () => importRange(api, CONVERSATIONS / 10, CONVERSATIONS));
  for (const [name, ms] of Object.entries(await timeRequests(api))) {
    judge(`${name}, ms at p95`, ms, 30, `${rounded(tenth[name])} ms on a tenth of the data`);
    judge("  as a ratio to that", ms / tenth[name], 2, "");
  }
  judge("memory added by an import, MB", imported.addedMb, 200, imported.detail);
  const exported = await watch(parlor, api, async () =>
    (await open(api, "/api/v1/export")).reduce((bytes: number, chunk: Buffer) => bytes + chunk.length, 0),
  );
  judge("memory added by a full export, MB", exported.addedMb, 200, exported.detail);
  console.log(
    `the database file: ${rounded(statSync(join(parlor.settings.PARLOR_DATA_DIR ?? "", "parlor.db")).size / 1e6)} MB`,
  );
  await compareOpening(parlor, api);
  await parlor.server.stop();
}

async function onPostgres(): Promise<void> {
  const postgres = await startPostgres();
  const DATABASE_URL = await createDatabase(postgres.url);
  const parlor = await (await Parlor.create({ DATABASE_URL })).start();
  const api = await parlor.client();
  const rounds: Record<string, number>[] = [];
  for (const [from, to] of [
    [0, CONVERSATIONS / 10],
    [CONVERSATIONS / 10, CONVERSATIONS],
  ]) {
    await importRange(api, from, to);
    await runSql(DATABASE_URL, "analyze");
    rounds.push(await timeRequests(api));
  }
  for (const [name, ms] of Object.entries(rounds[1]))
    console.log(`PostgreSQL, ${name}, ms at p95: ${rounded(ms)}; ${rounded(rounds[0][name])} on a tenth of the data`);
  await parlor.server.stop();
  await postgres.stop();
}

export async function benchHistory(): Promise<void> {
  console.log(
    `History: ${CONVERSATIONS} conversations of ${MESSAGES_EACH} messages, ${REQUESTS} requests of each kind after as many to warm up`,
  );
  await onSqlite();
  if (process.env.PARLOR_TEST_SERVICES) await onPostgres();
  else console.log("Not run on PostgreSQL: install it and set PARLOR_TEST_SERVICES=1.");
}
