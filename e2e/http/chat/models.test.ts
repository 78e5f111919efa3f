import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { StrictProvider } from "@/testing/fakes/strict/strict-provider";
import { prose } from "@/testing/fixtures/prose";
import { jobsDone } from "@/testing/harness/jobs-done";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const generate = (model, input?) => app.api.ok("POST", "/generate", { model, prompt: "Hello", ...input });
const listed = async (api = app.api) => (await api.ok("GET", "/models")).items;
const modelOf = async (id) => (await listed()).find((model) => model.id === id);
const withUsage = (usage) => (exchange) =>
  exchange
    .say("So.")
    .write({ choices: [{ index: 0, delta: {}, finish_reason: "stop" }], usage })
    .response.end();

let count = 0;
/** Adds a provider at the scripted one. Its key is its own, so that no list is cached for it. */
async function serve(preset, list) {
  provider.modelList = JSON.stringify({ data: list });
  const id = `${preset}-${++count}`;
  await app.api.ok("PUT", `/providers/${id}`, { preset, baseUrl: `${provider.url}/v1`, apiKey: id });
  return id;
}

describe("on the providers' strict mocks", () => {
  const mocks = Object.fromEntries(
    ["groq", "openrouter", "anthropic", "google", "responses", "azure", "mistral", "together"].map((preset) => [
      preset,
      new StrictProvider(preset === "responses" ? "openai" : preset),
    ]),
  );
  const add = (preset) => {
    const { baseUrl, key } = mocks[preset];
    return app.api.ok("PUT", `/providers/${preset}`, { preset, baseUrl, apiKey: key });
  };
  const claudeAt = (preset) => `${preset}/${mocks[preset].models.find(({ id }) => /claude/.test(id)).id}`;
  beforeAll(() => Promise.all(Object.values(mocks).map((mock) => mock.start())));
  afterAll(() => Promise.all(Object.values(mocks).map((mock) => mock.stop())));

  test.each(Object.keys(mocks))(
    "%s lists its chat models and no others, each with a window and a price",
    async (preset) => {
      await app.isolate();
      await add(preset);
      const own = (await listed()).filter(({ provider }) => provider === preset);
      expect(own.map(({ name }) => name).sort()).toEqual(mocks[preset].models.map(({ id }) => id).sort());
      expect(own.filter(({ contextSizeAssumed, price }) => contextSizeAssumed || !price)).toEqual([]);
    },
  );

  test.each(["anthropic", "openrouter"])(
    "Claude at %s caches a chat, and what is reused costs less",
    async (preset) => {
      await app.isolate();
      await add(preset);
      const conversationId = await app.api.newConversation("Cached");
      const first = await generate(claudeAt(preset), { conversationId, prompt: prose(1, 40_000) });
      const second = await generate(claudeAt(preset), { conversationId });
      expect(second.usage.cachedInputTokens / second.usage.inputTokens).toBeGreaterThan(0.95);
      expect(second.usage.estimatedCostUsd).toBeLessThan(first.usage.estimatedCostUsd / 5);
      expect(await app.api.ok("GET", `/conversations/${conversationId}/usage`)).toMatchObject({
        requests: 2,
        cachedInputTokens: second.usage.cachedInputTokens,
        costUsd: expect.closeTo(first.usage.estimatedCostUsd + second.usage.estimatedCostUsd, 8),
      });
      // A lone call is never read again, and writing it to the cache would cost a quarter more.
      await generate(claudeAt(preset));
      expect(JSON.stringify(mocks[preset].requests.at(-1).body)).not.toContain("cache_control");
    },
  );

  test.each([
    ["anthropic", "claude-sonnet-5-5"],
    ["responses", "gpt-6-sol"],
    ["azure", "gpt-6-sol"],
    ["google", mocks.google.models[0].id],
  ])("%s shows reasoning with no effort set", async (preset, name) => {
    await app.isolate();
    await add(preset);
    expect(await generate(`${preset}/${name}`)).toMatchObject({ reasoning: "Let me think.", warnings: [] });
  });
});

