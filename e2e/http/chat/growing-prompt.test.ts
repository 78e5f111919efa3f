import { eq } from "drizzle-orm";
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { countTokens, PrefixCache, promptOf } from "@/testing/fakes/prefix-cache";
import { prose } from "@/testing/fixtures/prose";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { inDatabase } from "@/testing/harness/in-database";
import { jobsDone } from "@/testing/harness/jobs-done";
import { useParlor } from "@/testing/harness/use-parlor";

const WINDOW = 4096;

const app = useParlor();
const { provider } = app;
const say = (conversationId, prompt, input?) => app.api.ok("POST", "/generate", { conversationId, prompt, ...input });
const requestOf = async ({ runId }) => (await app.api.ok("GET", `/runs/${runId}`)).requests.at(-1);
const summaryOf = async (id) => (await app.api.call("GET", `/conversations/${id}/summary`)).body;
const lastPrompt = () => promptOf(provider.requests.at(-1).body);
const finish = (exchange, usage) =>
  exchange.write({ choices: [{ index: 0, delta: {}, finish_reason: "stop" }], usage }).response.end();

let summaries;
// This model keeps only what it was given, so a number survives only if each summary is fed the one before.
const numbersIn = (exchange) => `Numbers: ${[...new Set(promptOf(exchange.body).match(/ORD-\d+/g))].join()}`;

beforeAll(async () => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha", "openai/dense"], contextSize: WINDOW });
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/beta"], contextSize: 100_000 });
});
beforeEach(async () => {
  await jobsDone(app.parlor);
  summaries = [];
  provider.fallback = (exchange) => exchange.say(prose(provider.requests.length, 300)).finish();
  provider.onSummary = (exchange) => {
    summaries.push(exchange);
    exchange.say(numbersIn(exchange)).finish();
  };
});

test("over 200 turns each request extends the one before except at a few cuts, and the first turn's fact stays", async () => {
  const cache = new PrefixCache();
  const prompts = [];
  const answer = (textOf) => (exchange) => {
    prompts.push(promptOf(exchange.body));
    finish(exchange.say(textOf(exchange)), cache.read(prompts.at(-1)));
  };
  provider.fallback = answer(() => prose(prompts.length, 150));
  provider.onSummary = answer(numbersIn);
  const id = await app.api.newConversation("Long");
  const breaks = [];
  for (let turn = 1; turn <= 200; turn++) {
    const reply = await say(id, turn === 1 ? "My order is ORD-48213." : prose(turn, 60), { tools: ["calculator"] });
    expect([reply.warnings, lastPrompt().includes("ORD-48213")]).toEqual([[], true]);
    const { reuse, window } = await requestOf(reply);
    if (reuse.brokenBy) breaks.push(reuse.brokenBy);
    if (window.system + window.tools + window.history > WINDOW / 2) await jobsDone(app.parlor);
  }

  const restarts = prompts.filter((prompt, index) => {
    // A summary's request has one more message after the reply, which the next turn does not keep.
    const before = (prompts[index - 1] ?? "").replace(/\n.*Write a summary.*$/, "");
    return !prompt.startsWith(before);
  });
  expect(breaks).toEqual(["first", ...restarts.map(() => "cut")]);
  expect(restarts.length).toBeGreaterThan(4);
  expect(restarts.filter((prompt) => prompt.includes("Write a summary") || countTokens(prompt) > WINDOW / 2)).toEqual(
    [],
  );
  const messages = (await app.api.messages(id)).map(({ role, content }) => ({ role, content }));
  expect(cache.tokensRead / countTokens(promptOf({ model: "", messages }))).toBeLessThan(2.5);
});

