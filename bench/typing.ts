import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "@playwright/test";
import type { Exchange } from "../testing/fakes/scripted-provider.ts";
import { randomPieces } from "../testing/fixtures/pieces.ts";
import { pace } from "./pace.ts";
import { TOKENS_PER_FRAME } from "./pages.ts";

const FRAME_MS = 1000 / 60;
const LISTENER = `delays = []; paints = new Set();
new MutationObserver(() => paints.add(document.timeline.currentTime))
  .observe(document.querySelector("article[aria-busy=true]"), { subtree: true, childList: true, characterData: true });
addEventListener("keydown", ({ timeStamp }) =>
  requestAnimationFrame(() => scheduler.postTask(() => delays.push(performance.now() - timeStamp), { priority: "user-blocking" })), true)`;

/** The pauses between keys, in ms. Both come to 92 words a minute; the uneven one is from 50 to 210. */
export const RHYTHMS = {
  steady: Array.from({ length: 1000 }, () => 130),
  uneven: randomPieces(" ".repeat(80_000), 1, 161).map(({ length }) => 49 + length),
};

export interface Typing {
  /** From each key to the end of the frame that shows it. */
  delays: number[];
  paintsPerSecond: number;
}

/** Types on a slowed CPU while a reply streams. */
export async function typeDuring(page: Page, exchange: Exchange, tokens: string[], pauses: number[]): Promise<Typing> {
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await page.getByRole("textbox", { name: "Message" }).focus();
  await page.evaluate(LISTENER);
  const frames = tokens.length / TOKENS_PER_FRAME;
  // A person does not wait for one letter to show before typing the next.
  const presses: Promise<void>[] = [];
  for (let at = 0; at < frames * FRAME_MS; at += pauses[presses.length % pauses.length]) {
    const key = presses.length % 6 ? "a" : "Space";
    presses.push(sleep(at).then(() => page.keyboard.press(key)));
  }
  await pace(frames, FRAME_MS, (frame) =>
    exchange.say(tokens.slice(frame * TOKENS_PER_FRAME, (frame + 1) * TOKENS_PER_FRAME).join("")),
  );
  await Promise.all([...presses, sleep(500)]);
  const [delays, paints] = await page.evaluate<[number[], number]>("[delays, paints.size]");
  exchange.finish();
  await page.context().close();
  return { delays, paintsPerSecond: (paints * 1000) / (frames * FRAME_MS) };
}
