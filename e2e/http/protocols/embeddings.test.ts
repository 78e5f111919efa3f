import OpenAI from "openai";
import { beforeEach, expect, test } from "vitest";
import { ApiClient } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_EMBEDDING_MODEL: "openai/nomic-embed-text", PARLOR_MAX_CONCURRENT: "2" }));
const model = "openai/nomic-embed-text";
const vectorOf = (text) => [text.length, 0.1, -2.5e-7];
let sent;

beforeEach(() => {
  sent = [];
  app.provider.onEmbed = (exchange) => {
    sent.push(exchange.body);
    exchange.embed(vectorOf);
  };
});

const embed = (body, api = app.api) => api.call("POST", "/v1/embeddings", { model, input: "Hello", ...body });

test("OpenAI's client gets a vector for each text, in order, and the texts go as they are", async () => {
  const client = new OpenAI({ baseURL: `${app.parlor.url}/v1`, apiKey: app.api.key });
  const input = Array.from({ length: 150 }, (_, index) => ` ${"a".repeat(index)}`);
  const { data, usage } = await client.embeddings.create({ model: "nomic-embed-text", input });
  expect(data.map(({ index, embedding }) => [index, [...embedding]])).toEqual(
    input.map((text, index) => [index, vectorOf(text).map(Math.fround)]),
  );
  expect(sent.flatMap((body) => body.input)).toEqual(input);
  const { body } = await embed({ model: "openai/another" });
  expect([body.model, sent.at(-1).model, body.data[0].embedding.map(Math.fround)]).toEqual([
    "openai/another",
    "another",
    vectorOf("Hello").map(Math.fround),
  ]);
  const { items } = await app.api.ok("GET", "/usage?by=model");
  expect(items.find((row) => JSON.stringify(row).includes(model)).inputTokens).toBe(usage.prompt_tokens);
});

test("dimensions are passed on, and a model that ignores them is found out", async () => {
  expect([(await embed({ dimensions: 3 })).status, sent[0].dimensions]).toEqual([200, 3]);
  expect((await embed({ dimensions: 2 })).body.error.message).toMatch(/gives vectors of 3 numbers/);
});

test.each([
  ["token numbers", { input: [[9906, 1917]] }, 400, /Token numbers are not taken/],
  ["an empty text", { input: ["a", ""] }, 400, /input/],
  ["too many texts", { input: Array(2049).fill("a") }, 400, /2,?048/],
  ["too much text", { input: Array(3).fill("a".repeat(700_000)) }, 400, /2,000,000 characters/],
  ["a model of nobody's", { model: "text-embedding-ada-002" }, 404, /This installation's is openai\/nomic/],
])("%s: refused before the provider is called", async (_, body, status, message) => {
  expect([await embed(body), sent]).toMatchObject([
    { status, body: { error: { message: expect.stringMatching(message) } } },
    [],
  ]);
});

test("the installation's guards, the workspace's models and the budget hold", async () => {
  await app.isolate();
  await app.api.ok("PATCH", "/defaults", { advisors: [{ name: "guard", params: { terms: ["quetzal"] } }] });
  const { status, body } = await embed({ input: [...Array(100).fill("fine"), "a quetzal"] });
  expect([status, body.error.message, sent]).toEqual([400, expect.stringMatching(/blocked term "quetzal"/), []]);
  await app.api.ok("PATCH", "/workspaces/default", { policy: { models: ["openai/alpha"] } });
  expect([(await embed({ model: "openai/another" })).status, (await embed()).status]).toEqual([403, 200]);
  await app.api.ok("PATCH", "/workspaces/default", { budget: { tokens: 1 } });
  expect([(await embed()).body.error.code, sent.length]).toEqual(["insufficient_quota", 1]);
});

test("a key's limit counts each call, and only so many are under way at once", async () => {
  const { key } = await app.api.ok("POST", "/keys", { name: "Limited", limit: { day: 1 } });
  const limited = new ApiClient(app.parlor.url, key);
  expect([(await embed({}, limited)).status, (await embed({}, limited)).status]).toEqual([200, 429]);

  const held = [];
  app.provider.onEmbed = (exchange) => held.push(exchange);
  const calls = [embed(), embed()];
  await expect.poll(() => held.length).toBe(2);
  expect((await embed()).status).toBe(429);
  for (const exchange of held) exchange.embed(vectorOf);
  expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 200]);
});
