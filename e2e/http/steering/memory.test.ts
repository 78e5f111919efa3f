import { beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { jobsDone } from "@/testing/harness/jobs-done";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const say = (conversationId, prompt, api = app.api) => api.ok("POST", "/generate", { conversationId, prompt });
const sent = () => provider.requests.at(-1).transcript;
const start = async (persona) =>
  (await app.api.ok("POST", "/conversations", { title: "Long", settings: { persona } })).id;
const summaryOf = async (id) => (await app.api.call("GET", `/conversations/${id}/summary`)).body;

// This model keeps only what it was given, so a number survives only if each summary is fed the one before.
const keepNumbers = (exchange) =>
  exchange.say(`Numbers: ${[...new Set(exchange.transcript[0].match(/ORD-\d+/g))].join()}`).finish();

beforeAll(() => app.api.ok("POST", "/personas", { name: "Short", window: { messages: 4 } }));
beforeEach(() => {
  provider.fallback = (exchange) => exchange.say("Noted.").finish();
  provider.onSummary = keepNumbers;
});

test("an order number from the first turn still reaches the model after 200 turns and a restart", async () => {
  const id = await start("Support");
  await say(id, "My order is ORD-48213.");
  for (let turn = 2; turn <= 200; turn++) await say(id, `Turn ${turn}`);
  await app.parlor.server.stop();
  await app.parlor.start();
  await expect.poll(async () => (await summaryOf(id)).messages).toBeGreaterThan(0);
  await say(id, "What was my order?");
  expect([sent().length, sent()[0], sent()[1]]).toEqual([20, expect.stringContaining("ORD-48213"), "user: Turn 192"]);
  expect(await app.api.messages(id)).toHaveLength(402);
});

test("a summary is ready before a message falls out, belongs to its branch, and an edit is built on", async () => {
  const id = await start("Short");
  await say(id, "ORD-1");
  await say(id, "ORD-2");
  await expect.poll(() => summaryOf(id)).toMatchObject({ text: "Numbers: ORD-1", messages: 2, edited: false });
  await app.api.ok("PUT", `/conversations/${id}/summary`, { text: "It was ORD-7." });
  expect((await say(id, "Three")).warnings).toEqual([]);
  expect(sent()).toEqual([
    expect.stringMatching(/^system: .*\nIt was ORD-7\.$/),
    "user: ORD-2",
    "assistant: Noted.",
    "user: Three",
  ]);
  await expect.poll(async () => (await summaryOf(id)).text).toBe("Numbers: ORD-7,ORD-2");

  const messages = await app.api.messages(id);
  const fork = await app.api.ok("POST", `/conversations/${id}/messages/${messages[5].id}/fork`);
  expect((await summaryOf(fork.id)).text).toBe("Numbers: ORD-7,ORD-2");
  const { runId } = await app.api.ok("POST", `/conversations/${id}/messages/${messages[0].id}/edit`, {
    content: "Afresh",
  });
  await (
    await app.api.follow(runId)
  ).ended;
  expect([sent(), (await summaryOf(id)).code]).toEqual([["user: Afresh"], "NOT_FOUND"]);
});

test.each([
  ["hangs", () => undefined],
  ["is cut off", (exchange) => exchange.say("The user said that the").finish("length")],
  ["fails", (exchange) => exchange.answer(400, { error: "No." })],
])("when summarizing %s, the chat goes on and says what was left out", async (_name, script) => {
  await jobsDone(app.parlor);
  const calls = [];
  provider.onSummary = (exchange) => script(exchange, calls.push(exchange));
  const id = await start("Short");
  for (const prompt of ["One", "Two"]) await say(id, prompt);
  await expect.poll(() => calls.length).toBeGreaterThan(0);
  expect((await say(id, "Three")).warnings).toEqual([
    { code: "HISTORY_TRIMMED", message: "The oldest 2 messages were left out to fit the persona's window." },
  ]);
  await app.api.ok("DELETE", `/conversations/${id}?permanent=true`);
});

test("a summary that keeps failing is tried ever more rarely, but at once with another model", async () => {
  await jobsDone(app.parlor);
  const id = await start("Short");
  const triedAfter = new Set();
  let turn = 0;
  let isBroken = true;
  provider.onSummary = (exchange) => {
    triedAfter.add(turn);
    return isBroken ? exchange.answer(200, "Not a reply") : keepNumbers(exchange);
  };
  async function takeTurns(count, model) {
    for (let taken = 0; taken < count; taken++) {
      await app.api.ok("POST", "/generate", { conversationId: id, model, prompt: `ORD-${++turn}` });
      await jobsDone(app.parlor);
    }
  }

  await takeTurns(4, "openai/alpha");
  isBroken = false;
  await takeTurns(2, "openai/alpha");
  expect([...triedAfter]).toEqual([2, 4]);
  await takeTurns(1, "openai/beta");
  expect((await summaryOf(id)).text).toBe("Numbers: ORD-1,ORD-2,ORD-3,ORD-4,ORD-5,ORD-6");
});

test("a prompt that the provider finds too long is trimmed and sent again, until only the newest message is left", async () => {
  await app.isolate();
  const tooLong = (exchange) => exchange.answer(400, { error: { message: "The prompt is too long." } });
  const messages = Array.from({ length: 9 }, (_, index) => ({
    role: index % 2 ? "assistant" : "user",
    content: "word ".repeat(50),
  }));
  provider.next(tooLong);
  expect((await app.api.ok("POST", "/generate", { messages })).warnings).toMatchObject([{ code: "HISTORY_TRIMMED" }]);
  provider.next(tooLong, tooLong, tooLong);
  expect((await app.api.call("POST", "/generate", { messages })).body.code).toBe("TOKEN_LIMIT_EXCEEDED");
  expect(provider.requests.map(({ transcript }) => transcript.length)).toEqual([9, 3, 9, 3, 1]);
});

test("a chat goes on with a provider whose window is far smaller than it was thought to be", async () => {
  await app.isolate();
  let refusals = 0;
  provider.fallback = (exchange) =>
    exchange.transcript.join().length > 7000 && ++refusals
      ? exchange.answer(400, { error: { message: "This model's maximum context length is 2048 tokens." } })
      : exchange.say("Noted.").finish();
  const id = await start();
  for (let turn = 0; turn < 20; turn++) await say(id, "word ".repeat(300));
  expect(refusals).toBe(1);
});

test("facts are sent as they are saved, edited and deleted", async () => {
  const id = await start();
  const fact = await app.api.ok("POST", "/facts", { text: "I eat fish." });
  await app.api.ok("PATCH", `/facts/${fact.id}`, { text: "I am vegetarian." });
  await say(id, "Dinner?");
  expect(sent()[0]).toBe("system: The user has asked you to remember:\n- I am vegetarian.");
  await app.api.ok("DELETE", `/facts/${fact.id}`);
  await say(id, "Lunch?");
  expect(sent()[0]).toBe("user: Dinner?");
});

test.each([
  [
    "My greyhound is called Biscuit and hates thunderstorms.",
    "What should I do for my greyhound in a thunderstorm?",
    "en",
  ],
  ["我的护照明年三月过期。", "我的护照什么时候过期？", "zh"],
])("%j is recalled only once that is switched on, and only for its owner", async (told, question, name) => {
  onTestFinished(() => app.api.ok("PATCH", "/preferences", { recall: false }));
  const earlier = await start();
  await say(earlier, told);
  const recalls = async (api = app.api) => (
    await say(await api.newConversation("Ask"), question, api),
    sent()[0].includes(told)
  );
  const member = await addMember(app.parlor, `${name}@example.com`);
  await app.api.ok("PATCH", "/preferences", { recall: false });
  const before = await recalls();
  for (const api of [app.api, member]) await api.ok("PATCH", "/preferences", { recall: true });
  expect([before, await recalls(), await recalls(member)]).toEqual([false, true, false]);
  await app.api.ok("DELETE", `/conversations/${earlier}`);
  expect(await recalls()).toBe(false);
});
