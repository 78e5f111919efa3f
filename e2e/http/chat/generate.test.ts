import { expect, test } from "vitest";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const weather = {
  name: "weather",
  description: "Today's",
  parameters: { type: "object", properties: { city: { type: "string" } } },
};

test("a call stands alone: it answers whole and adds nothing to the history", async () => {
  const before = await app.api.ok("GET", "/conversations");
  provider.next((exchange) => exchange.say("<think>hm</think>", "Blue.").finish());
  const { status, body, headers } = await app.api.call(
    "POST",
    "/generate",
    { prompt: "Sky?", metadata: { a: 1 } },
    { "x-request-id": "mine-1" },
  );
  expect([status, headers.get("x-request-id")]).toEqual([200, "mine-1"]);
  expect(body).toMatchObject({
    content: "Blue.",
    reasoning: "hm",
    toolCalls: [],
    sources: [],
    finishReason: "stop",
    model: "openai/alpha",
  });
  expect(body.usage).toEqual({
    inputTokens: 11,
    cachedInputTokens: null,
    outputTokens: 7,
    totalTokens: 18,
    estimatedCostUsd: null,
  });
  expect(await app.api.ok("GET", `/runs/${body.runId}`)).toMatchObject({
    status: "complete",
    content: "Blue.",
    requestId: "mine-1",
    metadata: { a: 1 },
  });
  expect((await app.api.ok("GET", "/conversations")).items.map(({ id }) => id)).toEqual(
    before.items.map(({ id }) => id),
  );
});

test("options and an unlisted model reach the provider", async () => {
  const options = {
    maxTokens: 5,
    temperature: 0,
    topP: 0.5,
    stop: "END",
    seed: 7,
    presencePenalty: 1,
    providerOptions: { openai: { min_p: 0.1 } },
  };
  await app.api.ok("POST", "/generate", {
    model: "openai/org/unlisted:1b",
    system: "Be brief.",
    messages: [{ role: "user", content: "Hi" }],
    ...options,
  });
  expect(provider.requests[0].body).toMatchObject({
    model: "org/unlisted:1b",
    max_tokens: 5,
    temperature: 0,
    top_p: 0.5,
    stop: ["END"],
    seed: 7,
    presence_penalty: 1,
    min_p: 0.1,
  });
  expect(provider.requests[0].transcript).toEqual(["system: Be brief.", "user: Hi"]);
});

test.each(
  [
    [{}, 400, "MISSING_REQUIRED_FIELD", /prompt/],
    [{ prompt: " " }, 400, "INVALID_PARAMETER", /prompt: .*empty/],
    [{ prompt: "a", temperature: 3 }, 400, "INVALID_PARAMETER", /temperature/],
    [{ prompt: "a", max_tokens: 3 }, 400, "INVALID_PARAMETER", /max_tokens/],
    [{ prompt: "a", model: "nobody/x" }, 400, "INVALID_PARAMETER", /nobody\/x/],
    [{ prompt: "a", tools: ["search"] }, 400, "INVALID_PARAMETER", /no tool of that name/],
    [{ prompt: "a", conversationId: "no\u0000ne" }, 404, "NOT_FOUND", /conversation/],
    [{ toolResults: [{ id: "a", result: 1 }] }, 400, "MISSING_REQUIRED_FIELD", /conversationId/],
    ['{"prompt": "a"', 400, "INVALID_PARAMETER", /not valid JSON/],
    ["null", 400, "INVALID_PARAMETER", /object/],
  ]
    .map((row) => [JSON.stringify(row[0]), ...row])
    .concat([
      ["a prompt beyond the window", { prompt: "word ".repeat(9000) }, 400, "TOKEN_LIMIT_EXCEEDED", /8,192/],
      ["a million characters and one", { prompt: "a".repeat(1_000_001) }, 400, "INVALID_PARAMETER", /1,000,000/],
      ["nine megabytes", { prompt: "a".repeat(9 * 2 ** 20) }, 413, "REQUEST_TOO_LARGE", /8 MB/],
      [
        "deep nesting",
        `{"metadata":{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}}`,
        400,
        "INVALID_PARAMETER",
        /nests/,
      ],
    ]),
)("%s is refused before any model is asked", async (_name, input, status, code, message) => {
  for (const path of ["/generate", "/generate/stream"]) {
    const answer = await app.api.call("POST", path, input);
    expect(answer).toMatchObject({
      status,
      body: {
        code,
        message: expect.stringMatching(message),
        requestId: answer.headers.get("x-request-id"),
        timestamp: expect.any(String),
      },
    });
  }
  expect(provider.requests).toEqual([]);
});

