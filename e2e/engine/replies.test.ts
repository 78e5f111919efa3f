import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { addMember, ownerClient } from "@/testing/harness/people";
import { embeddingPuppet, puppet, rambling, saying, TOOL_TEMPLATE_FILE } from "@/testing/models/puppet";
import { addModel, createWithEngine, fileWith, readings } from "@/testing/models/with-engine";

const template = readFileSync(TOOL_TEMPLATE_FILE, "utf8");
const CALL = ["<tool_call>", '\n{"name": "', "calculator", '", "arguments": ', '{"expression": "6*7"}'];
const SWITCH = "{% if enable_thinking is defined and not enable_thinking %}<think></think>{% endif %}";
const switchingTemplate =
  "{% for message in messages %}<|im_start|>{{ message.role }}\n{{ message.content }}<|im_end|>\n{% endfor %}" +
  `{% if add_generation_prompt %}<|im_start|>assistant\n${SWITCH}{% endif %}`;
const models = {
  greeter: puppet(saying("Hello", " there,", " friend.")),
  recurrent: puppet(saying("Hello", " there,", " friend."), { recurrent: true }),
  thinker: puppet(saying("<think>", "Hmm.", "</think>", "Yes.")),
  switcher: puppet(saying("<think>", "Hmm.", "</think>", "Yes."), { template: switchingTemplate }),
  rambler: puppet(rambling(), { contextSize: 16_384 }),
  narrow: puppet(rambling(), { contextSize: 512 }),
  parrot: puppet({ "\n": " again", " again": " again" }),
  caller: puppet({ ...saying(...CALL), [CALL.at(-1)]: "\n" }, { template }),
  embedder: embeddingPuppet(["kitten", "invoice"]),
};
let parlor, api;

beforeAll(async () => {
  parlor = await (await createWithEngine({ PARLOR_LOG_LEVEL: "debug" })).start();
  api = await ownerClient(parlor);
  await Promise.all(Object.entries(models).map(([name, bytes]) => addModel(api, fileWith(`${name}.gguf`, bytes))));
});
afterEach(() => expect(parlor.faults()).toEqual([]));
afterAll(() => parlor.server.stop());

const ask = (name, input) => api.ok("POST", "/generate", { model: `local/${name}`, prompt: "Hi", ...input });
const activities = ({ events }) => events.flatMap(({ data }) => data.activity ?? []);

test("a reply streams after the model has loaded, and its tokens are counted exactly", async () => {
  await ask("thinker");
  const reader = await (await api.stream({ model: "local/greeter", system: "Be kind", prompt: "Hi" })).ended;
  expect(activities(reader).map(({ state }) => state)).toEqual(["loading", "writing"]);
  expect(reader.text).toBe("Hello there, friend.");
  // Each byte is a token, and so is each of the template's five marks.
  const inputTokens = "system\nBe kind\nuser\nHi\nassistant\n".length + 5;
  expect(reader.last).toMatchObject({ finishReason: "stop", usage: { inputTokens, outputTokens: 4 } });
});

test("the options reach the model, and one that it does not know is named", async () => {
  const ramble = async (options) => (await ask("rambler", { maxTokens: 30, ...options })).content;
  expect(await ramble({ seed: 1 })).toBe(await ramble({ seed: 1 }));
  expect(await ramble({ seed: 1 })).not.toBe(await ramble({ seed: 2 }));
  expect(await ask("greeter", { maxTokens: 2 })).toMatchObject({
    content: "Hello there,",
    finishReason: "length",
  });
  expect(await ask("greeter", { stop: [" friend"] })).toMatchObject({
    content: "Hello there,",
    finishReason: "stop",
  });
  const { warnings } = await ask("greeter", { providerOptions: { local: { minP: 0.1, mirostat: 2 } } });
  expect(warnings).toEqual([{ code: "OPTION_DROPPED", message: expect.stringContaining("mirostat") }]);
});

test("Continue goes on in the middle of the reply, with the space at the joint", async () => {
  const conversationId = await api.newConversation("Cut");
  const { messageId } = await ask("greeter", { conversationId, maxTokens: 1 });
  const { runId } = await api.ok("POST", `/conversations/${conversationId}/messages/${messageId}/continue`, {});
  await (
    await api.follow(runId)
  ).ended;
  expect((await api.messages(conversationId)).at(-1).content).toBe("Hello there, friend.");
});

