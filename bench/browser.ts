import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { buildSync } from "esbuild";
import { findBrowser } from "../e2e/support/find-browser.ts";
import { Parlor } from "../e2e/support/parlor.ts";
import { ScriptedProvider } from "../e2e/support/scripted-provider.ts";
import { longReply } from "./long-reply.ts";
import { pace } from "./pace.ts";
import { judge, median, rounded } from "./report.ts";

const TOKENS = 20_000;
const TOKENS_PER_FRAME = 8;
const ROUNDS = 3;

interface Cost {
  totalMs: number;
  startMs: number;
  endMs: number;
}

/** Streams the reply into a page, and reads its main thread's CPU clock on the way. */
async function measure(page: Page, send: (piece: string) => unknown, finish: () => unknown): Promise<Cost> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  await page.evaluate(
    "updates = 0; new MutationObserver(() => updates++).observe(document.body, { subtree: true, childList: true, characterData: true })",
  );
  async function sample(): Promise<{ ms: number; updates: number }> {
    const [{ metrics }, updates] = await Promise.all([
      session.send("Performance.getMetrics"),
      page.evaluate<number>("updates"),
    ]);
    return { ms: (metrics.find(({ name }) => name === "ThreadTime")?.value ?? Number.NaN) * 1000, updates };
  }
  const [tokens, frames] = [longReply(TOKENS), TOKENS / TOKENS_PER_FRAME];
  const twentieths: ReturnType<typeof sample>[] = [];
  await pace(frames, 1000 / 60, (frame) => {
    if (frame % (frames / 20) === 0) twentieths.push(sample());
    send(tokens.slice(frame * TOKENS_PER_FRAME, (frame + 1) * TOKENS_PER_FRAME).join(""));
  });
  finish();
  await page.locator("article[aria-busy=false]").waitFor({ timeout: 120_000 });
  await page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))");
  const samples = [...(await Promise.all(twentieths)), await sample()];
  const sections = tokens.join("").split("## ").length - 1;
  if ((await page.locator("article h2").count()) !== sections)
    throw new Error("The page does not show the whole reply.");
  await page.context().close();
  const perUpdate = (from: number, to: number): number =>
    (samples[to].ms - samples[from].ms) / (samples[to].updates - samples[from].updates);
  return { totalMs: samples[20].ms - samples[0].ms, startMs: perUpdate(1, 3), endMs: perUpdate(17, 19) };
}

async function openParlor(browser: Browser, parlor: Parlor): Promise<{ page: Page; scriptBytes: number }> {
  const page = await browser.newPage();
  const scripts = new Set<string>();
  page
    .context()
    .on("request", (request) => /\.js(\?|#|$)/.test(request.url()) && scripts.add(request.url().replace(/[?#].*/, "")));
  const response = await page.goto(await parlor.run(["login"]).output());
  await page.getByRole("button", { name: /^Model:/ }).waitFor();
  await page.waitForTimeout(1000);
  const inline = [...((await response?.text()) ?? "").matchAll(/<script[^>]*>([^]*?)<\/script>/g)]
    .map(([, code]) => code)
    .join("");
  const bodies = await Promise.all([...scripts].map(async (url) => (await fetch(url)).text()));
  return { page, scriptBytes: [inline, ...bodies].reduce((sum, body) => sum + gzipSync(body).length, 0) };
}

async function measureStreamdown(browser: Browser): Promise<Cost> {
  const [bundle] = buildSync({
    entryPoints: ["bench/streamdown-page.tsx"],
    bundle: true,
    minify: true,
    write: false,
    jsx: "automatic",
  }).outputFiles;
  const reader = Promise.withResolvers<ServerResponse>();
  const server = createServer(({ url }, response) => {
    if (url === "/reply") return reader.resolve(response.writeHead(200, { "content-type": "text/event-stream" }));
    if (url === "/page.js")
      return response.writeHead(200, { "content-type": "text/javascript; charset=utf-8" }).end(bundle.text);
    response.end(
      '<!doctype html><div id="view" style="height:600px;width:740px;overflow:auto;contain:strict;font:16px/1.65 Inter,system-ui"><div></div></div><script src="/page.js"></script>',
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const response = await reader.promise;
  const cost = await measure(
    page,
    (piece) => response.write(`data: ${JSON.stringify(piece)}\n\n`),
    () => response.end("data: null\n\n"),
  );
  server.close();
  return cost;
}

export async function benchBrowser(): Promise<void> {
  const provider = await new ScriptedProvider().start();
  const parlor = await (await Parlor.create({}, provider)).start();
  const browser = await chromium.launch(await findBrowser());
  console.log(
    `Browser: Chromium ${browser.version()}, ${TOKENS} tokens at ${TOKENS_PER_FRAME} a frame, the median of ${ROUNDS} rounds`,
  );
  const rounds: { ours: Cost; theirs: Cost; scriptBytes: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [{ page, scriptBytes }, held] = [await openParlor(browser, parlor), provider.hold()];
    await page.getByRole("textbox", { name: "Message" }).fill("Tell me everything");
    await page.keyboard.press("Enter");
    await page.waitForURL(/\/c\//);
    const exchange = await held;
    rounds.push({
      scriptBytes,
      ours: await measure(
        page,
        (piece) => exchange.say(piece),
        () => exchange.finish(),
      ),
      theirs: await measureStreamdown(browser),
    });
  }
  await Promise.all([browser.close(), parlor.server.stop(), provider.stop()]);

  const of = (side: "ours" | "theirs", figure: keyof Cost): number =>
    median(rounds.map((round) => round[side][figure]));
  const span = (side: "ours" | "theirs"): string =>
    `${rounded(of(side, "startMs"))} to ${rounded(of(side, "endMs"))} ms`;
  judge(
    "main-thread CPU, as a ratio to streamdown",
    of("ours", "totalMs") / of("theirs", "totalMs"),
    0.5,
    `${rounded(of("ours", "totalMs"))} against ${rounded(of("theirs", "totalMs"))} ms`,
  );
  judge(
    "an update near the end, as a ratio to one near the start",
    of("ours", "endMs") / of("ours", "startMs"),
    1.3,
    `${span("ours")}, streamdown ${span("theirs")}`,
  );
  judge(
    "gzipped JavaScript before one can type, in kB",
    median(rounds.map((round) => round.scriptBytes)) / 1000,
    220,
    "inline scripts included",
  );
}