test("JSON is read whatever its label or Unicode encoding", async () => {
  const body = Buffer.from('\uFEFF{"prompt":"café"}', "utf16le");
  expect(
    (await app.api.call("POST", "/generate", body, { "content-type": "application/x-www-form-urlencoded" })).body
      .content,
  ).toBe("You said: café");
});

test("a provider's bad key is not the caller's, and nothing falls back to the demo", async () => {
  provider.next((exchange) => exchange.answer(401, { error: { message: "Incorrect API key" } }));
  expect(await app.api.call("POST", "/generate", { prompt: "a" })).toMatchObject({
    status: 502,
    body: { code: "GENERATION_FAILED", details: { cause: "bad-key" } },
  });
});

test("a filtered reply is a success with a warning", async () => {
  provider.next((exchange) => exchange.say("Well").finish("content_filter"));
  expect(await app.api.ok("POST", "/generate", { prompt: "a" })).toMatchObject({
    content: "Well",
    finishReason: "content_filter",
    warnings: [{ code: "OUTPUT_FILTERED" }],
  });
});

test("the demo answers only to its name, and says what it is", async () => {
  expect((await app.api.ok("POST", "/generate", { prompt: "table", model: "demo/scripted" })).content).toContain(
    "not a language model",
  );
  expect(provider.requests).toEqual([]);
});

test("in a conversation, the caller runs a tool and brings its result", async () => {
  const conversationId = await app.api.newConversation();
  provider.next((exchange) =>
    exchange.callTool(0, "c1", "weather", '{"city":').callTool(0, "", "", '"Oslo"}').finish("tool_calls"),
  );
  const first = await app.api.ok("POST", "/generate", { conversationId, prompt: "Rain?", tools: [weather] });
  expect(first).toMatchObject({
    finishReason: "tool_calls",
    toolCalls: [{ id: "c1", name: "weather", arguments: { city: "Oslo" } }],
  });
  expect(provider.requests[0].body.tools).toEqual([{ type: "function", function: weather }]);

  const wrong = await app.api.call("POST", "/generate", { conversationId, toolResults: [{ id: "other", result: 1 }] });
  expect(wrong.body.message).toContain("c1");
  await app.api.ok("POST", "/generate", {
    conversationId,
    toolResults: [{ id: "c1", result: { rain: true } }],
    tools: [weather],
  });
  expect(provider.requests[1].body.messages).toMatchObject([
    { role: "user" },
    { tool_calls: [{ id: "c1" }] },
    { role: "tool", tool_call_id: "c1", content: '{"rain":true}' },
  ]);
  expect(
    (await app.api.call("POST", "/generate", { conversationId, toolResults: [{ id: "c1", result: 1 }] })).status,
  ).toBe(400);
});

test("with no conversation, results come with the messages that asked for them", async () => {
  const messages = [
    { role: "user", content: "Rain?" },
    { role: "assistant", toolCalls: [{ id: "c1", name: "weather", arguments: {} }] },
  ];
  await app.api.ok("POST", "/generate", { messages, toolResults: [{ id: "c1", error: "No such city" }] });
  expect(provider.requests[0].transcript.at(-1)).toBe("tool: No such city");
});
