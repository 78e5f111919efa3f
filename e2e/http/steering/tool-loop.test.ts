import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { temporaryFolder } from "@/testing/harness/programs";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const plugins = temporaryFolder();
copyFileSync("examples/plugins/purchase-orders.mjs", join(plugins, "orders.mjs"));
writeFileSync(
  join(plugins, "bench.mjs"),
  `const tool = (name, run, rest) => ({ name, description: name, parameters: { type: "object" }, approval: "always", run, ...rest });
  const fail = () => { throw new Error("The shelf is empty."); };
  export const tools = [
    tool("visit", async (_, { signal }) => (await fetch(process.env.SERVICE_URL, { signal })).json()),
    tool("context", (_, { user, values }) => ({ user, values }), { toModel: () => "seen" }),
    tool("stuck", () => new Promise(() => {}), { timeoutMs: 100 }),
    tool("broken", fail),
    tool("fatal", fail, { failsRun: true }),
    tool("direct", ({ text }) => text, { direct: true }),
    tool("long", () => "word ".repeat(200000) + "END"),
    tool("files.read", () => "read"),
  ];`,
);

const service = useService();
const app = useParlor(() => ({ PARLOR_PLUGINS: plugins, SERVICE_URL: service.url }));
const generate = (input) => app.api.ok("POST", "/generate", { prompt: "Go", ...input });
const sent = (index) => app.provider.requests.at(index);

test("the model calls tools over several steps, and each step is on record", async () => {
  app.provider.next(
    (exchange) => calls(["calculator", { expression: "6 * 7" }])(exchange.say("Let me see.")),
    calls(["calculator", { expression: "42 + 0.1" }]),
    says("It is 42.1."),
  );
  const conversationId = await app.api.newConversation();
  const stream = await (await app.api.stream({ conversationId, prompt: "Go", tools: ["calculator"] })).ended;
  const run = await app.api.ok("GET", `/runs/${await stream.runId()}`);
  expect(stream.events.map(({ event }) => event).filter((event) => event.startsWith("tool"))).toEqual([
    "tool_call",
    "tool_result",
    "tool_call",
    "tool_result",
  ]);
  expect(run).toMatchObject({
    content: "Let me see.\n\nIt is 42.1.",
    toolCalls: [],
    toolRuns: [{ name: "calculator", durationMs: expect.any(Number) }, { arguments: { expression: "42 + 0.1" } }],
    finishReason: "stop",
    usage: { inputTokens: 33, outputTokens: 21 },
  });
  expect(new Set(run.toolRuns.map(({ id }) => id)).size).toBe(2);
  expect(resultsIn(sent(2))).toEqual([expect.stringContaining("42"), expect.stringContaining("42.1")]);
  expect(run.requests).toHaveLength(3);

  await generate({ conversationId, prompt: "Thanks" });
  expect(sent(3).body.messages.map(({ role }) => role)).toEqual([
    ...["user", "assistant", "tool", "assistant", "tool", "assistant", "user"],
  ]);
});

test.each([
  [undefined, 20],
  [2, 2],
])("with maxSteps %s the model must answer after %i steps", async (maxSteps, steps) => {
  app.provider.next(...Array(steps).fill(calls(["date_time"])), says("Enough."));
  const reply = await generate({ tools: ["date_time"], maxSteps });
  expect(reply).toMatchObject({ content: "Enough.", finishReason: "stop", warnings: [{ code: "STEP_LIMIT" }] });
  expect(app.provider.requests.map((request) => offeredIn(request).length)).toEqual([...Array(steps).fill(1), 0]);
});

test("parallel calls are under way together, and their results go back in the order of the calls", async () => {
  service.hold();
  app.provider.next(calls(["visit"], ["visit"], ["visit"]), says("Done."));
  const reply = generate({ tools: ["visit"] });
  await expect.poll(() => service.visits.length).toBe(3);
  for (const visit of service.visits.toReversed()) visit.send({});
  await reply;
  expect(sent(1).body.messages.flatMap(({ tool_call_id }) => tool_call_id ?? [])).toEqual(["c1", "c2", "c3"]);
});

test("Stop ends a running tool, and the next turn works", async () => {
  service.hold();
  app.provider.next(calls(["visit"]));
  const conversationId = await app.api.newConversation();
  const stream = await app.api.stream({ conversationId, prompt: "Go", tools: ["visit"] });
  await expect.poll(() => service.visits.length).toBe(1);
  await app.api.ok("DELETE", `/runs/${await stream.runId()}`);
  expect((await stream.ended).last).toMatchObject({ finishReason: "cancelled" });
  await expect.poll(() => service.visits[0].closed).toBe(true);
  await generate({ conversationId, prompt: "Next" });
  expect(resultsIn(sent(1))).toEqual([expect.stringContaining("It may have taken effect")]);
});