describe("a cut", () => {
  async function fullChat() {
    provider.onSummary = (exchange) => exchange.answer(400, { error: "No." });
    const id = await app.api.newConversation("Full");
    onTestFinished(() => app.api.ok("DELETE", `/conversations/${id}?permanent=true`));
    const messages = Array.from({ length: 41 }, (_, n) => ({
      role: n % 2 ? "assistant" : "user",
      content: prose(n, 400),
    }));
    const { window } = await requestOf(await say(id, undefined, { messages }));
    return { id, messages, leftOut: window.messagesLeftOut };
  }

  test("goes to half of the window, holds after a restart, and is released by a larger model", async () => {
    const { id, leftOut } = await fullChat();
    expect(countTokens(lastPrompt())).toBeLessThan(WINDOW / 2);
    await app.parlor.server.stop("SIGTERM");
    await app.parlor.start();
    expect(await requestOf(await say(id, "And?"))).toMatchObject({
      window: { messagesLeftOut: leftOut },
      reuse: { brokenBy: null },
    });
    expect(await requestOf(await say(id, "And?", { model: "openai/beta" }))).toMatchObject({
      window: { messagesLeftOut: 0 },
      reuse: { brokenBy: "model", sharedTokens: 0 },
    });
  });

  test("holds for a caller that sends its whole history each time", async () => {
    const messages = [];
    const starts = new Set();
    for (let turn = 0; turn < 40; turn++) {
      messages.push({ role: "user", content: `${turn} ${prose(turn, 300)}` });
      messages.push({ role: "assistant", content: (await app.api.ok("POST", "/generate", { messages })).content });
      starts.add(provider.requests.at(-1).transcript[0]);
    }
    expect(starts.size).toBeGreaterThan(1);
    expect(starts.size).toBeLessThan(6);
  });

  test("is not brought forward by the summary that a smaller model needed", async () => {
    await app.api.ok("PATCH", "/models/settings", { models: ["openai/middling"], contextSize: 16_384 });
    const id = await app.api.newConversation("Detour");
    for (let turn = 0; turn < 17; turn++) await say(id, prose(turn, 1400), { model: "openai/middling" });
    await say(id, "And?", { model: "openai/alpha" });
    await jobsDone(app.parlor);
    const { window } = await requestOf(await say(id, "And?", { model: "openai/middling" }));
    expect(window.messagesLeftOut).toBe(0);
  });

  test("within a persona's window of tokens holds for the summaries too", async () => {
    const persona = await app.api.ok("POST", "/personas", { name: "Narrow", window: { tokens: 2000 } });
    const { id } = await app.api.ok("POST", "/conversations", { title: "Narrow", settings: { persona: persona.id } });
    for (let turn = 0; turn < 15; turn++) {
      await say(id, prose(turn, 1200), { model: "openai/beta" });
      await jobsDone(app.parlor);
    }
    expect(summaries.length).toBeGreaterThan(2);
    expect(Math.max(...summaries.map(({ body }) => countTokens(promptOf(body))))).toBeLessThan(2500);
  });
});

describe("a file that the cut has passed", () => {
  const KEY = "The spare key is under the blue pot.";

  test("stays whole at the start of the prompt, where it is read once for each cut", async () => {
    const cache = new PrefixCache();
    const answer = (text) => (exchange) => finish(exchange.say(text), cache.read(promptOf(exchange.body)));
    provider.fallback = answer(prose(1, 150));
    provider.onSummary = answer("So far.");
    const text = `${prose(1, 3000)}\n\n${KEY}`;
    const id = await app.api.newConversation("Shed");
    await say(id, "Read this.", { fileIds: [(await app.api.addFile("shed.txt", text)).id] });
    for (let turn = 0; turn < 70; turn++) {
      const { warnings } = await say(id, prose(turn, 100));
      expect([warnings, provider.requests.at(-1).transcript.slice(0, 2).join()]).toEqual([
        [],
        expect.stringContaining(KEY),
      ]);
      await jobsDone(app.parlor);
    }
    const messages = (await app.api.messages(id)).map(({ role, content }) => ({ role, content }));
    expect(cache.tokensRead / countTokens(text + promptOf({ model: "", messages }))).toBeLessThan(2.5);
  });

  test("becomes excerpts if it is long, as long as a message of the branch attaches it", async () => {
    const file = await app.api.addFile("long-shed.txt", `${prose(1, 6000)}\n\n${KEY}`);
    const id = await app.api.newConversation("Long shed");
    await say(id, "Read this.", { fileIds: [file.id] });
    for (let turn = 0; turn < 52; turn++) {
      await say(id, "Where is the spare key?");
      expect(lastPrompt()).toContain(KEY);
    }
    expect(lastPrompt()).toContain("<passage");
    const [first] = await app.api.messages(id);
    await inDatabase(app.parlor, ({ query, tables: { messages } }) =>
      query.update(messages).set({ parts: [] }).where(eq(messages.id, first.id)),
    );
    await say(id, "Where is the spare key?");
    expect(lastPrompt()).not.toContain(KEY);
  });
});

