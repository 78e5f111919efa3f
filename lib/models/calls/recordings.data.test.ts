import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { reasoningText, toolCallsOf, visibleText } from "@/lib/base/message/parts";
import { randomPieces } from "@/testing/fixtures/pieces";
import { listData, readData } from "@/testing/fixtures/public-data";
import { KEY, useModelLayer } from "@/testing/harness/model-call";

const { provider, endpoint, call } = useModelLayer();

const protocols = {
  "openai-chat": "chat-completions",
  "openai-responses": "responses",
  anthropic: "anthropic",
  google: "google",
  ollama: "ollama",
};
const finishReasons = {
  length: "length",
  max_tokens: "length",
  MAX_TOKENS: "length",
  max_output_tokens: "length",
  refusal: "content_filter",
};

/** The expectations leave out the transcript of a spoken reply. */
const spoken = { "openai/mid-stream-error.sse": "Canada " };

/** The expectations still hold the think tags. */
function withoutTags({ text, reasoning }) {
  const [, thought, answer] = /^\s*(?:<think>)?([^]*?)(?:<\/think>([^]*))?$/.exec(text);
  return /<\/?think>/.test(text)
    ? { text: (answer ?? "").trimStart(), reasoning: reasoning + thought }
    : { text, reasoning };
}

describe("recorded streams", () => {
  const files = listData("streams");
  const recordings = files.filter((name) => !name.endsWith(".expect.json"));

  test("all are found", () => expect(recordings).toHaveLength(103));

  test.each(recordings)("%s comes out right, however its bytes are split", async (name) => {
    const bytes = readData("streams", name);
    const expected = JSON.parse(readData("streams", name.replace(/\.\w+$/, ".expect.json")).toString());
    const calls = expected.toolCalls.filter((toolCall) => toolCall.arguments !== null);
    const tools = [...new Set(expected.toolCalls.map((toolCall) => toolCall.name))].map((name) => ({
      name,
      parameters: { type: "object" },
    }));

    for (const pieces of [
      [bytes],
      randomPieces(bytes, 1, bytes.length < 20_000 ? 3 : 40),
      randomPieces(bytes, 2, 700),
    ]) {
      provider.fallback = async ({ response }) => {
        for (const piece of pieces) await nextTurn(response.write(piece));
        response.end();
      };
      const { parts, result, error } = await call(protocols[expected.protocol], { tools });
      const { text, reasoning } = withoutTags(expected);
      expect(visibleText(parts)).toBe(spoken[name] ?? (text.trim() ? text : ""));
      expect(reasoningText(parts).trim()).toBe(reasoning.trim());
      if (expected.error) {
        expect(error?.message).toContain(expected.error.slice(0, 40));
        expect(toolCallsOf(parts)).toEqual([]);
        continue;
      }
      expect(error).toBeUndefined();
      expect(toolCallsOf(parts)).toEqual(
        calls.map(({ id, name, arguments: values }) => ({ id: id || expect.any(String), name, arguments: values })),
      );
      expect(result.finishReason).toBe(
        finishReasons[expected.finishReason] ?? (calls.length > 0 ? "tool_calls" : "stop"),
      );
      expect(result.usage.inputTokens).toBe(expected.usage?.input ?? null);
      // xAI bills reasoning but leaves it out of the figure that the expectation took.
      if (name.startsWith("xai")) expect(result.usage.outputTokens).toBeGreaterThanOrEqual(expected.usage.output);
      else expect(result.usage.outputTokens).toBe(expected.usage?.output ?? null);
    }
  });
});

test.each([
  ["perplexity/citations.sse", "chat-completions"],
  ["openrouter/web-annotations.sse", "chat-completions"],
  ["anthropic/web-search.sse", "anthropic"],
  ["openai-responses/web-search.sse", "responses"],
])("the pages that %s cites are kept", async (name, protocol) => {
  const recording = readData("streams", name).toString();
  provider.fallback = ({ response }) => response.end(recording);
  const urls = (await call(protocol)).parts.flatMap((part) => (part.type === "web_source" ? part.url : []));
  const cited = [...recording.matchAll(/(?:url_citation|web_search_result_location).*?"url":"([^"]+)"/g)].map(
    ([, url]) => url,
  );
  const numbered = JSON.parse(/"citations":(\["http.*?\])/.exec(recording)?.[1] ?? "[]");
  expect([...cited, ...numbered].length).toBeGreaterThan(0);
  expect(urls).toEqual(expect.arrayContaining([...cited, ...numbered]));
  expect(urls.slice(0, numbered.length)).toEqual(numbered);
});

describe("recorded errors", () => {
  const rightAnswers = {
    "bad-key": ["GENERATION_FAILED", /check the key/i],
    "unknown-model": ["GENERATION_FAILED", /another model/],
    quota: ["GENERATION_FAILED", /billing/],
    unsupported: ["GENERATION_FAILED", /Leave out/],
    "context-too-long": ["TOKEN_LIMIT_EXCEEDED", /Shorten/],
    "rate-limit": ["MODEL_UNAVAILABLE", /Wait/],
    overloaded: ["MODEL_UNAVAILABLE", /Try again/],
    "server-error": ["MODEL_UNAVAILABLE", /Try again/],
  };

  test("all are found", () => expect(listData("errors")).toHaveLength(41));

  test.each(listData("errors"))("%s gives the right code and advice, and no key", async (name) => {
    const { kind: label, status, headers, body } = JSON.parse(readData("errors", name).toString());
    // Google's is labelled as a spent quota, but it is a limit for one minute, and says when to try again.
    const kind = name === "quota.google.json" ? "rate-limit" : label;
    const [code, advice] = rightAnswers[kind];
    provider.fallback = (exchange) =>
      exchange.answer(status, body, {
        "content-type": headers?.["content-type"] ?? "application/json",
        "retry-after": "0",
      });
    const { error } = await call(
      ["anthropic", "google", "ollama"].find((protocol) => name.includes(`.${protocol}`)) ?? "chat-completions",
    );
    expect({ code: error.code, cause: error.details.cause }).toEqual({ code, cause: kind });
    expect(error.message).toMatch(advice);
    expect(JSON.stringify([error.message, error.details])).not.toMatch(new RegExp(`${KEY}|sk-|\\*{4}`));
    expect(provider.requests).toHaveLength(code === "MODEL_UNAVAILABLE" ? 3 : 1);
  });
});

test.each([
  ["ollama-api-tags.json", "ollama", { name: "qwen3:4b" }],
  ["ollama-api-tags-2.json", "ollama", { name: "gemma3:4b" }],
  ["llamacpp-v1-models.json", "chat-completions", { contextSize: 4096 }],
])("the model list %s is read, without its embedding models", async (name, protocol, model) => {
  provider.modelList = readData("models", name).toString();
  const models = await endpoint(protocol).protocol.listModels(endpoint(protocol));
  expect(models).toContainEqual(expect.objectContaining(model));
  expect(JSON.stringify(models)).not.toMatch(/minilm|embed/);
});