test.each([
  ["an unknown tool", ["missing"], /no tool named "missing"\. The tools are: calculator, broken, stuck/],
  ["a tool that was not offered", ["visit"], /no tool named "visit"/],
  ["bad arguments", ["calculator", { expression: 5, more: 1 }], /do not fit.*(expression.*more|more.*expression)/],
  ["arguments that are no JSON", ["calculator", '{"expression": '], /not a whole JSON object/],
  ["a failure", ["broken"], /The shelf is empty/],
  ["a time-out", ["stuck"], /did not finish within 0\.1 s/],
])("%s goes back to the model", async (_what, call, message) => {
  app.provider.next(calls(call), says("Sorry."));
  expect(await generate({ tools: ["calculator", "broken", "stuck"] })).toMatchObject({
    content: "Sorry.",
    toolRuns: [{ error: expect.stringMatching(message) }],
  });
  expect([resultsIn(sent(1)), service.visits]).toEqual([[expect.stringMatching(message)], []]);
});

test("a call that is cut off with its reply is reported", async () => {
  app.provider.next((exchange) => exchange.callTool(0, "a", "calculator", '{"expr').finish("length"));
  expect(await generate({ tools: ["calculator"] })).toMatchObject({
    finishReason: "length",
    toolRuns: [],
    warnings: [{ code: "TOOL_CALL_INCOMPLETE" }],
  });
});

test("a tool can be set to fail the run", async () => {
  app.provider.next(calls(["fatal"]));
  expect((await app.api.call("POST", "/generate", { prompt: "Go", tools: ["fatal"] })).body).toMatchObject({
    code: "GENERATION_FAILED",
    message: 'The tool "fatal" failed: The shelf is empty.',
  });
  expect(app.provider.requests).toHaveLength(1);
});

