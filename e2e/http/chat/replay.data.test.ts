import { expect, test } from "vitest";
import { readData } from "@/testing/fixtures/public-data";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(({ url }) => ({
  ANTHROPIC_API_KEY: "key",
  ANTHROPIC_BASE_URL: `${url}/v1`,
  GOOGLE_GENERATIVE_AI_API_KEY: "key",
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
}));
const recording = (name) => readData("streams", `${name}.sse`).toString();
const payloads = (stream) => stream.match(/(?<=^data: )\{.*/gm).map((line) => JSON.parse(line));
const play = (stream) => (exchange) => exchange.answer(200, stream, { "content-type": "text/event-stream" });

/** The second request of a reply that waited for an approval across a restart, so that all of it came from storage. */
async function replayed(model, recorded, called, last) {
  // A built-in tool has that name.
  const name = `my_${called}`;
  const first = recorded.replace(`"${called}"`, `"my_${called}"`);
  const { id } = await app.api.ok("POST", "/http-tools", {
    name,
    description: name,
    method: "POST",
    url: app.parlor.url,
  });
  app.provider.next(play(first), play(recording(last)));
  const conversationId = await app.api.newConversation("Replay");
  const stream = await app.api.stream({ conversationId, model, prompt: "Go", tools: [name] });
  const asked = (await stream.until(({ last }) => last?.type === "approval")).last;
  await app.parlor.server.stop();
  await app.parlor.start();
  const runId = await stream.runId();
  await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId: asked.id, approved: false });
  expect((await (await app.api.follow(runId)).ended).last.finishReason).toBe("stop");
  await app.api.ok("DELETE", `/http-tools/${id}`);
  return app.provider.requests[1].body;
}

test("DeepSeek gets back the reasoning of a step with a call", async () => {
  const stream = recording("deepseek/reasoning-tool-call");
  const { reasoning, toolCalls } = JSON.parse(
    readData("streams", "deepseek/reasoning-tool-call.expect.json").toString(),
  );
  const { messages } = await replayed("openai/deepseek-reasoner", stream, toolCalls[0].name, "deepseek/reasoning");
  expect(messages[1]).toMatchObject({
    reasoning_content: reasoning,
    tool_calls: [{ function: { name: "my_weather" } }],
  });
});

test("Gemini gets back a call's thought signature", async () => {
  const stream = recording("google/tool-call-gemini3");
  const { functionCall, thoughtSignature } = payloads(stream)[0].candidates[0].content.parts[0];
  const { contents } = await replayed("google/gemini-3-pro-preview", stream, functionCall.name, "google/text");
  expect(thoughtSignature.length).toBeGreaterThan(100);
  expect(contents[1].parts).toMatchObject([{ functionCall: { args: functionCall.args }, thoughtSignature }]);
});

test.each(["thinking", "redacted-thinking"])("Anthropic gets back its %s blocks unchanged", async (name) => {
  // No recording has both, so the call of one follows the thinking of another.
  const thinking = payloads(recording(`anthropic/${name}`));
  const text = thinking.findIndex(({ content_block }) => content_block?.type === "text");
  const call = payloads(recording("anthropic/tool-no-args")).filter(
    ({ index, type }) => index === 1 || /^message_(d|sto)/.test(type),
  );
  const stream = [...thinking.slice(0, text), ...call.map((event) => ({ ...event, index: 9 }))]
    .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
    .join("");
  const joined = (field) => thinking.map(({ delta }) => delta?.[field] ?? "").join("");
  const blocks =
    name === "thinking"
      ? [{ type: "thinking", thinking: joined("thinking"), signature: joined("signature") }]
      : thinking.slice(0, text).flatMap(({ content_block }) => content_block ?? []);
  const { messages } = await replayed("anthropic/claude-sonnet-4-5", stream, "updateIssueList", "anthropic/text");
  expect(messages[1].content).toEqual([...blocks, expect.objectContaining({ type: "tool_use", input: {} })]);
});
