import { describe, expect, test } from "vitest";
import { prose } from "@/testing/fixtures/prose";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const generate = (model, input?) =>
  app.api.ok("POST", "/generate", { model: `openai/${model}`, prompt: "Hello", ...input });
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const sum = (exchange) =>
  exchange.delta({ reasoning_content: "Hm." }).callTool(0, "call_1", "calculator", '{"expression":"1+1"}').finish();

/** From now on the provider refuses each request for which `objection` has words. Returns the list of those. */
function refuse(objection, status = 400) {
  const refusals = [];
  provider.fallback = (exchange) => {
    const message = objection(exchange.body, JSON.stringify(exchange.body));
    if (!message) return exchange.say("Fine.").finish();
    refusals.push(message);
    exchange.answer(status, { error: { message, code: status === 413 ? "rate_limit_exceeded" : undefined } });
  };
  return refusals;
}

async function chatWithTool(model) {
  const conversationId = await app.api.newConversation("Tools");
  provider.next(sum);
  await generate(model, { conversationId, tools: ["calculator"] });
  return conversationId;
}

test.each([
  [
    "max_tokens",
    (body) =>
      body.max_tokens &&
      "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.",
    { max_completion_tokens: 50 },
  ],
  [
    "stream_options",
    (body) => body.stream_options && "Unrecognized request argument supplied: stream_options",
    { max_tokens: 50 },
  ],
  [
    "reasoning_content",
    (_body, json) => json.includes("reasoning_content") && "messages.2: property 'reasoning_content' is unsupported",
    { messages: expect.arrayContaining([expect.objectContaining({ role: "tool" })]) },
  ],
  [
    "a reply without reasoning_content",
    ({ messages }) =>
      messages.some(({ role, reasoning_content }) => role === "assistant" && reasoning_content === undefined) &&
      "The `reasoning_content` in the thinking mode must be passed back to the API.",
    { messages: expect.arrayContaining([expect.objectContaining({ reasoning_content: "Hm." })]) },
  ],
  [
    "a call without a thought signature",
    (_body, json) =>
      !json.includes("thought_signature") && "Function call is missing a thought_signature in functionCall parts.",
    { messages: expect.arrayContaining([expect.objectContaining({ role: "tool" })]) },
  ],
  [
    "a call's id",
    (_body, json) =>
      json.includes("call_1") && "Tool call id was call_1 but must be a-z, A-Z, 0-9, with a length of 9.",
    { messages: expect.arrayContaining([expect.objectContaining({ tool_call_id: expect.stringMatching(/^\w{9}$/) })]) },
  ],
  [
    "the system role",
    ({ messages }) =>
      messages[0].role === "system" &&
      "Unsupported value: 'messages[0].role' does not support 'system' with this model.",
    { messages: expect.arrayContaining([{ role: "user", content: "Be brief.\n\nHello" }]) },
  ],
])("a server that refuses %s is sent a form that it takes, at once from then on", async (name, objection, sent) => {
  const model = name.replace(/[\W_]/g, "-");
  const conversationId = await chatWithTool(model);
  const refusals = refuse(objection);
  const ask = () => generate(model, { conversationId, system: "Be brief.", maxTokens: 50, tools: ["calculator"] });
  expect([codesOf(await ask()), codesOf(await ask()), refusals.length]).toEqual([[], [], 1]);
  expect(provider.requests.at(-1).body).toMatchObject(sent);
});

test("a refused value of an option is left out from then on, with a warning, and another value is still sent", async () => {
  const refusals = refuse(
    ({ temperature = 1 }) => temperature !== 1 && "'temperature' does not support 0 with this model.",
  );
  const ask = async (temperature) => codesOf(await generate("cold", { temperature }));
  expect([await ask(0), await ask(0), await ask(1), refusals.length]).toEqual([
    ["OPTION_DROPPED"],
    ["OPTION_DROPPED"],
    [],
    1,
  ]);
});

