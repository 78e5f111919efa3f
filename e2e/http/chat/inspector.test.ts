import fc from "fast-check";
import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { useParlor } from "@/testing/harness/use-parlor";

const KEY = "sk-never-shown-0123456789";
const app = useParlor(({ url }) => ({
  OPENAI_API_KEY: KEY,
  OLLAMA_HOST: url,
  ANTHROPIC_API_KEY: KEY,
  ANTHROPIC_BASE_URL: `${url}/v1`,
  GOOGLE_GENERATIVE_AI_API_KEY: KEY,
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
}));
const { provider } = app;
const generate = (input) => app.api.ok("POST", "/generate", input);
const requestsOf = async ({ runId }) => (await app.api.ok("GET", `/runs/${runId}`)).requests;

test("a streamed and a whole call send the same, and the record of each equals what the provider received", async () => {
  const text = fc
    .string({
      unit: fc.constantFrom("a", " ", "\n", '"', "字", "😀", "\0", "\ud800", "{x}"),
      maxLength: 400,
      size: "max",
    })
    .map((text) => `Q${text}`);
  const input = fc.record(
    {
      messages: fc
        .array(text, { minLength: 1, maxLength: 5 })
        .map((texts) =>
          texts.map((content, index) => ({ role: (texts.length - index) % 2 ? "user" : "assistant", content })),
        ),
      model: fc.constantFrom("openai/alpha", "ollama/alpha"),
      system: text,
      temperature: fc.constantFrom(0, 0.5),
      persona: fc.constant("Code review"),
      advisors: fc.subarray(["format", "guard", "logger"]),
    },
    { requiredKeys: ["messages"] },
  );
  await fc.assert(
    fc.asyncProperty(input, async (input) => {
      provider.reset();
      const runs = [await generate(input), { runId: await (await (await app.api.stream(input)).ended).runId() }];
      const [whole, streamed] = provider.requests.map(({ body }) => body);
      expect(streamed).toEqual(whole);
      for (const run of runs) expect((await requestsOf(run)).map(({ body }) => body)).toEqual([whole]);
    }),
    { numRuns: 25 },
  );
});

test.each(["openai", "ollama", "anthropic", "google"])(
  "a failed request to %s is on record by role, without its key",
  async (id) => {
    provider.next((exchange) => exchange.answer(400, { error: { message: "No." } }));
    const { body } = await app.api.call("POST", "/generate", {
      model: `${id}/alpha`,
      system: "Be brief.",
      prompt: "Hi",
    });
    const requests = await requestsOf(body.details);
    expect(requests).toMatchObject([
      {
        body: provider.requests[0].body,
        messages: [
          { role: "system", content: "Be brief." },
          { role: "user", content: "Hi" },
        ],
        error: { code: "GENERATION_FAILED" },
      },
    ]);
    expect(JSON.stringify(requests) + (await everythingStored(app.parlor))).not.toContain(KEY);
  },
);

test("each attempt is on record, with its timings and usage, also while the reply streams", async () => {
  provider.next((exchange) => exchange.answer(503, "Busy", { "retry-after": "0" }));
  const held = provider.hold();
  const reader = await app.api.stream({ prompt: "Hi" });
  const exchange = (await held).say("So");
  const run = { runId: await (await reader.until(({ text }) => text)).runId() };
  expect(await requestsOf(run)).toMatchObject([{ error: { code: "MODEL_UNAVAILABLE" } }, { durationMs: null }]);
  exchange.finish();
  await reader.ended;
  expect((await requestsOf(run))[1]).toMatchObject({
    step: 1,
    firstTokenMs: expect.any(Number),
    usage: { inputTokens: 11 },
    window: { contextSize: 8192, newest: 5 },
  });
});

test("the record outlasts a kill -9 in mid-reply", async () => {
  const held = provider.hold();
  const reader = await app.api.stream({
    prompt: "An okapi?",
    conversationId: await app.api.newConversation("Crash"),
    system: "Kept-on-record",
  });
  const runId = await reader.runId();
  (await held).say("So");
  await expect.poll(() => everythingStored(app.parlor)).toContain("Kept-on-record");
  await app.parlor.server.stop("SIGKILL");
  await app.parlor.start();
  expect(await requestsOf({ runId })).toMatchObject([{ body: provider.requests[0].body }]);
});

test("the request beats the conversation, the persona, the user and the model in turn, and zero is a value", async () => {
  const all = (value) => ({
    seed: value,
    maxTokens: value + 1,
    topP: value / 10,
    temperature: value / 10,
    presencePenalty: value / 10,
  });
  await app.api.ok("PATCH", "/defaults", { modelOptions: { "openai/beta": all(5) } });
  await app.api.ok("PATCH", "/preferences", { options: { ...all(4), presencePenalty: undefined } });
  await app.api.ok("POST", "/personas", {
    name: "Layers",
    model: "openai/beta",
    options: { seed: 3, maxTokens: 4, topP: 0 },
  });
  const settings = { persona: "layers", options: { seed: 2, maxTokens: 3 } };
  const { id } = await app.api.ok("POST", "/conversations", { title: "Layers", settings });
  const reply = await generate({
    conversationId: id,
    prompt: "Hi",
    seed: 0,
    reasoningEffort: "low",
    providerOptions: { openai: { min_p: 0.1 } },
  });
  expect(provider.requests[0].body).toMatchObject({
    model: "beta",
    seed: 0,
    max_tokens: 3,
    top_p: 0,
    temperature: 0.4,
    presence_penalty: 0.5,
    reasoning_effort: "low",
    min_p: 0.1,
  });
  expect(
    Object.fromEntries((await requestsOf(reply))[0].options.map(({ name, source }) => [name, source])),
  ).toMatchObject({
    model: "persona",
    seed: "request",
    maxTokens: "conversation",
    topP: "persona",
    temperature: "user",
    presencePenalty: "model",
  });
  await app.api.ok("PATCH", "/preferences", { options: null });
});

test("an option that the model refuses is dropped with a note", async () => {
  provider.next((exchange) => exchange.answer(400, { error: '"alpha" does not support thinking' }));
  const { warnings } = await generate({ model: "ollama/alpha", prompt: "Hi", reasoningEffort: "high", seed: 1 });
  expect(warnings).toEqual([{ code: "OPTION_DROPPED", message: expect.stringContaining("reasoningEffort") }]);
  expect(provider.requests.map(({ body }) => [body.think, body.options])).toEqual([
    [true, { num_ctx: 4096, seed: 1 }],
    [undefined, { num_ctx: 4096, seed: 1 }],
  ]);
});