describe("a provider's default model", () => {
  async function defaultOf(preset, list) {
    await app.isolate({ OPENAI_BASE_URL: undefined });
    await serve(preset, list);
    return (await listed()).find((model) => model.default).name;
  }

  test("is the newest that calls tools at an everyday price", async () => {
    const names = ["gpt-4o-mini", "gpt-5.4-mini", "gpt-6-sol", "gpt-6-astra", "gpt-image-2", "gpt-99"];
    expect(
      await defaultOf(
        "responses",
        names.map((id, created) => ({ id, created })),
      ),
    ).toBe("gpt-6-sol");
    expect((await listed()).slice(2, 5).map(({ name, contextSize }) => [name, contextSize])).toEqual([
      ["gpt-6-sol", 922_000],
      ["gpt-6-astra", 922_000],
      ["gpt-99", 128_000],
    ]);
  });

  test("is never one of speech, even where the list says nothing of kinds", async () => {
    const names = ["canopylabs/orpheus-v1-english", "meta-llama/llama-prompt-guard-2-22m", "openai/gpt-oss-20b"];
    expect(
      await defaultOf(
        "groq",
        names.map((id) => ({ id })),
      ),
    ).toBe("openai/gpt-oss-20b");
  });
});

test("OpenRouter's names, abilities and prices are read, and its own cost counts unless an admin has set a price", async () => {
  await app.isolate();
  const id = await serve("openrouter", [
    {
      id: "acme/seer",
      name: "Acme: Seer",
      context_length: 64_000,
      pricing: { prompt: "0.0000015", completion: "0.000006" },
      architecture: { input_modalities: ["text", "image"], output_modalities: ["text"] },
      supported_parameters: ["tools", "reasoning"],
    },
    { id: "openrouter/auto", pricing: { prompt: "-1", completion: "-1" } },
  ]);
  const model = `${id}/acme/seer`;
  expect(await modelOf(model)).toMatchObject({
    title: "Acme: Seer",
    contextSize: 64_000,
    price: { input: 1.5, output: 6 },
    tools: true,
    reasoning: true,
    inputs: { image: true, audio: false },
  });
  expect((await modelOf(`${id}/openrouter/auto`)).price).toBeNull();
  provider.fallback = withUsage({ prompt_tokens: 1000, completion_tokens: 1000, cost: 0.25 });
  expect((await generate(model)).usage.estimatedCostUsd).toBe(0.25);
  await app.api.ok("PUT", "/prices", { items: [{ model, input: 1, output: 1 }] });
  expect((await generate(model)).usage.estimatedCostUsd).toBe(0.002);
});

test("the most exact of an admin's prices applies, a wildcard too, and cached tokens have their own", async () => {
  await app.isolate();
  const patterns = ["openai/*", "openai/llama*", "openai/llama-70b", "*/qwen*-instruct"];
  const items = patterns.map((model, index) => ({ model, input: index + 1, output: 0, cachedInput: 0 }));
  await app.api.ok("PUT", "/prices", { items });
  provider.fallback = withUsage({ prompt_tokens: 3e6, completion_tokens: 1, prompt_cache_hit_tokens: 2e6 });
  const costs = [];
  for (const name of ["other", "llama-8b", "llama-70b", "qwen3-instruct"])
    costs.push((await generate(`openai/${name}`)).usage.estimatedCostUsd);
  expect(costs).toEqual([1, 2, 3, 4]);
  expect((await app.api.ok("GET", "/usage?by=user")).items).toMatchObject([{ cachedInputTokens: 8e6, costUsd: 10 }]);
});

test("a price for all of a provider leaves known prices alone, and a model can be excepted from a pattern", async () => {
  await app.isolate();
  provider.fallback = withUsage({ prompt_tokens: 1e6, completion_tokens: 0 });
  async function costUnder(pattern, ...others) {
    await app.api.ok("PUT", "/prices", { items: [{ model: pattern, input: 0.1, output: 0.1 }, ...others] });
    return (await generate("openai/gpt-4o")).usage.estimatedCostUsd;
  }
  const exact = { model: "openai/gpt-4o", input: 2.5, output: 10 };
  expect([await costUnder("openai/*"), await costUnder("openai/gpt*"), await costUnder("openai/gpt*", exact)]).toEqual([
    2.5, 0.1, 2.5,
  ]);
});