describe("no refusal leaves a chat stuck", () => {
  test("one that names nothing known has the earlier turns sent as text, from then on", async () => {
    const conversationId = await chatWithTool("picky");
    const refusals = refuse((_body, json) => json.includes("tool_calls") && "Bad request.");
    const ask = async () => codesOf(await generate("picky", { conversationId }));
    expect([await ask(), await ask(), refusals.length]).toEqual([["HISTORY_SIMPLIFIED"], ["HISTORY_SIMPLIFIED"], 2]);
    expect(provider.requests.at(-1).transcript[1]).toMatch(/Called calculator[^]*Result: .*2/);
  });

  test("one that passes by itself changes nothing", async () => {
    const conversationId = await chatWithTool("moody");
    provider.next((exchange) => exchange.answer(400, { error: { message: "Provider returned error" } }));
    expect(codesOf(await generate("moody", { conversationId }))).toEqual([]);
    expect(JSON.stringify(provider.requests.at(-1).body)).toContain("tool_calls");
  });

  test.each([
    ["a tool's result", (exchange) => exchange.callTool(0, "a", "calculator", '{"expression":"8000+964"}').finish()],
    ["the model's own reply", (exchange) => exchange.say("It is 8964.").finish()],
  ])("%s that a provider's filter refuses is left out of later turns", async (_name, reply) => {
    const conversationId = await app.api.newConversation("Risk");
    refuse(({ messages }) => JSON.stringify(messages).includes("8964") && "Content Exists Risk");
    provider.next(reply);
    for (const prompt of ["Add them.", "Hello?"])
      await app.api.call("POST", "/generate", { conversationId, prompt, tools: ["calculator"] });
    expect(codesOf(await generate("alpha", { conversationId }))).toEqual(["HISTORY_SIMPLIFIED"]);
  });

  test("a refused message is left out of the summary's transcript too", async () => {
    const objects = ({ messages }) => JSON.stringify(messages).includes("forbidden word");
    refuse((body) => objects(body) && "Content Exists Risk");
    provider.onSummary = (exchange) =>
      objects(exchange.body)
        ? exchange.answer(400, { error: { message: "Content Exists Risk" } })
        : exchange.say(/ORD-1/.exec(JSON.stringify(exchange.body))?.[0] ?? "Nothing.").finish();
    const persona = await app.api.ok("POST", "/personas", { name: "Short", window: { messages: 6 } });
    const { id } = await app.api.ok("POST", "/conversations", { title: "Short", settings: { persona: persona.id } });
    for (const prompt of ["ORD-1", "A forbidden word", "One", "Two"])
      await app.api.call("POST", "/generate", { conversationId: id, prompt });
    await expect.poll(async () => (await app.api.call("GET", `/conversations/${id}/summary`)).body.text).toBe("ORD-1");
  });

  test("a message that a provider's filter refused is left out of later turns", async () => {
    const conversationId = await app.api.newConversation("Filtered");
    refuse((_body, json) => json.includes("forbidden word") && "The response was filtered due to the prompt.");
    const refused = await app.api.call("POST", "/generate", { conversationId, prompt: "A forbidden word" });
    expect(refused.body.message).toContain("was filtered");
    expect(codesOf(await generate("alpha", { conversationId }))).toEqual(["HISTORY_SIMPLIFIED"]);
    expect((await app.api.messages(conversationId))[0].content).toBe("A forbidden word");
  });

  test("an image that a model of text refused is only named in later turns", async () => {
    const dot = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
    const fileIds = [(await app.api.addFile("dot.png", Buffer.from(dot, "base64"))).id];
    const conversationId = await app.api.newConversation("Picture");
    refuse((_body, json) => json.includes("image_url") && "Invalid input.");
    await app.api.call("POST", "/generate", { conversationId, model: "openai/text", prompt: "What is it?", fileIds });
    expect((await generate("text", { conversationId })).status).toBe("complete");
    expect(provider.requests.at(-1).transcript[0]).toMatch(/dot.png is not shown to you[^]*Hello/);
  });

  test("a request over the tokens of a whole minute is trimmed, not repeated", async () => {
    const tooLarge =
      "Request too large for model `m` on tokens per minute (TPM): Limit 2000, Requested 2100, please reduce your message size.";
    const refusals = refuse((_body, json) => json.length > 8000 && tooLarge, 413);
    const conversationId = await app.api.newConversation("Free tier");
    for (let turn = 0; turn < 15; turn++) await generate("free", { conversationId, prompt: prose(turn, 1000) });
    expect(refusals).toHaveLength(1);
  });
});

describe("a client of /v1", () => {
  const complete = (input) => app.api.ok("POST", "/v1/chat/completions", { model: "openai/alpha", ...input });
  const question = { role: "user", content: "Weather?" };

  test("may ask for the most effort and for no limit", async () => {
    await complete({ messages: [question], reasoning_effort: "max", max_tokens: -1 });
    const { body } = provider.requests.at(-1);
    expect([body.reasoning_effort, body.max_tokens]).toEqual(["xhigh", undefined]);
  });

  test("has its reasoning sent back, and arguments that a model once wrote badly", async () => {
    const call = { id: "c1", type: "function", function: { name: "weather", arguments: '{"city": "Par' } };
    const answer = { role: "assistant", content: null, reasoning_content: "Look it up.", tool_calls: [call] };
    await complete({ messages: [question, answer, { role: "tool", tool_call_id: "c1", content: "Bad JSON." }] });
    const { reasoning_content, tool_calls } = provider.requests.at(-1).body.messages[1];
    expect(reasoning_content).toBe("Look it up.");
    expect(JSON.parse(tool_calls[0].function.arguments)).toEqual({ malformed_arguments: '{"city": "Par' });
  });
});
