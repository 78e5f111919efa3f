import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dialects, strictPresets } from "./dialects.ts";
import { StrictProvider } from "./strict-provider.ts";

const WINDOW = 4000;
const ID = "abcDEF123";
const LONG = "word ".repeat(WINDOW);
const MARKER = { type: "ephemeral" };
const BETA = { "anthropic-beta": "thinking-binding-controls-2026-08-01" };

const providers = Object.fromEntries(
  strictPresets.map((preset) => [preset, new StrictProvider(preset, { window: WINDOW })]),
);
beforeAll(() => Promise.all(Object.values(providers).map((provider) => provider.start())));
afterAll(() => Promise.all(Object.values(providers).map((provider) => provider.stop())));

const user = (content) => ({ role: "user", content });
const assistant = (content, rest = {}) => ({ role: "assistant", content, ...rest });
const marked = (text) => ({ type: "text", text, cache_control: MARKER });
const between = (...middle) => ({ messages: [user("Hi"), ...middle, user("Go on")] });

const calling = (...ids) =>
  assistant(null, {
    tool_calls: ids.map((id) => ({ id, type: "function", function: { name: "clock", arguments: "{}" } })),
  });
const step = (...ids) => [calling(...ids), ...ids.map((id) => ({ role: "tool", tool_call_id: id, content: "Noon" }))];
const detailed = (detail) => between(assistant("Hello", { reasoning_details: [detail] }));
const tools = [{ type: "function", function: { name: "clock" } }];

const uses = (id) => [
  assistant([{ type: "tool_use", id, name: "clock", input: {} }]),
  user([{ type: "tool_result", tool_use_id: id, content: "Noon" }]),
];
const thought = (rest) =>
  assistant([
    { type: "thinking", thinking: "", signature: "forged", ...rest },
    { type: "text", text: "Hello" },
  ]);

const said = (role, ...parts) => ({ role, parts });
const asked = said("user", { text: "Hi" });
const called = (rest = {}) => said("model", { functionCall: { name: "clock", args: {} }, ...rest });
const answered = said("user", { functionResponse: { name: "clock", response: {} } });

const items = (call_id) => [
  { type: "function_call", call_id, name: "clock", arguments: "{}" },
  { type: "function_call_output", call_id, output: "Noon" },
];

