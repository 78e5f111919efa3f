import { readFileSync } from "node:fs";
import OpenAI from "openai";
import { zodFunction, zodResponseFormat } from "openai/helpers/zod";
import { expect, test } from "vitest";
import { z } from "zod";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { readDocument } from "@/testing/fixtures/documents";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: service.url }));
const client = (apiKey = app.api.key) => new OpenAI({ baseURL: `${app.parlor.url}/v1`, apiKey, maxRetries: 0 });
const asking = (content, rest) => ({ model: "openai/alpha", messages: [{ role: "user", content }], ...rest });
const create = (...request) => client().chat.completions.create(asking(...request));
const weather = {
  name: "weather",
  description: "Rain",
  parameters: { type: "object", properties: { city: { type: "string" } } },
};

test("a completion has OpenAI's shape, and its options reach the provider", async () => {
  const messages = [
    { role: "developer", content: [{ type: "text", text: "Be brief" }] },
    { role: "user", content: "Hi", name: "a" },
  ];
  const request = {
    model: "beta",
    messages,
    temperature: 0,
    max_completion_tokens: 9,
    stop: "END",
    top_p: null,
    store: false,
  };
  expect(await client().chat.completions.create(request)).toMatchObject({
    object: "chat.completion",
    model: "beta",
    choices: [{ message: { role: "assistant", content: "You said: Hi" }, finish_reason: "stop" }],
    usage: { prompt_tokens: 11, completion_tokens: 7, total_tokens: 18 },
  });
  expect(app.provider.requests[0].body).toMatchObject({
    model: "beta",
    temperature: 0,
    max_tokens: 9,
    stop: ["END"],
    messages: [{ role: "system", content: "Be brief" }, {}],
  });
  expect((await app.api.call("POST", "/v1/chat/completions", request)).status).toBe(200);
  expect((await app.api.ok("GET", "/conversations")).items).toEqual([]);
});

test("a stream arrives piece by piece, with usage when asked, and hanging up stops the provider", async () => {
  const held = app.provider.hold();
  const stream = client().chat.completions.stream(asking("Go", { stream_options: { include_usage: true } }));
  const exchange = (await held).delta({ reasoning_content: "Hm" }).say("One ");
  await stream.emitted("content");
  exchange.say("two").finish("length");
  expect(await stream.finalChatCompletion()).toMatchObject({
    choices: [{ message: { content: "One two" }, finish_reason: "length" }],
    usage: { total_tokens: 18 },
  });

  const left = app.provider.hold();
  void left.then((each) => each.say("Never ending"));
  for await (const chunk of await create("Go", { stream: true })) if (chunk.choices[0].delta.content) break;
  await expect.poll(async () => (await left).closed).toBe(true);
});

test.each([false, true])("runTools answers the model's calls (stream: %s)", async (stream) => {
  app.provider.next(calls(["weather", { city: "Oslo" }], ["weather", { city: "Rome" }]), says("Take a coat"));
  const tools = [
    { type: "function", function: { ...weather, parse: JSON.parse, function: ({ city }) => `Rain in ${city}` } },
  ];
  expect(await client().chat.completions.runTools(asking("Rain?", { tools, stream })).finalContent()).toBe(
    "Take a coat",
  );
  expect(resultsIn(app.provider.requests[1])).toEqual(["Rain in Oslo", "Rain in Rome"]);
});

test("tool_choice forces a tool, or offers none", async () => {
  const tools = [weather, { name: "other" }].map((each) => ({ type: "function", function: each }));
  app.provider.next(calls(["weather"]));
  const { choices } = await create("Rain?", {
    tools,
    tool_choice: { type: "function", function: { name: "weather" } },
  });
  expect(choices[0]).toMatchObject({
    finish_reason: "tool_calls",
    message: { content: null, tool_calls: [{ function: { name: "weather", arguments: "{}" } }] },
  });
  await create("Rain?", { tools, tool_choice: "none" });
  expect(app.provider.requests.map((each) => [offeredIn(each), each.body.tool_choice])).toEqual([
    [["weather"], "required"],
    [[], undefined],
  ]);
});

test.each([
  [false, ["weather"]],
  [true, ["weather", "other"]],
])("with parallel_tool_calls %s, the calls are %j, streamed or not", async (parallel_tool_calls, names) => {
  const tools = [weather, { name: "other" }].map((each) => ({ type: "function", function: each }));
  app.provider.next(calls(["weather"], ["other"]), calls(["weather"], ["other"]));
  const answers = [
    await create("Rain?", { tools, parallel_tool_calls }),
    await client().chat.completions.stream(asking("Rain?", { tools, parallel_tool_calls })).finalChatCompletion(),
  ];
  expect(answers.map(({ choices }) => choices[0].message.tool_calls.map((call) => call.function.name))).toEqual([
    names,
    names,
  ]);
});

test("a strict tool's arguments fit its schema, even if the model's first try does not", async () => {
  app.provider.next(calls(["weather", { town: "Oslo" }]), calls(["weather", { city: "Oslo" }]));
  const tools = [zodFunction({ name: "weather", parameters: z.object({ city: z.string() }) })];
  const { choices } = await client().chat.completions.parse(asking("Rain?", { tools }));
  expect(choices[0].message.tool_calls.map((call) => call.function.parsed_arguments)).toEqual([{ city: "Oslo" }]);
  expect(resultsIn(app.provider.requests[1])).toEqual([expect.stringContaining("city")]);
});