test("an oversized result is shortened for the model with a mark, and kept whole", async () => {
  app.provider.next(calls(["long"]), says("Long."));
  const conversationId = await app.api.newConversation();
  const { toolRuns } = await generate({ conversationId, tools: ["long"] });
  expect([toolRuns[0].shortened, toolRuns[0].result.length]).toEqual([true, 1_000_003]);
  expect(resultsIn(sent(1))[0]).toMatch(/^(word ){100,12000}\w*\s+\[Shortened: .* of 1000003 characters/);
  expect(JSON.stringify(await app.api.messages(conversationId))).toContain("word END");
});

test("a direct result skips the model only when every call of the step is direct", async () => {
  const tools = ["direct", "date_time"];
  app.provider.next(calls(["direct", { text: "One" }], ["direct", { text: "Two" }]));
  expect(await generate({ tools })).toMatchObject({ content: "One\n\nTwo", finishReason: "stop" });
  expect(app.provider.requests).toHaveLength(1);
  app.provider.next(calls(["direct", { text: "One" }], ["date_time"]), says("Both."));
  expect((await generate({ tools })).content).toBe("Both.");
});

test("a tool gets the persona's context under the caller's, and the model gets none of it", async () => {
  await app.api.ok("PATCH", "/preferences", { timeZone: "Asia/Tokyo" });
  await app.api.ok("POST", "/personas", {
    name: "Buyer",
    tools: ["context"],
    toolContext: { tenant: "tenant-of-persona", region: "region-of-persona" },
  });
  app.provider.next(calls(["context"]), says("Seen."));
  const { toolRuns } = await generate({ persona: "Buyer", toolContext: { tenant: "tenant-of-caller" } });
  expect(toolRuns[0].result).toMatchObject({
    user: { userId: expect.any(String), workspaceId: "default", timeZone: "Asia/Tokyo" },
    values: { tenant: "tenant-of-caller", region: "region-of-persona" },
  });
  expect(resultsIn(sent(1))).toEqual(["seen"]);
  expect(JSON.stringify(app.provider.requests.map(({ body }) => body))).not.toMatch(/-of-(caller|persona)/);
});

test("the request's tools replace the conversation's, the persona's and the installation's", async () => {
  await app.api.ok("PATCH", "/defaults", { tools: ["broken"] });
  await app.api.ok("POST", "/personas", { name: "Clerk", tools: ["stuck"] });
  const { id } = await app.api.ok("POST", "/conversations", { settings: { persona: "Clerk", tools: ["long"] } });
  const conversationId = id;
  for (const input of [
    {},
    { persona: "Clerk" },
    { conversationId },
    { conversationId, tools: ["visit"] },
    { conversationId, tools: [] },
  ])
    await generate(input);
  await app.api.ok("PATCH", "/defaults", { tools: null });
  await generate({});
  expect(app.provider.requests.map(offeredIn)).toEqual([["broken"], ["stuck"], ["long"], ["visit"], [], []]);
});

test.each([
  [["nothing"], /no tool of that name: "nothing"/],
  [["weather"], /an admin must switch it on/],
  [["calculator", { name: "calculator", parameters: {} }], /same name/],
  [[{ name: "own", parameters: { type: "thing" } }], /The schema of own/],
])("the tools %j are refused before any call", async (tools, message) => {
  expect(await app.api.call("POST", "/generate", { prompt: "Go", tools })).toMatchObject({
    status: 400,
    body: { message: expect.stringMatching(message) },
  });
  expect(app.provider.requests).toEqual([]);
});

test("a name that a provider would refuse is changed on the way out and back", async () => {
  app.provider.next((exchange) => calls([offeredIn(exchange)[0]])(exchange), says("Read."));
  expect((await generate({ tools: ["files.read"] })).toolRuns).toMatchObject([{ name: "files.read", result: "read" }]);
  expect(offeredIn(sent(0))).toEqual([expect.stringMatching(/^files_read_\w{8}$/)]);
});

test("in one step the server runs its own tool and hands the caller's over", async () => {
  const input = {
    conversationId: await app.api.newConversation(),
    tools: ["calculator", { name: "stock", parameters: { type: "object" } }],
  };
  app.provider.next(calls(["stock"], ["calculator", { expression: "2+3" }]), says("Seven."));
  expect(await generate(input)).toMatchObject({ finishReason: "tool_calls", toolCalls: [{ id: "c1", name: "stock" }] });
  const toolResults = [{ id: "c1", result: { left: 2 } }];
  expect((await generate({ ...input, prompt: undefined, toolResults })).content).toBe("Seven.");
  expect(resultsIn(sent(1))).toEqual(['{"left":2}', expect.stringContaining("5")]);
});

test("a model that refuses tools is asked again without a conversation's, and is then listed as having none", async () => {
  const { id } = await app.api.ok("POST", "/conversations", { settings: { tools: ["calculator"] } });
  app.provider.next((exchange) => exchange.answer(400, { error: { message: "beta does not support tools" } }));
  expect(await generate({ conversationId: id, model: "openai/beta" })).toMatchObject({
    content: "You said: Go",
    warnings: [{ code: "TOOLS_UNSUPPORTED" }],
  });
  expect((await app.api.ok("GET", "/models")).items).toContainEqual(
    expect.objectContaining({ id: "openai/beta", tools: false }),
  );
});

test("the example plugin places an order once it is approved, and finds it again", async () => {
  const order = { supplier: "Acme", item: "Toner", quantity: 3 };
  app.provider.next(calls(["place_order", order]), calls(["find_order", { id: "PO-1001" }]), says("Ordered."));
  const stream = await app.api.stream({
    prompt: "Order toner",
    tools: ["find_order", "place_order"],
    toolContext: { costCenter: "CC-7" },
  });
  await stream.until(({ last }) => last?.type === "approval");
  const find = () => app.api.ok("POST", "/tools/find_order/run", { arguments: { id: "PO-1001" } });
  expect((await find()).error).toMatch(/no order PO-1001/);
  await app.api.ok("POST", `/runs/${await stream.runId()}/approvals`, { toolCallId: "c1", approved: true });
  expect((await stream.ended).text).toBe("Ordered.");
  expect((await find()).result).toMatchObject({ ...order, costCenter: "CC-7" });
  expect(resultsIn(sent(2))).toEqual(Array(2).fill("PO-1001: 3 × Toner from Acme"));
});

test("an export has a reply's text and calls in the order in which they came", async () => {
  const conversationId = await app.api.newConversation("Sums");
  const step = (text, expression) => (exchange) => calls(["calculator", { expression }])(exchange.say(text));
  app.provider.next(step("FIRST", "1+1"), step("SECOND", "2+2"), says("THIRD"));
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Go", tools: ["calculator"] });
  for (const format of ["md", "html"]) {
    const text = await (await app.api.fetch("GET", `/conversations/${conversationId}/export?format=${format}`)).text();
    expect(text.match(/FIRST|SECOND|THIRD|\d\+\d/g)).toEqual(["FIRST", "1+1", "SECOND", "2+2", "THIRD"]);
  }
});

test("when results or errors fill a small window, the model is made to answer", async () => {
  await app.api.ok("PUT", "/providers/small", { preset: "vllm", baseUrl: `${app.provider.url}/v1`, contextSize: 1024 });
  onTestFinished(() => app.api.ok("DELETE", "/providers/small"));
  const keepsCalling = (exchange) =>
    (exchange.body.tools ? calls(["calculator", { expression: "x".repeat(200) }]) : says("Enough."))(exchange);
  app.provider.next(...Array(21).fill(keepsCalling));
  expect(
    await app.api.ok("POST", "/generate", { model: "small/alpha", prompt: "Go", tools: ["calculator"] }),
  ).toMatchObject({
    content: "Enough.",
    warnings: [{ code: "STEP_LIMIT", message: expect.stringContaining("window") }],
  });
});