/** For each protocol, a good request, and for each rule the fields that make it break that rule and no other. */
const protocols = {
  chat: {
    path: () => "/chat/completions",
    good: { stream: true, ...between(...step(ID), assistant("Noon")) },
    bad: {
      "known-fields": { top_k: 5 },
      "message-fields": between(assistant("Hello", { reasoning_content: "Hm" })),
      effort: { reasoning_effort: "minimal" },
      "reasoning-format": { reasoning_format: "parsed" },
      "no-sampling-while-reasoning": { temperature: 0.5 },
      "no-penalties-while-reasoning": { presence_penalty: 1 },
      "no-tools-while-reasoning": { tools },
      "no-tools": { tools },
      "tool-names": { tools: [{ type: "function", function: { name: "a.b" } }] },
      "forced-tool": { tool_choice: "required", thinking: { type: "enabled" }, messages: [user("Hi")] },
      "max-completion-tokens": { max_tokens: 100 },
      "output-limit": { max_tokens: 100_000 },
      "stop-count": { stop: [..."abcde"] },
      "call-id-length": between(...step("x".repeat(65))),
      "call-id-format": { messages: [user("Hi"), ...step("call_0")] },
      "call-ids-differ": { messages: [user("Hi"), ...step(ID, ID)] },
      "call-ids": between(...step(ID), ...step(ID)),
      "call-pairing": between(calling(ID)),
      "role-order": between(...step(ID)),
      "roles-alternate": between(),
      "last-role": { messages: [user("Hi"), assistant("Hello")] },
      "empty-assistant": between(assistant(null)),
      "blank-assistant": between(assistant("")),
      "reasoning-goes-back": { thinking: { type: "enabled" } },
      "signature-present": { messages: [user("Hi"), ...step(ID)] },
      "signature-valid": detailed({ type: "reasoning.encrypted", format: "google-gemini-v1", data: "forged" }),
      "claude-signature": detailed({ type: "reasoning.text", format: "anthropic-claude-v1", text: "Hm" }),
      "encrypted-content": detailed({
        type: "reasoning.encrypted",
        format: "openai-responses-v1",
        id: "rs_1",
        data: "forged",
      }),
      "cache-marker-limit": { messages: [user([..."abcde"].map(marked))] },
      "text-only": { messages: [user([{ type: "image_url", image_url: { url: "data:image/png;base64," } }])] },
      window: { messages: [user(LONG)] },
    },
  },
  anthropic: {
    path: () => "/messages",
    good: { stream: true, max_tokens: 2000, messages: [user("Hi"), ...uses(ID)] },
    bad: {
      "required-fields": { max_tokens: undefined },
      "known-fields": { seed: 1 },
      "output-limit": { max_tokens: 200_000 },
      effort: { output_config: { effort: "minimal" } },
      sampling: { temperature: 0.5 },
      "forced-tool": { tool_choice: { type: "any" } },
      "tool-names": { tools: [{ name: "a.b" }] },
      "empty-content": between(assistant(" ")),
      "last-role": { messages: [user("Hi"), assistant("Hello")] },
      "call-ids": between(...uses("clock:0")),
      "call-pairing": between(uses(ID)[0]),
      "cache-marker-limit": { cache_control: MARKER, system: [..."abcd"].map(marked) },
      "cache-marker-place": async () =>
        between(thought({ signature: await signatureAfter([user("Hi")]), cache_control: MARKER })),
      "thinking-type": { thinking: { type: "disabled" } },
      "thinking-fields": { thinking: { type: "adaptive", block_binding: {} } },
      "thinking-budget": { thinking: { type: "enabled", budget_tokens: 2000 } },
      "thinking-signature": between(thought({})),
      "thinking-binding": async () => between(thought({ signature: await signatureAfter([user("Another start")]) })),
      window: { messages: [user(LONG)] },
    },
  },
  google: {
    path: (model) => `/models/${model}:streamGenerateContent?alt=sse`,
    good: {
      model: undefined,
      contents: [asked, called({ thoughtSignature: "skip_thought_signature_validator" }), answered],
    },
    bad: {
      "known-fields": { generationConfig: { max_tokens: 5 } },
      effort: { generationConfig: { thinkingConfig: { thinkingLevel: "minimal" } } },
      penalties: { generationConfig: { presencePenalty: 1 } },
      "tool-names": { tools: [{ functionDeclarations: [{ name: "1st" }] }] },
      "empty-content": { contents: [asked, said("model"), asked] },
      "role-order": { contents: [called(), answered, asked] },
      "call-pairing": { contents: [asked, called(), asked] },
      "signature-present": { contents: [asked, called(), answered] },
      "signature-valid": { contents: [asked, called({ thoughtSignature: "forged" }), answered] },
      window: { contents: [said("user", { text: LONG })] },
    },
  },
  openai: {
    path: () => "/responses",
    good: { stream: true, input: [user("Hi"), ...items(ID)] },
    bad: {
      "known-fields": { seed: 1 },
      "tool-names": { tools: [{ type: "function", name: "a.b" }] },
      effort: { reasoning: { effort: "minimal" } },
      "no-sampling-while-reasoning": { top_p: 0.5 },
      "output-minimum": { max_output_tokens: 15 },
      "part-types": { input: [assistant([{ type: "input_text", text: "Hello" }])] },
      "call-id-length": { input: items("x".repeat(65)) },
      "call-pairing": { input: items(ID).slice(1) },
      "stored-items": { input: [{ type: "item_reference", id: "rs_1" }] },
      "encrypted-content": { input: [{ type: "reasoning", id: "rs_1", encrypted_content: "forged" }] },
      window: { input: LONG },
    },
  },
};

async function send(preset, model, fields = {}, moreHeaders = {}) {
  const { baseUrl, key, refusals } = providers[preset];
  const { path, good } = protocols[preset] ?? protocols.chat;
  const keys = { authorization: `Bearer ${key}`, "api-key": key, "x-api-key": key, "x-goog-api-key": key };
  const thinking = preset === "deepseek" ? { type: "disabled" } : undefined;
  const response = await fetch(baseUrl + path(model), {
    method: "POST",
    headers: { ...keys, "anthropic-version": "2023-06-01", ...moreHeaders },
    body: JSON.stringify({ model, thinking, ...good, ...fields }),
  });
  return { ok: response.ok, text: await response.text(), broken: refusals.splice(0).map(({ rule }) => rule) };
}

