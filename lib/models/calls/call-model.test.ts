import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { readSettings } from "@/lib/base/config/read-settings";
import { settingsSlot } from "@/lib/base/config/settings";
import { toolCallsOf, visibleText } from "@/lib/base/message/parts";
import { KEY, useModelLayer } from "@/testing/harness/model-call";

const { provider, call } = useModelLayer();
const CHAT = "chat-completions";

afterEach(() => void vi.useRealTimers());

/** Holds the timers that are set from now on, so that a time-out comes only when the test moves the clock. */
const stopClock = () => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });

/** Starts a call, and waits until the provider has it. */
async function begin(protocol, signal?) {
  const held = provider.hold();
  const parts = [];
  const called = call(protocol, {}, signal, parts);
  // Not `expect.poll`, which would move a stopped clock.
  async function received(text) {
    while (visibleText(parts) !== text) await sleep(10);
  }
  return { exchange: await held, called, received, parts };
}

test("an overloaded provider is asked again, and no sooner than its Retry-After", async () => {
  const times = [];
  provider.next(
    (exchange) => times.push(Date.now()) && exchange.answer(429, { error: "slow down" }, { "retry-after": "1" }),
    (exchange) => times.push(Date.now()) && exchange.say("Now.").finish(),
  );
  expect(visibleText((await call(CHAT)).parts)).toBe("Now.");
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
});

test.each([
  ["a bad key", 401, {}, "GENERATION_FAILED"],
  ["a Retry-After of an hour", 429, { "retry-after": "3600" }, "MODEL_UNAVAILABLE"],
  ["a redirect", 307, { location: "/elsewhere" }, "GENERATION_FAILED"],
])("%s is not tried again", async (_name, status, headers, code) => {
  provider.next((exchange) => exchange.answer(status, { error: "no" }, headers));
  expect((await call(CHAT)).error.code).toBe(code);
  expect(provider.requests).toHaveLength(1);
});

test.each([CHAT, "ollama"])(
  "a %s stream that breaks after the first token keeps it and is not tried again",
  async (protocol) => {
    const { exchange, called, received } = await begin(protocol);
    exchange.say("Half");
    await received("Half");
    exchange.drop();
    const { parts, error } = await called;
    expect([visibleText(parts), error.details.cause, provider.requests.length]).toEqual(["Half", "cut-off", 1]);
  },
);

test.each([
  ["no first token", { PARLOR_FIRST_TOKEN_TIMEOUT: "0.2" }, []],
  ["silent for", { PARLOR_SILENCE_TIMEOUT: "0.2" }, ["Well"]],
])("a model times out with %s, and its connection is closed", async (reason, variables, pieces) => {
  settingsSlot.set(readSettings(variables));
  stopClock();
  const { exchange, called, received } = await begin(CHAT);
  exchange.say(...pieces);
  await received(pieces.join(""));
  vi.advanceTimersByTime(200);
  vi.useRealTimers();
  const { error } = await called;
  expect(error).toMatchObject({ code: "MODEL_TIMEOUT", message: expect.stringContaining(reason) });
  await expect.poll(() => exchange.closed).toBe(true);
});

test("a model that is loading may take longer for its first token than it may pause later", async () => {
  settingsSlot.set(readSettings({ PARLOR_SILENCE_TIMEOUT: "0.2" }));
  stopClock();
  const { exchange, called } = await begin("ollama");
  vi.advanceTimersByTime(600);
  exchange.say("Loaded.").finish();
  expect(visibleText((await called).parts)).toBe("Loaded.");
});

test.each([
  ["anthropic", 'data: {"type":"ping"}\n\n'],
  [CHAT, ": PROCESSING\n\n"],
])("pings keep a call to %s open while the model thinks unseen, but not for ever", async (protocol, ping) => {
  settingsSlot.set(readSettings({ PARLOR_FIRST_TOKEN_TIMEOUT: "0.4" }));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  const { exchange, called } = await begin(protocol);
  let error;
  void called.then((outcome) => (error = outcome.error));
  let pings = 0;
  for (; !error && pings < 100; pings++) {
    exchange.response.write(ping);
    await sleep(5);
    vi.advanceTimersByTime(50);
  }
  expect(error?.code).toBe("MODEL_TIMEOUT");
  // Without the pings, it would have ended after eight.
  expect(pings).toBeGreaterThan(40);
});

test("a model may pause for longer in its reasoning than in its answer", async () => {
  settingsSlot.set(readSettings({ PARLOR_SILENCE_TIMEOUT: "0.2" }));
  stopClock();
  const { exchange, called, parts } = await begin(CHAT);
  exchange.delta({ reasoning_content: "Hm." });
  while (parts.length === 0) await sleep(10);
  vi.advanceTimersByTime(600);
  exchange.say("Got it.").finish();
  expect(visibleText((await called).parts)).toBe("Got it.");
});

test("a tool call whose arguments were cut off is reported, never offered", async () => {
  provider.next((exchange) =>
    exchange.callTool(0, "a", "whole", '{"n":1}').callTool(1, "b", "cut", '{"city":"Par').finish("length"),
  );
  const { parts, result } = await call(CHAT);
  expect(toolCallsOf(parts)).toEqual([{ id: "a", name: "whole", arguments: { n: 1 } }]);
  expect(result.malformed).toEqual(["cut"]);
});

test("a key that the provider repeats is hidden", async () => {
  provider.next((exchange) => exchange.answer(400, { error: { message: `Bad header ${KEY} here` } }));
  expect((await call(CHAT)).error.message).toContain("Bad header [hidden] here");
});

test("Ollama is always told the context size, and gets every option", async () => {
  await call("ollama", { options: { maxTokens: 9, stop: ["x"], seed: 4, topK: 3 } });
  expect(provider.requests[0].body.options).toEqual({ num_ctx: 4096, num_predict: 9, stop: ["x"], seed: 4, top_k: 3 });
});

test("OpenAI is asked not to store the chat", async () => {
  provider.next((exchange) => exchange.answer(401, {}));
  await call("responses");
  expect(provider.requests[0]).toMatchObject({
    path: "/v1/responses",
    body: { store: false },
    headers: { authorization: `Bearer ${KEY}` },
  });
});

test("Anthropic's text arrives in order, and stopping closes its connection", async () => {
  const controller = new AbortController();
  const { exchange, called, received } = await begin("anthropic", controller.signal);
  exchange.write({ type: "message_start", message: { id: "m", model: "alpha", usage: { input_tokens: 1 } } });
  exchange.write({ type: "content_block_start", index: 0, content_block: { type: "text", text: "" } });
  for (const text of "abcdefgh") {
    exchange.write({ type: "content_block_delta", index: 0, delta: { type: "text_delta", text } });
    await sleep(30);
  }
  await received("abcdefgh");
  controller.abort("stopped");
  expect(visibleText((await called).parts)).toBe("abcdefgh");
  expect(exchange.headers["x-api-key"]).toBe(KEY);
  await expect.poll(() => exchange.closed).toBe(true);
});

test.each([
  ["ollama", { message: { tool_calls: [{ function: { name: "a", arguments: { a: "a".repeat(1e6) } } }] } }],
  [
    "anthropic",
    { type: "content_block_delta", index: 0, delta: { type: "input_json_delta", partial_json: "a".repeat(1e6) } },
  ],
])("%s cannot fill memory with what is not text", async (protocol, payload) => {
  provider.next((exchange) => Array.from({ length: 60 }, () => exchange.write(payload)));
  expect((await call(protocol)).error.message).toMatch(/over 48 MB/);
});