test("what changes from turn to turn goes with the newest message, and the record says what broke the reuse", async () => {
  await app.isolate();
  await say(await app.api.newConversation("Earlier"), "My greyhound is called Biscuit and hates thunderstorms.");
  const savedInstructions = [{ keywords: ["greyhound"], text: "Be gentle." }];
  await app.api.ok("PATCH", "/preferences", { recall: true, savedInstructions });
  const advisors = [{ name: "context", params: { time: true } }];
  const persona = await app.api.ok("POST", "/personas", { name: "Clock", system: "It is {time}.", advisors });
  const { id } = await app.api.ok("POST", "/conversations", { title: "Dog", settings: { persona: persona.id } });

  await say(id, "What should I do for my greyhound in a thunderstorm?");
  const [system, question] = provider.requests.at(-1).transcript;
  expect(system).not.toMatch(/\d\d:\d\d|Biscuit|gentle/);
  expect(question).toMatch(/^user: What should I do[^]*\[It is \d\d:\d\d\.\][^]*Biscuit[^]*Be gentle\./);
  const brokenBy = async (input?) => (await requestOf(await say(id, "And?", input))).reuse.brokenBy;
  expect(await brokenBy()).toBe("last-turn");
  await app.api.ok("POST", "/facts", { text: "I keep bees." });
  expect([await brokenBy(), await brokenBy({ tools: ["calculator"] })]).toEqual(["system", "tools"]);
});

test("a model that counts twice the estimate is never sent more than its window, in this chat or the next", async () => {
  const counts = [];
  const count = (exchange, text) => {
    counts.push(Math.ceil(promptOf(exchange.body).length / 1.75));
    finish(exchange.say(text), { prompt_tokens: counts.at(-1), completion_tokens: 1 });
  };
  provider.fallback = provider.onSummary = (exchange) => count(exchange, "Noted.");
  const id = await app.api.newConversation("Dense");
  for (let turn = 0; turn < 14; turn++) await say(id, prose(turn, 1000), { model: "openai/dense" });
  await jobsDone(app.parlor);
  const messages = Array.from({ length: 9 }, (_, n) => ({
    role: n % 2 ? "assistant" : "user",
    content: prose(n, 1000),
  }));
  const { window } = await requestOf(await app.api.ok("POST", "/generate", { model: "openai/dense", messages }));
  expect(window.tokenScale).toBeCloseTo(2, 0);
  expect(Math.max(...counts)).toBeLessThan(WINDOW);
});

test("one person's list of numbers does not narrow the window for others", async () => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/shared"], contextSize: 16_384 });
  provider.next((exchange) => finish(exchange.say("Noted."), { prompt_tokens: 5000, completion_tokens: 1 }));
  await say(undefined, "1,2,3,4,5,".repeat(500), { model: "openai/shared" });
  expect(
    (await requestOf(await say(undefined, "Hello", { model: "openai/shared" }))).window.tokenScale,
  ).toBeUndefined();
});

test("a reply too long for a summary to follow it has the whole chat read from a transcript", async () => {
  const id = await app.api.newConversation("Chapter");
  for (const prompt of ["ORD-1", prose(1, 3500), prose(2, 3500)]) await say(id, prompt);
  provider.next((exchange) => exchange.say(prose(3, 6000)).finish());
  await say(id, "Write the whole chapter.");
  await jobsDone(app.parlor);
  const { text, skipped } = await summaryOf(id);
  expect([text, skipped]).toEqual(["Numbers: ORD-1", undefined]);
});

test("Ollama's window is remembered while the model is not loaded", async () => {
  let loaded;
  provider.answers["/api/show"] = () => ({ model_info: { "llama.context_length": 131_072 } });
  provider.answers["/api/ps"] = () => ({ models: loaded ? [{ name: "alpha:latest", context_length: loaded }] : [] });
  provider.answers["/api/generate"] = () => ({ done: true, loads: (loaded = 65_536) });
  await app.api.ok("PUT", "/providers/ollama", { preset: "ollama", baseUrl: provider.url });
  onTestFinished(() => app.api.ok("DELETE", "/providers/ollama"));
  const id = await app.api.newConversation("Idle");
  for (const prompt of ["Hello", prose(1, 70_000)]) await say(id, prompt, { model: "ollama/alpha" });
  loaded = undefined;
  expect((await requestOf(await say(id, "And?"))).window).toMatchObject({ contextSize: 65_536, messagesLeftOut: 0 });
  const { items } = await app.api.ok("GET", "/models");
  expect(items.find((model) => model.id === "ollama/alpha").contextSize).toBe(65_536);
});

test("a file that the provider finds too long is sent again as excerpts", async () => {
  const file = await app.api.addFile("long.txt", `${prose(1, 9000)}\n\nThe spare key is under the blue pot.`);
  provider.next((exchange) => exchange.answer(400, { error: "the input length exceeds the context length" }));
  const { warnings } = await say(await app.api.newConversation("Key"), "Where is the spare key?", {
    fileIds: [file.id],
  });
  expect(warnings).toMatchObject([{ code: "FILE_EXCERPTED" }]);
  expect(lastPrompt()).toContain("blue pot");
  expect(lastPrompt().length).toBeLessThan(promptOf(provider.requests.at(-2).body).length * 0.7);
});