test("a gateway's closed model has its maker's window, and an open one a guess", async () => {
  await app.isolate();
  const id = await serve("compatible", [{ id: "gpt-4o" }, { id: "openai/gpt-oss-20b" }]);
  const models = (await app.api.ok("GET", "/models")).items.filter((model) => model.provider === id);
  expect(models.map(({ contextSize }) => contextSize)).toEqual([128_000, 8192]);
});

test("a budget in dollars says when a model has no price", async () => {
  await app.isolate();
  await app.api.ok("PATCH", "/workspaces/default", { budget: { usd: 5 } });
  expect((await generate("openai/alpha")).warnings).toMatchObject([{ code: "BUDGET_UNPRICED" }]);
  expect((await generate("openai/gpt-4o")).warnings).toEqual([]);
});

test("an admin hides, renames and corrects models, and can take that back", async () => {
  await app.isolate();
  const id = await serve("compatible", [{ id: "first" }, { id: "second", max_model_len: 2048 }]);
  const first = `${id}/first`;
  const second = `${id}/second`;
  const change = (model, changes) => app.api.ok("PATCH", "/models/settings", { models: [model], ...changes });
  await change(first, { hidden: true });
  await change(second, { title: "Second Best", contextSize: 9000, maxOutput: 50, tools: false });
  const member = await addMember(app.parlor, "member@example.com");
  expect((await listed(member)).filter(({ provider }) => provider === id)).toMatchObject([
    { id: second, name: "second", title: "Second Best", contextSize: 9000, tools: false },
  ]);
  expect((await generate(first)).status).toBe("complete");
  await generate(second, { maxTokens: 500 });
  expect(provider.requests.at(-1).body.max_tokens).toBe(50);
  const managed = (await app.api.ok("GET", "/models/settings")).items;
  expect(managed.find((model) => model.id === first).corrections).toEqual({ hidden: true });
  await change(second, { contextSize: null });
  expect(await modelOf(second)).toMatchObject({ title: "Second Best", contextSize: 2048 });
});

describe("the installation's models", () => {
  beforeEach(() => jobsDone(app.parlor));

  async function titleModelOf(model) {
    const titled = Promise.withResolvers();
    provider.onTitle = (exchange) => titled.resolve(exchange.body.model, exchange.say("Title").finish());
    await generate(model, { conversationId: await app.api.newConversation() });
    return titled.promise;
  }

  test("answer a call that names none, and write the titles", async () => {
    await app.isolate();
    await app.api.ok("PATCH", "/defaults", { model: "openai/beta", titleModel: "openai/cheap" });
    expect(await titleModelOf(undefined)).toBe("cheap");
    expect([provider.requests.at(-1).body.model, (await modelOf("openai/beta")).default]).toEqual(["beta", true]);
    expect((await app.api.ok("GET", "/models")).recent).toEqual(["openai/beta"]);
    expect((await app.api.call("PATCH", "/defaults", { model: "nobody/x" })).body.message).toContain("no provider");
  });

  test("do not get a local chat's first message for its title", async () => {
    await app.isolate();
    await app.api.ok("PATCH", "/defaults", { titleModel: "openai/cheap" });
    await app.api.ok("PUT", "/providers/ollama", { preset: "ollama", baseUrl: provider.url });
    expect(await titleModelOf("ollama/private")).toBe("private");
  });
});

describe("when a provider's list fails", () => {
  const long = prose(1, 40_000);

  test("the window that it stated before still holds, after a restart too", async () => {
    const id = await serve("vllm", [{ id: "wide", max_model_len: 64_000 }]);
    await generate(`${id}/wide`);
    provider.modelList = "Bad Gateway";
    await app.parlor.server.stop();
    await app.parlor.start();
    expect((await generate(`${id}/wide`, { prompt: long })).warnings).toEqual([]);
  });

  test("a window that is only a guess says so, and is mended when the list is back", async () => {
    const id = await serve("vllm", "broken");
    const ask = () => app.api.call("POST", "/generate", { model: `${id}/new`, prompt: long });
    expect((await ask()).body.message).toMatch(/takes 8,192.*is a guess.*not a list of models/);
    provider.modelList = JSON.stringify({ data: [{ id: "new", max_model_len: 64_000 }] });
    await expect.poll(async () => (await ask()).status).toBe(200);
  });
});
