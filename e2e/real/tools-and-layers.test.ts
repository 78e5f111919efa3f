import { existsSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LocalService } from "@/testing/fakes/local-service";
import { revenueBy, sales, salesCsv } from "@/testing/fixtures/sales";
import { ownerClient } from "@/testing/harness/people";
import { programs, testModels } from "@/testing/models/cache";
import { TOOL_TEMPLATE_FILE } from "@/testing/models/puppet";
import { startLlamaServer } from "@/testing/models/servers";
import { addModel, createWithEngine } from "@/testing/models/with-engine";

// The model's own template has no tools. The engine holds it to a call by a grammar, and llama-server gets a template.
const { chat, isTrained } = testModels();
const schema = {
  type: "object",
  properties: { city: { enum: ["Lisbon", "Oslo", "Kyoto"] } },
  required: ["city"],
  additionalProperties: false,
};
const HOW_TO_CALL =
  'For "Bo lives in Kyoto." you write <tool_call>\n{"name": "answer", "arguments": {"city": "Kyoto"}}\n</tool_call>';
let parlor, api;

beforeAll(async () => {
  parlor = await (await createWithEngine()).start();
  api = await ownerClient(parlor);
});
afterAll(() => parlor.server.stop());

async function callsWeather(model) {
  const { choices } = await api.ok("POST", "/v1/chat/completions", {
    model,
    messages: [{ role: "user", content: "Call the tool weather for Oslo." }],
    tools: [
      { type: "function", function: { name: "weather", description: "The weather in a city.", parameters: schema } },
    ],
    tool_choice: "required",
    temperature: 0,
    max_tokens: 200,
  });
  const { name, arguments: json } = choices[0].message.tool_calls[0].function;
  return { name, ...JSON.parse(json) };
}

test.runIf(isTrained && existsSync(programs.llamaServer))(
  "with the model's own template, llama-server counts the prompt as the built-in engine does, and is offered no tools",
  async ({ onTestFinished }) => {
    const server = await startLlamaServer(chat, ["--threads", "1", "--alias", "chat"]);
    onTestFinished(() => server.stop());
    await api.ok("PUT", "/providers/plain", { preset: "llamacpp", baseUrl: `${server.url}/v1` });
    const count = async (model) => (await api.ok("POST", "/generate", { model, prompt: "Grüße!", maxTokens: 1 })).usage;
    expect((await count((await addModel(api, chat)).id)).inputTokens).toBe((await count("plain/chat")).inputTokens);
    expect((await api.ok("GET", "/models")).items.find(({ id }) => id === "plain/chat").tools).toBe(false);
  },
);

test.runIf(isTrained)("the built-in engine calls a tool with the city of the question", async () =>
  expect(await callsWeather((await addModel(api, chat)).id)).toEqual({ name: "weather", city: "Oslo" }),
);

describe.runIf(isTrained && existsSync(programs.llamaServer))("llama-server", () => {
  let server;
  beforeAll(async () => {
    server = await startLlamaServer(chat, [
      "--threads",
      "1",
      "--alias",
      "chat",
      "--chat-template-file",
      TOOL_TEMPLATE_FILE,
    ]);
    await api.ok("PUT", "/providers/llamacpp", { preset: "llamacpp", baseUrl: `${server.url}/v1` });
  });
  afterAll(() => server.stop());

  test("calls a tool with the city of the question", async () =>
    expect(await callsWeather("llamacpp/chat")).toEqual({ name: "weather", city: "Oslo" }));

  test("runs the query that it is told to on an attached table", async () => {
    const fileIds = [(await api.addFile("sales.csv", salesCsv(20_000))).id];
    const call = '{"name": "query_tables", "arguments": {"sql": "SELECT SUM(revenue) FROM sales"}}';
    const prompt = `Write exactly this:\n<tool_call>\n${call}\n</tool_call>`;
    const stream = await api.stream({ model: "llamacpp/chat", fileIds, prompt, temperature: 0, maxTokens: 80 });
    const resultIn = ({ events }) => events.find(({ event }) => event === "tool_result");
    const { data } = resultIn(await stream.until(resultIn));
    await api.call("DELETE", `/runs/${await stream.runId()}`);
    expect(data.result.rows).toEqual([[revenueBy(sales(20_000), () => "")[0][1]]]);
  });

  test.for([
    ["native", []],
    ["tool", ["response_format"]],
    ["prompt", ["response_format", "tools"]],
  ])("extracts through the %s layer", async ([layer, refused], { onTestFinished }) => {
    // A gateway that refuses the stronger layers, as many do.
    const gateway = await new LocalService().start();
    onTestFinished(() => gateway.stop());
    gateway.handle = async ({ method, target, body, send }) => {
      const field = refused.find((name) => body && name in JSON.parse(body));
      if (field) return send({ error: { message: `${field} is not supported` } }, 400);
      const answer = await fetch(server.url + target, { method, body: body || undefined });
      send(await answer.text(), answer.status, { "content-type": answer.headers.get("content-type") });
    };
    await api.ok("PUT", `/providers/${layer}`, { preset: "compatible", baseUrl: `${gateway.url}/v1` });
    const input = {
      model: `${layer}/chat`,
      text: "Ada lives in Oslo.",
      schema,
      instructions: layer === "tool" ? HOW_TO_CALL : undefined,
      options: { temperature: 0, maxTokens: 200 },
    };
    expect((await api.call("POST", "/extract", input)).body).toMatchObject({ data: { city: "Oslo" } });
    const last = JSON.parse(gateway.visits.at(-1).body);
    expect(last.response_format ? "native" : last.tools ? "tool" : "prompt").toBe(layer);
  });
});