test("if the model calls a tool instead of summarizing, the summary is written from a transcript", async () => {
  provider.onSummary = (exchange) =>
    exchange.body.tools
      ? exchange.callTool(0, "a", "calculator", "{}").finish("tool_calls")
      : exchange.say(numbersIn(exchange)).finish();
  const id = await app.api.newConversation("Tools");
  for (const prompt of ["ORD-5", prose(1, 4500), prose(2, 4000)]) await say(id, prompt, { tools: ["calculator"] });
  await jobsDone(app.parlor);
  expect((await summaryOf(id)).text).toBe("Numbers: ORD-5");
});

test("a model that repeats itself in a summary is stopped, and what it had said is kept", async () => {
  const again = "The user then named the harbour and the lantern, which the neighbour had borrowed. ";
  provider.onSummary = (exchange) => {
    summaries.push(exchange);
    for (const text of ["The order is ORD-5. ", ...Array(6).fill(again)]) exchange.say(text);
  };
  const id = await app.api.newConversation("Loop");
  for (const prompt of ["ORD-5", prose(1, 4500), prose(2, 4000)]) await say(id, prompt);
  await jobsDone(app.parlor);
  expect([(await summaryOf(id)).text, summaries.length]).toEqual([`The order is ORD-5. ${again.trim()}`, 1]);
});

describe("a long imported chat", () => {
  async function imported(name) {
    const texts = Array.from({ length: 400 }, (_, n) => `${n % 100 === 0 ? `ORD-${n} ` : ""}${prose(n, 300)}`);
    await app.api.ok("POST", "/import", JSON.stringify([chatGptConversation(name, name, texts)]));
    const { id } = (await app.api.ok("GET", "/conversations")).items.find(({ title }) => title === name);
    await say(id, "ORD-999", { model: "openai/alpha" });
    await jobsDone(app.parlor);
    return { id, path: `/conversations/${id}/summary/backlog` };
  }

  test("starts a few summary calls, and the rest only when they are asked for, at about the stated cost", async () => {
    await app.api.ok("PUT", "/prices", { items: [{ model: "openai/alpha", input: 1, output: 2 }] });
    const { id, path } = await imported("Asked");
    const { skipped } = await summaryOf(id);
    expect((await say(id, "And?")).warnings[0].message).toContain(`${skipped.to} older messages`);
    await jobsDone(app.parlor);
    expect(summaries.length).toBeLessThanOrEqual(3);

    const offer = await app.api.ok("GET", path);
    expect(offer).toMatchObject({ status: "idle", messages: skipped.to, model: "openai/alpha" });
    expect(offer.estimatedCostUsd).toBeGreaterThan(offer.estimatedTokens / 1e6);
    summaries = [];
    await app.api.ok("POST", path);
    await jobsDone(app.parlor);
    expect(summaries).toHaveLength(offer.calls);
    expect(await summaryOf(id)).toMatchObject({ text: "Numbers: ORD-0,ORD-100,ORD-200,ORD-300" });
    expect((await say(id, "And?")).warnings).toEqual([]);
    expect([(await app.api.ok("GET", path)).messages, (await app.api.call("POST", path)).status]).toEqual([0, 409]);
  });

  test("has nothing left to offer once a larger model has summarized all of it", async () => {
    await app.api.ok("PATCH", "/models/settings", { models: ["openai/roomy"], contextSize: 60_000 });
    const { id, path } = await imported("Roomy");
    await say(id, "And?", { model: "openai/roomy" });
    await say(id, prose(1, 50_000));
    await jobsDone(app.parlor);
    expect([(await summaryOf(id)).text, (await app.api.ok("GET", path)).messages]).toEqual([
      expect.stringContaining("ORD-0"),
      0,
    ]);
  });

  test("shows its progress, and can be stopped and taken up again", async () => {
    const { path } = await imported("Stopped");
    const { messages } = await app.api.ok("GET", path);
    let calls = 0;
    const held = Promise.withResolvers();
    provider.onSummary = (exchange) => (++calls === 4 ? held.resolve(exchange) : exchange.say("So far.").finish());
    await app.api.ok("POST", path);
    const exchange = await held.promise;
    const running = await app.api.ok("GET", path);
    expect([running.status, running.progress > 0, running.messages < messages]).toEqual(["running", true, true]);
    await app.api.ok("DELETE", path);
    exchange.say("So far.").finish();
    await expect.poll(async () => (await app.api.ok("GET", path)).status).toBe("idle");
    await app.api.ok("POST", path);
    await expect.poll(async () => (await app.api.ok("GET", path)).messages).toBe(0);
  });
});
