import { once } from "node:events";
import { request } from "node:http";
import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { CAPPED, heldBy } from "@/testing/checks/held-by";
import { useParlor } from "@/testing/harness/use-parlor";

const BLOCK = "word ".repeat(2000);
const [RUBBISH] = fc.sample(fc.uint8Array({ minLength: 50_000, maxLength: 50_000 }), 1);

/** Writes as fast as Parlor reads, until it hangs up. */
const forEver = (write) => async (exchange) => {
  const closed = once(exchange.response, "close");
  for (let index = 0; !exchange.closed; index++) {
    write(exchange, index);
    if (exchange.response.writableNeedDrain) await Promise.race([once(exchange.response, "drain"), closed]);
  }
};
const tooLong = { type: "done", finishReason: "length", warnings: [{ code: "REPLY_TOO_LONG" }] };
const failure = (message) => ({ type: "error", message: expect.stringMatching(message) });

/** A server that must still answer, in little memory, after each test. */
function useSurvivor(settings) {
  const app = useParlor(() => ({ ...CAPPED, ...settings }));
  afterEach(async () => {
    expect((await app.api.ok("POST", "/generate", { prompt: "Still there?" })).content).toBe("You said: Still there?");
    expect((await heldBy(app.parlor.server)).megabytes).toBeLessThan(150);
  });
  return app;
}

const hangsUpOn = (app, cases) =>
  test.each(cases)("a provider that %s is hung up on, and what it said is kept", async (_how, script, ending) => {
    const conversationId = await app.api.newConversation("Faulty");
    const held = app.provider.hold();
    const reader = await app.api.stream({ conversationId, prompt: "Go" });
    const exchange = (await held).say("Start ");
    await reader.until(({ text }) => text);
    void script(exchange);
    expect((await reader.ended).last).toMatchObject(ending);
    expect((await app.api.messages(conversationId))[1].content.slice(0, 6)).toBe("Start ");
    await expect.poll(() => exchange.closed).toBe(true);
  });

// Only these have so short a limit: on a busy machine any test can leave the provider silent for that long.
describe("with 2 s of silence allowed", () =>
  hangsUpOn(useSurvivor({ PARLOR_SILENCE_TIMEOUT: "2" }), [
    ["stalls", () => undefined, failure(/silent for 2 s/)],
    ["sends only comments", forEver(({ response }) => response.write(`: ${BLOCK}\n\n`)), failure(/silent for 2 s/)],
  ]));

describe("with the default limits", () => {
  const app = useSurvivor();

  hangsUpOn(app, [
    ["resets", ({ response }) => response.socket.resetAndDestroy(), failure(/./)],
    ["sends rubbish", ({ response }) => response.end(RUBBISH), failure(/./)],
    ["never ends a line", forEver(({ response }) => response.write(BLOCK)), failure(/over 32 MB/)],
    ["never ends its text", forEver((exchange) => exchange.say(BLOCK)), tooLong],
    ["never ends its reasoning", forEver((exchange) => exchange.delta({ reasoning: BLOCK })), tooLong],
    [
      "never ends a tool's arguments",
      forEver((exchange) => exchange.callTool(0, "a", "calculator", BLOCK)),
      failure(/over 48 MB/),
    ],
    [
      "never stops calling tools",
      forEver((exchange, index) => exchange.callTool(index, `c${index}`, "a".repeat(500), "")),
      failure(/over 48 MB/),
    ],
  ]);

  test("fifty readers that never read hold up nothing, and are not each given a copy of the reply", async () => {
    const held = app.provider.hold();
    const reader = await app.api.stream({ prompt: "Go" });
    const exchange = (await held).say("Start ");
    const url = `${app.api.url}/api/v1/runs/${await reader.runId()}/events`;
    const idle = Array.from({ length: 50 }, () =>
      request(url, { headers: { authorization: `Bearer ${app.api.key}` } }).end(),
    );
    await Promise.all(idle.map((each) => once(each, "response")));
    const before = await heldBy(app.parlor.server);
    (await exchange.drip(Array(190).fill("语".repeat(10_000)), 5)).finish();
    expect((await reader.outcome()).content).toHaveLength(1_900_006);
    // A copy for each would be 285 MB.
    expect((await heldBy(app.parlor.server)).megabytes - before.megabytes).toBeLessThan(60);
    for (const each of idle) each.on("error", () => undefined).destroy();
  });
});
