import { beforeEach, expect, test } from "vitest";
import { says } from "@/testing/fakes/tool-scripts";
import { jobsDone } from "@/testing/harness/jobs-done";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const model = "llamacpp/tiny";
const say = (conversationId, prompt, more) =>
  app.api.ok("POST", "/generate", { model, conversationId, prompt, ...more });
const titleOf = async (id) => (await app.api.ok("GET", `/conversations/${id}`)).title;

beforeEach(async () => {
  provider.modelList = JSON.stringify({ data: [{ id: "tiny", meta: { n_params: 5e8 } }, { id: "alpha" }] });
  await app.api.ok("PUT", "/providers/llamacpp", { preset: "llamacpp", baseUrl: `${provider.url}/v1` });
});

async function continueAfter(modelId, first, rest) {
  const id = await app.api.newConversation("Bread");
  provider.next(
    (exchange) => exchange.say(first).finish("length"),
    (exchange) => exchange.say(...rest).finish(),
  );
  const { messageId } = await say(id, "How is bread made?", { model: modelId });
  const { runId } = await app.api.ok("POST", `/conversations/${id}/messages/${messageId}/continue`, {});
  await (
    await app.api.follow(runId)
  ).ended;
  return { text: (await app.api.messages(id)).at(-1).content, asked: provider.requests.at(-1).body.messages.at(-1) };
}

test("llama-server is given the cut reply to go on with, and no word of Parlor's", async () => {
  expect(await continueAfter(model, "The dough is left", [" to rise."])).toEqual({
    text: "The dough is left to rise.",
    asked: { role: "assistant", content: "The dough is left" },
  });
});

test("any other model is asked to repeat its last words, which the reply then has only once", async () => {
  expect(await continueAfter("openai/alpha", "The dough is left", ["The dough", " is left to", " rise."])).toEqual({
    text: "The dough is left to rise.",
    asked: { role: "user", content: expect.stringMatching(/were:\n\nThe dough is left$/) },
  });
});

test("a reply that goes round in circles is ended and kept, unless its caller has set a limit", async () => {
  const circles = Array(200).fill("And so on. ");
  const held = provider.hold();
  const reply = say(undefined, "Go");
  const exchange = (await held).say(...circles);
  expect(await reply).toMatchObject({
    content: expect.stringMatching(/^(And so on\. ){100,120}$/),
    finishReason: "length",
    warnings: [{ code: "REPLY_LOOPED" }],
  });
  await expect.poll(() => exchange.closed).toBe(true);
  provider.next((exchange) => exchange.say(...circles).finish());
  expect((await say(undefined, "Go", { maxTokens: 1000 })).content).toBe(circles.join(""));
});

test("a title gives way to the next message, and is written after it", async () => {
  await jobsDone(app.parlor);
  const titleCalls = [];
  provider.onTitle = (exchange) => titleCalls.push(exchange);
  const id = await app.api.newConversation();
  await say(id, "How is bread made?");
  await expect.poll(() => titleCalls.length).toBe(1);

  const held = provider.hold();
  const reply = say(id, "And cake?");
  const exchange = await held;
  await expect.poll(() => titleCalls[0].closed).toBe(true);
  expect(titleCalls).toHaveLength(1);
  provider.onTitle = says("Making bread");
  exchange.say("With eggs.").finish();
  await reply;
  await expect.poll(() => titleOf(id)).toBe("Making bread");
});

test("an answer in the place of a title is not taken from a small model", async () => {
  provider.onTitle = (exchange) => says(exchange.transcript[0].includes("France") ? "Paris" : "Baking bread")(exchange);
  const answered = await app.api.newConversation();
  const titled = await app.api.newConversation();
  await say(answered, "What is the capital of France?");
  await say(titled, "How do I bake bread?");
  await expect.poll(() => titleOf(titled)).toBe("Baking bread");
  expect(await titleOf(answered)).toBe("What is the capital of France?");
});

test("only a small model is reminded, after the question, how to answer from passages", async () => {
  const collectionIds = [await app.api.addCollection(["leave.txt", "Employees get 27 days of leave."])];
  await say(undefined, "How many days of leave?", { collectionIds });
  await say(undefined, "How many days of leave?", { collectionIds, model: "llamacpp/alpha" });
  expect(provider.requests.map(({ transcript }) => transcript.at(-1))).toEqual([
    expect.stringMatching(/27 days[^]*of leave\?\s+Answer in your own words/),
    expect.stringMatching(/27 days[^]*of leave\?$/),
  ]);
});
