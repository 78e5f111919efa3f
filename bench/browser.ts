import { chromium, type Page } from "@playwright/test";
import { type Exchange, ScriptedProvider } from "../testing/fakes/scripted-provider.ts";
import { chatGptConversation } from "../testing/fixtures/sample-exports.ts";
import { findBrowser } from "../testing/harness/find-browser.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { longCode, longReply } from "./long-reply.ts";
import { type Cost, measure, measureStreamdown, openParlor, TOKENS_PER_FRAME } from "./pages.ts";
import { judge, median, percentile95, rounded } from "./report.ts";
import { RHYTHMS, typeDuring, type Typing } from "./typing.ts";

const REPLY = longReply(20_000);
const CODE = longCode(1000);
const EARLIER = Array.from({ length: 2000 }, (_, index) => (index % 2 ? longReply(330).join("") : "And what then?"));
const ROUNDS = 3;

export async function benchBrowser(): Promise<void> {
  const provider = await new ScriptedProvider().start();
  const parlor = await (await Parlor.create({}, provider)).start();
  const api = await parlor.client();
  const browser = await chromium.launch(await findBrowser());
  console.log(
    `Browser: Chromium ${browser.version()}, ${TOKENS_PER_FRAME} tokens a frame, the median of ${ROUNDS} rounds`,
  );
  const scriptSizes: number[] = [];

  async function ask(conversationId?: string): Promise<[Page, Exchange]> {
    const { page, scriptBytes } = await openParlor(browser, parlor);
    const held = provider.hold();
    scriptSizes.push(scriptBytes);
    if (conversationId) await page.goto(`${parlor.url}/c/${conversationId}`).then(() => page.waitForTimeout(2000));
    await page.getByRole("textbox", { name: "Message" }).fill("Tell me everything");
    await page.keyboard.press("Enter");
    await page.waitForURL(/\/c\//);
    return [page, await held];
  }

  async function measureOurs(tokens: string[], conversationId?: string): Promise<Cost> {
    const [page, exchange] = await ask(conversationId);
    const highlighted = (): Promise<void> =>
      page.locator("article").last().locator("pre code span").last().waitFor({ state: "attached" });
    return measure(
      page,
      tokens,
      (piece) => exchange.say(piece),
      () => exchange.finish(),
      tokens === CODE ? highlighted : undefined,
    );
  }

  async function longConversation(round: number): Promise<string> {
    await api.ok("POST", "/import", [chatGptConversation(`long${round}`, `Long${round}`, EARLIER)]);
    const { items } = await api.ok("GET", "/conversations");
    return items.find(({ title }: { title: string }) => title === `Long${round}`).id;
  }

  const rounds: Record<"ours" | "theirs" | "ourCode" | "theirCode" | "late", Cost>[] = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push({
      ourCode: await measureOurs(CODE),
      late: await measureOurs(REPLY, await longConversation(round)),
      ours: await measureOurs(REPLY),
      theirs: await measureStreamdown(browser, REPLY),
      theirCode: await measureStreamdown(browser, CODE),
    });
  const typings = new Map(Object.keys(RHYTHMS).map((rhythm): [string, Typing[]] => [rhythm, []]));
  for (let round = 0; round < ROUNDS; round++)
    for (const [rhythm, pauses] of Object.entries(RHYTHMS))
      typings.get(rhythm)?.push(await typeDuring(...(await ask()), REPLY, pauses));
  await Promise.all([browser.close(), parlor.server.stop(), provider.stop()]);

  type Side = keyof (typeof rounds)[number];
  const of = (side: Side, figure: keyof Cost = "totalMs"): number => median(rounds.map((round) => round[side][figure]));
  const span = (side: Side): string => `${rounded(of(side, "startMs"))} to ${rounded(of(side, "endMs"))} ms`;
  const compare = (what: string, side: Side, baseline: Side, limit: number): void =>
    judge(what, of(side) / of(baseline), limit, `${rounded(of(side))} against ${rounded(of(baseline))} ms`);
  compare("browser CPU for 20,000 tokens, as a ratio to streamdown", "ours", "theirs", 0.4);
  compare("browser CPU for 1,000 lines of code, as a ratio to streamdown", "ourCode", "theirCode", 0.35);
  compare("browser CPU after 2,000 messages, as a ratio to an empty chat", "late", "ours", 1.2);
  judge(
    "an update near the end, as a ratio to one near the start",
    of("ours", "endMs") / of("ours", "startMs"),
    1.3,
    `${span("ours")}, streamdown ${span("theirs")}`,
  );
  for (const [rhythm, typed] of typings) {
    const each = typed.map(({ delays }) => percentile95(delays));
    const usual = median(typed.flatMap(({ delays }) => delays));
    const paints = median(typed.map(({ paintsPerSecond }) => paintsPerSecond));
    judge(
      `${rhythm} keys to paint on a CPU slowed four times, p95 in ms`,
      median(each),
      50,
      `rounds ${each.map(rounded).join(", ")}; median key ${rounded(usual)}; the reply changed in ${rounded(paints)} frames a second`,
    );
  }
  judge(
    "gzipped JavaScript before one can type, in kB",
    median(scriptSizes) / 1000,
    250,
    `${median(scriptSizes)} bytes, inline scripts included`,
  );
}
