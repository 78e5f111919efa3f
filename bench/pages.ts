import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import type { Browser, Page } from "@playwright/test";
import { buildSync } from "esbuild";
import type { Parlor } from "../testing/harness/parlor.ts";
import { pace } from "./pace.ts";

export const TOKENS_PER_FRAME = 8;

export interface Cost {
  totalMs: number;
  startMs: number;
  endMs: number;
}

/** Streams the reply into a page, and reads its main thread's CPU clock on the way. */
export async function measure(
  page: Page,
  tokens: string[],
  send: (piece: string) => unknown,
  finish: () => unknown,
  settle?: () => Promise<unknown>,
): Promise<Cost> {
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
  const frames = Math.ceil(tokens.length / TOKENS_PER_FRAME / 20) * 20;
  const twentieths: ReturnType<typeof sample>[] = [];
  await pace(frames, 1000 / 60, (frame) => {
    if (frame % (frames / 20) === 0) twentieths.push(sample());
    send(tokens.slice(frame * TOKENS_PER_FRAME, (frame + 1) * TOKENS_PER_FRAME).join(""));
  });
  finish();
  const reply = page.locator("article").last();
  await reply.and(page.locator("[aria-busy=false]")).waitFor({ timeout: 120_000 });
  await settle?.();
  await page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))");
  const samples = [...(await Promise.all(twentieths)), await sample()];
  const countIn = (text: string | null): number | undefined => text?.split("starter").length;
  if (countIn(await reply.textContent()) !== countIn(tokens.join("")))
    throw new Error("The page does not show the whole reply.");
  await page.context().close();
  const perUpdate = (from: number, to: number): number =>
    (samples[to].ms - samples[from].ms) / (samples[to].updates - samples[from].updates);
  return { totalMs: samples[20].ms - samples[0].ms, startMs: perUpdate(1, 3), endMs: perUpdate(17, 19) };
}

export async function openParlor(browser: Browser, parlor: Parlor): Promise<{ page: Page; scriptBytes: number }> {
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

export async function measureStreamdown(browser: Browser, tokens: string[]): Promise<Cost> {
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
    tokens,
    (piece) => response.write(`data: ${JSON.stringify(piece)}\n\n`),
    () => response.end("data: null\n\n"),
  );
  server.close();
  return cost;
}