test("parsed output fits the schema, even if the model's first try does not", async () => {
  app.provider.next(
    says('{"city": "Oslo"}'),
    says('```json\n{"city": "Oslo", "days": 3}\n```'),
    says('{"any": {"thing": [1]}}'),
  );
  const response_format = zodResponseFormat(z.object({ city: z.string(), days: z.number() }), "trip");
  expect(
    (await client().chat.completions.parse(asking("Plan", { response_format }))).choices[0].message.parsed,
  ).toEqual({ city: "Oslo", days: 3 });
  const free = await create("JSON, please", { response_format: { type: "json_object" } });
  expect(JSON.parse(free.choices[0].message.content)).toEqual({ any: { thing: [1] } });
});

test("images and files are passed on, from data and from addresses that may be reached", async () => {
  const before = await app.api.ok("GET", "/files");
  const png = readFileSync("public/icon-192.png");
  const inline = `data:image/png;base64,${png.toString("base64")}`;
  const image = (url) => ({ type: "image_url", image_url: { url } });
  const pdf = {
    type: "file",
    file: {
      filename: "handbook.pdf",
      file_data: `data:application/pdf;base64,${readDocument("handbook.pdf").toString("base64")}`,
    },
  };
  service.handle = (visit) => visit.send(png);
  app.provider.next(says("A logo"));
  await create([{ type: "text", text: "What is it?" }, image(inline), image(`${service.url}/a.png`), pdf]);
  expect(app.provider.requests[0].body.messages[0].content).toEqual([
    image(inline),
    image(inline),
    { type: "text", text: expect.stringMatching(/handbook\.pdf[^]*What is it\?$/) },
  ]);
  await expect(create([image(`${app.provider.url}/a.png`)])).rejects.toThrow(/private network/);
  await expect(create([image(inline.slice(0, 200))])).rejects.toMatchObject({
    status: 400,
    code: "invalid_file_format",
  });
  expect(await app.api.ok("GET", "/files")).toEqual(before);
});

test("a persona is a model, with its prompt, knowledge, tools and guards", async () => {
  const collectionIds = [await app.api.addCollection(["hours.txt", "The shop opens at nine."])];
  const advisors = [{ name: "guard", params: { terms: ["zebra"] } }];
  await app.api.ok("POST", "/personas", {
    name: "Shop Help",
    system: "You mind the shop.",
    model: "openai/beta",
    collectionIds,
    tools: ["calculator"],
    advisors,
  });
  const model = "persona/Shop Help";
  expect((await client().models.list()).data.map(({ id }) => id)).toEqual(
    expect.arrayContaining(["openai/alpha", model]),
  );
  expect((await client().models.retrieve(model)).id).toBe(model);
  app.provider.next(calls(["calculator", { expression: "4+5" }]), says("At nine"));
  const completion = await client()
    .chat.completions.stream(asking("When does the shop open?", { model }))
    .finalChatCompletion();
  expect([
    completion.choices[0].message.content,
    completion.choices[0].message.tool_calls,
    completion.parlor.sources[0].name,
  ]).toEqual(["At nine", undefined, "hours.txt"]);
  expect(app.provider.requests[0].transcript.join()).toMatch(/You mind the shop[^]*opens at nine/);
  await expect(create("A zebra", { model })).rejects.toMatchObject({ status: 400, code: "content_policy_violation" });
});

test("errors are OpenAI's, before a stream and within it", async () => {
  await expect(client("wrong").models.list()).rejects.toBeInstanceOf(OpenAI.AuthenticationError);
  await expect(create("Hi", { model: "gpt-none" })).rejects.toMatchObject({
    status: 404,
    code: "model_not_found",
    param: "model",
  });
  for (const stream of [false, true]) {
    app.provider.next((exchange) => exchange.answer(404, { error: { message: "The model `none` does not exist" } }));
    await expect(create("Hi", { model: "openai/none", stream })).rejects.toMatchObject({
      status: 404,
      code: "model_not_found",
    });
  }
  await expect(create("Hi", { temperature: 3 })).rejects.toMatchObject({
    status: 400,
    type: "invalid_request_error",
    param: "temperature",
  });
  await expect(create("Hi", { n: 2 })).rejects.toThrow(/one choice/);
  await expect(create("word ".repeat(150_000))).rejects.toMatchObject({ code: "context_length_exceeded" });
  await expect(create("", { messages: [{ role: "tool", tool_call_id: "x", content: "a" }] })).rejects.toThrow(
    /no open call/,
  );
  const messages = Array(30)
    .fill([
      { role: "user", content: "word ".repeat(5000) },
      { role: "assistant", content: "Yes" },
    ])
    .flat();
  await expect(create("", { messages })).rejects.toMatchObject({ code: "context_length_exceeded" });
  await expect(client().embeddings.create({ model: "a", input: "a" })).rejects.toBeInstanceOf(OpenAI.NotFoundError);
  app.provider.next((exchange) => exchange.answer(401, { error: { message: "Wrong key" } }));
  await expect(create("Hi", { stream: true })).rejects.toMatchObject({ status: 502, code: "generation_failed" });
  const held = app.provider.hold();
  const broken = client().chat.completions.stream(asking("Hi"));
  const exchange = (await held).say("Half");
  await broken.emitted("content");
  exchange.drop();
  await expect(broken.finalContent()).rejects.toMatchObject({
    code: "model_unavailable",
  });
});

test("a page on another site may call with a key, and not with a cookie", async () => {
  const headers = {
    origin: "https://elsewhere.example",
    "access-control-request-method": "POST",
    "access-control-request-headers": "authorization",
  };
  const answer = await fetch(`${app.parlor.url}/v1/chat/completions`, { method: "OPTIONS", headers });
  expect(
    ["origin", "headers", "credentials"].map((name) => answer.headers.get(`access-control-allow-${name}`)),
  ).toEqual(["*", "authorization", null]);
});
