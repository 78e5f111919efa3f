import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(({ url }) => ({
  OLLAMA_HOST: url,
  PARLOR_MODEL: "openai/alpha",
  ANTHROPIC_API_KEY: "key",
  ANTHROPIC_BASE_URL: `${url}/v1`,
  GOOGLE_GENERATIVE_AI_API_KEY: "key",
  GOOGLE_GENERATIVE_AI_BASE_URL: `${url}/v1beta`,
}));

const object = (properties, required = Object.keys(properties)) => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});
const schema = object({ name: { type: "string", minLength: 2 }, age: { type: "integer" } });
const ada = { name: "Ada", age: 36 };
const gives = (value) => says(JSON.stringify(value));
const refuses = (message) => (exchange) => exchange.answer(400, { error: { message } });
const extract = (input) =>
  app.api.call("POST", "/extract", { text: "Ada is 36.", ...(!input?.preset && { schema }), ...input });
const sent = () => app.provider.requests.map(({ body }) => body);
const layers = () => sent().map((body) => (body.response_format ? "native" : body.tool_choice ? "tool" : "prompt"));

test("a reply with drifts is mended in one call, and the request is on record", async () => {
  app.provider.next(says('Sure!\n```json\n{"Name": "A </think> b", "age": "36",}\n```'));
  const { body } = await extract();
  expect(body).toMatchObject({
    data: { name: "A </think> b", age: 36 },
    attempts: 1,
    repairs: [
      { path: "/name", from: "Name" },
      { path: "/age", from: "36", to: 36 },
    ],
    rejected: [],
    usage: { totalTokens: 18 },
  });
  expect(sent()[0].response_format).toMatchObject({ type: "json_schema", json_schema: { strict: true } });
  expect((await app.api.ok("GET", `/runs/${body.runId}`)).requests).toHaveLength(1);
});

test("the user's own schema decides, and its errors go back by path until three calls are spent", async () => {
  app.provider.next(
    gives({ name: "A", age: 36 }),
    (exchange) => exchange.say('{"name":"Ada","age":3').finish("length"),
    gives({ name: "Ada" }),
  );
  expect(await extract()).toMatchObject({
    status: 422,
    body: {
      code: "EXTRACTION_FAILED",
      details: {
        usage: { totalTokens: 54 },
        attempts: [
          { attempt: 1, reply: '{"name":"A","age":36}', errors: [{ path: "/name", keyword: "minLength" }] },
          { attempt: 2, errors: [{ keyword: "length" }] },
          { attempt: 3, errors: [{ keyword: "required" }] },
        ],
      },
    },
  });
  expect(app.provider.requests[1].transcript.slice(1)).toEqual([
    "user: Ada is 36.",
    'assistant: {"name":"A","age":36}',
    expect.stringContaining("/name must NOT have fewer than 2 characters"),
  ]);
});

test("a broken rule feeds the next attempt, and a preset's synonyms are mended", async () => {
  app.provider.next(gives({ score: 1, sentiment: "positive" }), gives({ 评分: 1, sentiment: "差评" }));
  expect((await extract({ preset: "review" })).body).toMatchObject({
    data: { score: 1, sentiment: "negative" },
    attempts: 2,
  });
  expect(sent()[1].messages.at(-1).content).toContain("A score of 2 or less needs a negative sentiment");
});

test("it steps down a layer at each refusal, counts no attempt for that, and remembers it for the model", async () => {
  const model = "openai/thinker";
  app.provider.next(
    refuses("This response_format type is unavailable now"),
    refuses("Thinking mode does not support this tool_choice"),
    gives(ada),
    gives(ada),
    gives(ada),
  );
  expect((await extract({ model, maxAttempts: 1 })).body).toMatchObject({
    data: ada,
    attempts: 1,
    calls: [{ layer: "prompt" }],
  });
  await extract({ model, schema: { ...schema, title: "Another" } });
  await extract();
  expect(layers()).toEqual(["native", "tool", "prompt", "prompt", "native"]);
});

test("a refusal of one schema, or of the request as such, is not held against the model", async () => {
  const model = "openai/picky";
  app.provider.next(
    ...Array(3).fill(refuses("Bad request")),
    refuses("Invalid schema for response_format"),
    gives(ada),
    gives(ada),
    gives(ada),
  );
  expect((await extract({ model })).body.code).toBe("GENERATION_FAILED");
  for (const title of ["One", "One", "Two"]) await extract({ model, schema: { ...schema, title } });
  expect(layers().slice(3)).toEqual(["native", "tool", "tool", "native"]);
});

test("a number too large to hold is an error in a tool's arguments too", async () => {
  const answers = (json) => (exchange) => exchange.callTool(0, "a", "answer", json).finish("tool_calls");
  app.provider.next(
    refuses("json_schema is not supported"),
    answers('{"name":"Ada","age":9007199254740993}'),
    answers(JSON.stringify(ada)),
  );
  expect((await extract({ model: "openai/caller" })).body).toMatchObject({
    data: ada,
    calls: [{ layer: "tool", errors: [{ path: "/age", keyword: "precision" }] }, { errors: [] }],
  });
});