test("a thought is kept apart from the answer", async () =>
  expect(await ask("thinker")).toMatchObject({ reasoning: "Hmm.", content: "Yes." }));

test("a model whose template has a switch thinks only when it is asked to", async () => {
  expect(await ask("switcher", { reasoningEffort: "medium" })).toMatchObject({ reasoning: "Hmm.", content: "Yes." });
  const unasked = await ask("switcher");
  expect(unasked.content).toBe("Yes.");
  expect(unasked.reasoning).toBeFalsy();
});

test("a tool is called in the model's own syntax, and its result goes back", async () => {
  const { runId } = await ask("caller", { tools: ["calculator"], maxSteps: 2 });
  const { requests } = await api.ok("GET", `/runs/${runId}`);
  expect(requests[1].body.messages).toMatchObject([
    { role: "user" },
    { role: "assistant", tool_calls: [{ function: { name: "calculator", arguments: { expression: "6*7" } } }] },
    { role: "tool", content: expect.stringContaining("42") },
  ]);
  const listed = (await api.ok("GET", "/models")).items;
  expect(listed.filter(({ tools, provider }) => tools && provider === "local").map(({ name }) => name)).toEqual([
    "caller",
  ]);
});

test("a model that would say anything else is held to a schema", async () => {
  const properties = { colour: { enum: ["red", "green"] }, sure: { type: "boolean" } };
  const schema = { type: "object", properties, required: ["colour", "sure"], additionalProperties: false };
  expect(await api.ok("POST", "/extract", { model: "local/rambler", text: "Red.", schema })).toMatchObject({
    data: { colour: expect.stringMatching(/^(red|green)$/), sure: expect.any(Boolean) },
    attempts: 1,
  });
});

test.each(["greeter", "recurrent"])("%s reads a conversation once, though another is held between", async (name) => {
  const first = await api.newConversation("One");
  const second = await api.newConversation("Two");
  const before = await ask(name, { conversationId: first, prompt: "one ".repeat(200) });
  await ask(name, { conversationId: second, prompt: "two ".repeat(200) });
  const { content, usage } = await ask(name, { conversationId: first });
  expect(content).toBe("Hello there, friend.");
  await expect.poll(() => readings(parlor).at(-1).inputTokens).toBe(usage.inputTokens);
  expect(readings(parlor).at(-1).cachedTokens).toBeGreaterThanOrEqual(before.usage.inputTokens - 10);
});

test("a reply ends when the window is full, and a prompt that cannot fit is refused", async () => {
  const { finishReason, usage } = await ask("narrow");
  expect(finishReason).toBe("length");
  expect(usage.totalTokens).toBeGreaterThan(490);
  expect(usage.totalTokens).toBeLessThanOrEqual(512);
  const { body } = await api.call("POST", "/generate", { model: "local/narrow", prompt: "x".repeat(600) });
  expect(body.code).toBe("TOKEN_LIMIT_EXCEEDED");
});

test("a reply that repeats itself is ended", async () =>
  expect((await ask("parrot")).warnings).toMatchObject([{ code: "REPLY_LOOPED" }]));

test("callers take turns and are told their place, and Stop keeps the text and frees the model", async () => {
  const member = await addMember(parlor, "member@example.com");
  async function ramble(client) {
    const reader = await client.stream({ model: "local/rambler", prompt: "Go" });
    return reader.until(({ text }) => text || activities(reader).some(({ state }) => state === "waiting"));
  }
  const first = await ramble(api);
  const backlog = await ramble(api);
  const other = await ramble(member);
  await backlog.until(() => activities(backlog).at(-1).ahead === 2);
  expect(activities(other)).toMatchObject([{ state: "waiting", ahead: 1 }]);

  await api.ok("DELETE", `/runs/${await first.runId()}`);
  expect(await first.outcome()).toMatchObject({ finishReason: "cancelled", content: expect.stringMatching(/\w/) });
  await other.until(({ text }) => text);
  expect(backlog.text).toBe("");
  await api.ok("DELETE", `/runs/${await backlog.runId()}`);
  await member.ok("DELETE", `/runs/${await other.runId()}`);
  expect((await ask("greeter")).content).toBe("Hello there, friend.");
});

test("a model for searching is not offered for chat, and says so if it is asked", async () => {
  expect((await api.ok("GET", "/models")).items.map(({ id }) => id)).not.toContain("local/embedder");
  const { body } = await api.call("POST", "/generate", { model: "local/embedder", prompt: "Hi" });
  expect(body.message).toContain("is a model for searching");
});