const askClaude = (fields, headers = {}) => send("anthropic", "claude-sonnet-5-5", fields, headers);

async function signatureAfter(messages) {
  return /"signature":"([^"]+)"/.exec((await askClaude({ messages })).text)?.[1];
}

describe.each(strictPresets)("%s", (preset) => {
  const { models, rules } = dialects[preset];

  test("every model answers a good request", async () => {
    for (const { id } of models) expect(await send(preset, id)).toMatchObject({ ok: true, broken: [] });
  });

  test.each(rules.map(({ name }) => name))("a request is refused for %s", async (name) => {
    const bad = (protocols[preset] ?? protocols.chat).bad[name];
    const fields = typeof bad === "function" ? await bad() : bad;
    const outcomes = [];
    for (const { id } of models) outcomes.push(await send(preset, id, fields));
    expect(outcomes).toContainEqual(expect.objectContaining({ ok: false, broken: [name] }));
  });
});

test("Claude's thinking is bound to what came before it, unless the request lets it be dropped", async () => {
  const messages = [user("Hi")];
  for (const text of ["Two", "Three", "Four"])
    messages.push(thought({ signature: await signatureAfter(messages) }), user(text));
  const without = (index) => ({ messages: messages.with(index, assistant("Hello")) });
  const changes = [
    { system: "Be brief." },
    { tools: [{ name: "clock" }] },
    { messages: messages.with(0, user("Hey")) },
    without(3),
  ];
  const thinking = { type: "adaptive", block_binding: { prefix_mismatch_behavior: "drop_block" } };

  for (const harmless of [{ messages }, without(1), without(5), { messages: messages.with(0, user([marked("Hi")])) }])
    expect((await askClaude(harmless)).broken).toEqual([]);
  for (const change of changes) {
    expect((await askClaude({ messages, ...change })).broken).toEqual(["thinking-binding"]);
    expect((await askClaude({ messages, ...change, thinking }, BETA)).text).toContain("prefix_binding_mismatch");
  }
});

test.each([
  [
    "anthropic",
    "claude-sonnet-5-5",
    /"cache_creation_input_tokens":(?<written>\d+),"cache_read_input_tokens":(?<read>\d+)/,
  ],
  ["openrouter", "anthropic/claude-sonnet-4.6", /"cached_tokens":(?<read>\d+),"cache_write_tokens":(?<written>\d+)/],
])("%s caches a marked prefix for as long as it is unchanged", async (preset, model, usage) => {
  const text = "four".repeat(2000);
  const cacheUse = async (...messages) => ({ ...usage.exec((await send(preset, model, { messages })).text)?.groups });
  expect(await cacheUse(user(text))).toEqual({ read: "0", written: "0" });
  expect(await cacheUse(user([marked(text)]))).toEqual({ read: "0", written: "2000" });
  expect(await cacheUse(user(text), assistant("Okay"), user([marked("More")]))).toEqual({ read: "2000", written: "2" });
  expect(await cacheUse(user([marked(text.toUpperCase())]))).toEqual({ read: "0", written: "2000" });
});

test.each([
  ["anthropic", "claude-sonnet-5-5", { thinking: { type: "adaptive", display: "summarized" } }],
  ["openai", "gpt-6-sol", { reasoning: { summary: "auto" } }],
  ["google", "gemini-3.8-flash", { generationConfig: { thinkingConfig: { includeThoughts: true } } }],
  ["openrouter", "anthropic/claude-sonnet-4.6", { reasoning: { effort: "low" } }],
  ["mistral", "mistral-small-latest", { reasoning_effort: "high" }],
])("%s shows reasoning only when it is asked to", async (preset, model, asking) => {
  expect((await send(preset, model)).text).not.toContain("Let me");
  expect((await send(preset, model, asking)).text).toContain("Let me");
});