const anthropic = (block, delta, stop_reason) => (exchange) =>
  exchange
    .write({
      type: "message_start",
      message: { id: "m", model: "claude", usage: { input_tokens: 1, output_tokens: 0 } },
    })
    .write({ type: "content_block_start", index: 0, content_block: block })
    .write({ type: "content_block_delta", index: 0, delta })
    .write({ type: "content_block_stop", index: 0 })
    .write({ type: "message_delta", delta: { stop_reason }, usage: { output_tokens: 1 } })
    .write({ type: "message_stop" })
    .response.end();

test("Ollama, Google and Anthropic each get the schema in their own way", async () => {
  const text = JSON.stringify(ada);
  const toolUse = { type: "tool_use", id: "t", name: "answer", input: {} };
  app.provider.next(
    gives(ada),
    (exchange) =>
      exchange.write({ candidates: [{ content: { parts: [{ text }] }, finishReason: "STOP" }] }).response.end(),
    anthropic({ type: "text", text: "" }, { type: "text_delta", text }, "end_turn"),
    anthropic(toolUse, { type: "input_json_delta", partial_json: '{"tea": 2}' }, "tool_use"),
  );
  for (const model of ["ollama/alpha", "google/gemini-2.5-flash", "anthropic/claude-sonnet-4-5"])
    expect((await extract({ model })).body, model).toMatchObject({ data: ada });
  const map = { type: "object", additionalProperties: { type: "number" } };
  expect((await extract({ model: "anthropic/claude-sonnet-4-5", schema: map })).body).toMatchObject({
    data: { tea: 2 },
    attempts: 1,
  });
  expect(sent()).toMatchObject([
    { format: schema },
    { generationConfig: { responseMimeType: "application/json", responseJsonSchema: { required: ["name", "age"] } } },
    { output_config: { format: { type: "json_schema", schema: { required: ["name", "age"] } } } },
    { tool_choice: { type: "tool", name: "answer" }, tools: [{ input_schema: map }] },
  ]);
});

test("a list comes back without its wrapper and its invalid items", async () => {
  app.provider.next(gives({ items: [ada, { name: "Bo" }, ada] }));
  expect((await extract({ schema: { type: "array", items: schema } })).body).toMatchObject({
    data: [ada, ada],
    repairs: [],
    rejected: [{ index: 1, reason: "must have required property 'age'" }],
  });
});

test.each([
  [{ schema: { type: "thing" } }, 400, /not valid JSON Schema/],
  [{ schema: { $ref: "other.json#/a" } }, 400, /other\.json/],
  [{ schema: undefined }, 400, /Give schema or preset/],
  [{ preset: "recipe" }, 404, /no such schema as "recipe"/],
  [{ text: " " }, 400, /text/],
  [{ text: "a".repeat(2_000_001) }, 400, /2,000,000/],
  [{ fileId: "x" }, 400, /only one of/],
  [{ model: "demo/scripted" }, 400, /demo cannot read/],
])("a bad request is refused before any model call (%#)", async (input, status, message) => {
  expect([await extract(input), sent()]).toMatchObject([
    { status, body: { message: expect.stringMatching(message) } },
    [],
  ]);
});

const lines = Array.from({ length: 600 }, (_, index) => `Line ${index} of the ledger, with a few more words.`);
const ledger = object(
  { title: { type: "string" }, payer: { type: "string" }, lines: { type: "array", items: { type: "integer" } } },
  ["title", "lines"],
);

function readsLedger(fieldsOf) {
  const reader = (exchange) => {
    const numbers = [...exchange.body.messages[1].content.matchAll(/Line (\d+) /g)].map(([, number]) => +number);
    return gives({ lines: numbers, ...fieldsOf(numbers[0]) })(exchange);
  };
  app.provider.next(...Array(30).fill(reader));
}

test("a text longer than the window is read in parts with nothing cut, and a field that they disagree on is reported", async () => {
  readsLedger((first) => (first === 0 ? { title: "Ledger", payer: "Ada" } : { payer: "Bo" }));
  const { body } = await extract({ model: "ollama/alpha", text: lines.join("\n"), schema: ledger });
  expect(body.data).toEqual({ title: "Ledger", lines: [...lines.keys()] });
  expect(body.attempts).toBeGreaterThan(3);
  expect(body.conflicts[0].values.slice(0, 2)).toEqual([
    { part: 1, value: "Ada" },
    { part: 2, value: "Bo" },
  ]);
});

test("parts that disagree on a required field fail, unless the schema says which counts", async () => {
  const input = { model: "ollama/alpha", text: lines.join("\n") };
  readsLedger((first) => ({ title: `From ${first}` }));
  expect((await extract({ ...input, schema: ledger })).body).toMatchObject({
    code: "EXTRACTION_FAILED",
    message: expect.stringContaining('/title is "From 0" in part 1 but'),
    details: { conflicts: [{ path: "/title" }] },
  });
  const properties = { ...ledger.properties, title: { type: "string", "x-merge": "first" } };
  expect((await extract({ ...input, schema: { ...ledger, properties } })).body.data.title).toBe("From 0");
});

test("a provider whose window is smaller than was thought gets the text in parts", async () => {
  app.provider.next(refuses("This model's maximum context length is 4000 tokens"));
  readsLedger(() => ({ title: "Ledger" }));
  const { body } = await extract({ model: "openai/gpt-4o", text: lines.join("\n"), schema: ledger });
  expect(body.data.lines).toEqual([...lines.keys()]);
});

test("a large schema is asked for section by section, and a rule of the whole goes back to the section that it reads", async () => {
  const names = Array.from({ length: 120 }, (_, index) => `field_${index}`);
  const field = {
    type: "integer",
    description: "A number that the text states somewhere, to be copied as it is. ".repeat(2),
  };
  const large = {
    ...object(Object.fromEntries(names.map((name) => [name, field]))),
    "x-rules": [{ rule: "field_119 > 1" }],
  };
  const section = (exchange) => {
    const value = exchange.body.messages.length > 2 ? 2 : 1;
    return gives(Object.fromEntries(exchange.body.format.required.map((name) => [name, value])))(exchange);
  };
  app.provider.next(...Array(30).fill(section));
  const { body } = await extract({ model: "ollama/alpha", schema: large });
  expect([Object.keys(body.data), body.data.field_0, body.data.field_119]).toEqual([names, 1, 2]);
  expect(body.calls.filter(({ attempt }) => attempt > 1)).toMatchObject([{ section: body.attempts - 1 }]);
});

test("a persona with a schema says only valid JSON, after its tools too, or fails", async () => {
  await app.api.ok("POST", "/schemas", { name: "Person", schema });
  await app.api.ok("POST", "/personas", { name: "Clerk", schema: "Person" });
  const ask = { persona: "Clerk", prompt: "Ada is 36." };
  app.provider.next(says("She is 36."), says("{'name': 'Ada', 'age': '36'}"));
  const reply = await (await app.api.stream(ask)).outcome();
  expect([JSON.parse(reply.content), reply.warnings]).toEqual([
    ada,
    [expect.objectContaining({ code: "OUTPUT_REPAIRED" })],
  ]);

  app.provider.next(calls(["calculator", { expression: "6*6" }]), gives(ada));
  const withTools = await app.api.ok("POST", "/generate", { ...ask, tools: ["calculator"] });
  expect([JSON.parse(withTools.content), withTools.toolRuns[0].result]).toEqual([ada, "36"]);

  app.provider.next(says("No"), says("No"), says("No"));
  expect(await app.api.call("POST", "/generate", ask)).toMatchObject({
    status: 422,
    body: { details: { attempts: [{}, {}, {}] } },
  });
  await app.api.ok("DELETE", "/schemas/Person");
  expect((await app.api.call("POST", "/generate", ask)).body.message).toMatch(/schema that has been deleted/);
});

test("a message or a conversation can be the text", async () => {
  const conversationId = await app.api.newConversation("Ages");
  app.provider.next(says("She is 36."), gives(ada), gives(ada));
  const { messageId } = await app.api.ok("POST", "/generate", { conversationId, prompt: "How old is Ada?" });
  await extract({ text: undefined, conversationId, messageId });
  await extract({ text: undefined, conversationId });
  expect(
    sent()
      .slice(1)
      .map(({ messages }) => messages[1].content),
  ).toEqual(["She is 36.", "User: How old is Ada?\n\nAssistant: She is 36."]);
});

test("an admin's guard holds for an extraction, and a text that it refuses is not kept", async () => {
  await app.api.ok("PATCH", "/defaults", { advisors: [{ name: "guard", params: { terms: ["zebra"] } }] });
  const refused = await extract({ text: "The zebra is a wombat." });
  await app.api.ok("PATCH", "/defaults", { advisors: [] });
  expect([refused.body.code, sent()]).toEqual(["CONTENT_POLICY_VIOLATION", []]);
  expect(await everythingStored(app.parlor)).not.toContain("wombat");
});

test("past extractions are kept and counted, and deleting one leaves nothing of it", async () => {
  const counted = { schema: { ...schema, title: "Counted" } };
  app.provider.next(
    gives({ ...ada, name: "Quokka" }),
    gives({ ...ada, age: "old" }),
    gives(ada),
    gives({ ...ada, age: "old" }),
  );
  const { id } = (await extract({ ...counted, text: "Quokka is 36." })).body;
  await extract(counted);
  await extract({ ...counted, maxAttempts: 1 });
  expect((await app.api.ok("GET", "/extractions?limit=3")).items.map(({ status }) => status)).toEqual([
    "failed",
    "completed",
    "completed",
  ]);
  expect((await app.api.ok("GET", "/extractions/statistics")).items).toContainEqual({
    schemaName: "Counted",
    model: "openai/alpha",
    succeededAt: [1, 1],
    failed: 1,
    errors: [["/age must be integer", 2]],
  });
  await app.api.ok("DELETE", `/extractions/${id}`);
  expect(await everythingStored(app.parlor)).not.toContain("Quokka");
});
