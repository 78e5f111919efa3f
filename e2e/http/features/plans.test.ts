import { beforeAll, expect, test } from "vitest";
import { purgeRuns } from "@/lib/runs/runs";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_TASKS_AT_ONCE: "1" }));
const { fallback } = app.provider;

let made = 0;
const save = (steps, rest) => app.api.ok("POST", "/plans", { name: `Plan ${++made}`, steps, ...rest });
const step = (name, prompt, rest) => ({ name, prompt, ...rest });
const run = ({ id }, parameters) => app.api.submit("plan", { planId: id, parameters });
const record = (id) => app.api.ok("GET", `/tasks/${id}/record`);
const asked = () =>
  app.provider.requests.map(({ body }) => body.messages.findLast(({ role }) => role === "user").content);
const refusal = async (...call) => (await app.api.call(...call)).body;
const wrongKey = (exchange) => exchange.answer(401, {});
const approvalsOf = async (id) => (await app.api.ok("GET", `/tasks/${id}/status`)).approvals;

async function approve(id) {
  const [{ runId, id: toolCallId }] = await approvalsOf(id);
  await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId, approved: true });
}

beforeAll(async () => {
  await save([step("inner", "Shorten {text}")], {
    name: "Shorten",
    toolName: "shorten",
    parameters: [{ name: "text" }],
  });
  await app.api.ok("POST", "/personas", { name: "Poet", system: "Rhyme.", toolName: "poet" });
  await app.api.ok("POST", "/http-tools", { name: "order", description: "Orders", method: "POST", url: service.url });
});

test("steps read parameters, outputs and fields, and no value is expanded again", async () => {
  const schema = { type: "object", properties: { tags: { type: "array" }, title: { type: "string" } } };
  const parameters = [{ name: "topic" }, { name: "count", type: "number", default: 3 }];
  const steps = [
    step("first one", "{count} on {topic}"),
    step("facts", "From {first one}", { schema, model: "openai/beta" }),
    step("last", '{facts.title}|{facts.tags}|{facts.title.none}|{"json": 1}'),
  ];
  const plan = await save(steps, { parameters });
  app.provider.next(fallback, says('{"title": "Bees", "tags": ["a"]}'));
  expect(await app.api.resultOf(await run(plan, { topic: "{count} $&" }))).toMatchObject({
    version: 1,
    output: 'You said: Bees|["a"]||{"json": 1}',
    outputs: { "first one": "You said: 3 on {count} $&" },
    usage: { totalTokens: 54 },
  });
  expect(app.provider.requests.map((each) => [each.body.model, offeredIn(each)])).toEqual([
    ["alpha", []],
    ["beta", []],
    ["alpha", []],
  ]);
  for (const [parameters, message] of [
    [{}, /value for "topic"/],
    [{ topic: "a", count: "many" }, /must be a number/],
    [{ topic: "a", more: 1 }, /has no "more"/],
  ])
    expect((await refusal("POST", "/tasks", { type: "plan", input: { planId: plan.id, parameters } })).message).toMatch(
      message,
    );
});

test.each([
  [[step("a", "{nothing}")], /reads \{nothing\}, which is neither an input/],
  [[step("a", "{first-draft}")], /reads \{first-draft\}/],
  [[step("Key facts", "Hi"), step("b", "{key facts}")], /It can read: Key facts/],
  [[step("a", "{b}"), step("b", "Hi")], /a later step/],
  [[step("a", "{a}")], /itself/],
  [[step("a", "Hi"), step("b", "{a.field}")], /output schema/],
  [[step("a", "Hi"), step("a", "Hi")], /names two things/],
  [[step("a", "Hi", { tools: ["none"] })], /no tool/],
  [[step("a", "Hi", { persona: "Nobody" })], /no such persona/],
  [[step("a", "Hi", { schema: { type: "thing" } })], /schema of the step "a"/],
  [[], /needs a step/],
])("%j is refused on saving", async (steps, message) => {
  expect((await refusal("POST", "/plans", { name: "Bad", steps })).message).toMatch(message);
});

test("a renamed step's old name, and a field that a saved schema lacks, are refused too", async () => {
  await app.api.ok("POST", "/schemas", { name: "titled", schema: { properties: { title: { type: "string" } } } });
  const plan = await save([step("Key facts", "Hi", { schema: "titled" }), step("b", "{Key facts.title} {any words}")]);
  const change = async (...steps) => (await refusal("PUT", `/plans/${plan.id}`, { ...plan, steps })).message;
  expect(await change(step("Facts", "Hi"), step("b", "{Key facts}"))).toMatch(/reads \{Key facts\}, which is neither/);
  expect(await change(plan.steps[0], step("b", "{Key facts.titel}"))).toMatch(/"titel", and it has: title/);
});

test("the shipped plans can be saved as they are, and marked steps run side by side", async () => {
  for (const name of ["Draft, review, revise", "Meeting follow-up"])
    await app.api.ok("PUT", `/plans/${name}`, await app.api.ok("GET", `/plans/${name}`));
  app.provider.next(says("Draft"));
  const held = [app.provider.hold(), app.provider.hold()];
  const id = await run({ id: "Draft, review, revise" }, { brief: "A notice" });
  const [one, two] = await Promise.all(held);
  one.say("Review").finish();
  await expect
    .poll(async () => (await record(id)).steps.map(({ status }) => status).sort())
    .toEqual(["completed", "completed", "pending", "processing"]);
  expect((await app.api.ok("GET", `/tasks/${id}/status`)).progress).toBe(50);
  two.say("Review").finish();
  await app.api.resultOf(id);
  expect(asked()[3]).toMatch(/Draft:\nDraft\n\nOn clarity:\nReview\n\nOn accuracy:\nReview$/);
});

test("a running plan keeps its version, and a retry goes on at the step that failed", async () => {
  const plan = await save([
    step("a", "One"),
    step("b", "Two", { parallel: true }),
    step("c", "Three", { parallel: true }),
    step("d", "{a} {b} {c}"),
  ]);
  const held = app.provider.hold();
  const id = await run(plan);
  await app.api.ok("PUT", `/plans/${plan.id}`, { ...plan, steps: [step("a", "Changed")] });
  expect((await refusal("PUT", `/plans/${plan.id}`, plan)).code).toBe("CONFLICT");
  expect((await refusal("POST", `/tasks/${id}/retry`)).code).toBe("CONFLICT");
  const parallel = [app.provider.hold(), app.provider.hold()];
  (await held).say("A").finish();
  const exchanges = await Promise.all(parallel);
  const asking = (prompt) => exchanges.find(({ transcript }) => transcript[0] === `user: ${prompt}`);
  wrongKey(asking("Two"));
  await expect.poll(async () => (await record(id)).steps[1].status).toBe("failed");
  says("C")(asking("Three"));
  expect((await app.api.ended(id)).failureReason).toMatch(/^Step "b": /);
  expect((await record(id)).steps.map(({ status }) => status)).toEqual(["completed", "failed", "completed", "pending"]);

  app.provider.reset();
  app.provider.next(says("B"), fallback);
  const { taskId } = await app.api.ok("POST", `/tasks/${id}/retry`);
  expect([await app.api.resultOf(taskId), asked()]).toMatchObject([
    { version: 1, output: "You said: A B C" },
    ["Two", "A B C"],
  ]);
  expect(await record(taskId)).toMatchObject({
    retryOf: id,
    usage: { totalTokens: 36 },
    steps: [{ reused: true, output: "A" }, { reused: false }, { reused: true }, {}],
  });
  const listed = async (query) =>
    (await app.api.ok("GET", `/tasks?planId=${plan.id}${query}`)).items.map((each) => each.taskId);
  expect([await listed(""), await listed("&status=failed"), await listed("&to=2020-01-01T00:00:00Z")]).toEqual([
    [taskId, id],
    [id],
    [],
  ]);
});

test("the record has executions, steps and rounds, with usage summed upward", async () => {
  const plan = await save([step("outer", "Go", { tools: ["shorten", "calculator"] })]);
  app.provider.next(
    (exchange) =>
      calls(["calculator", { expression: "1+1" }], ["shorten", { text: "this" }])(exchange.say("Let me see.")),
    says("Short"),
    says("Done"),
  );
  const id = await run(plan);
  expect((await app.api.resultOf(id)).output).toBe("Done");
  expect(resultsIn(app.provider.requests[2])[1]).toBe("Short");
  const { subPlans, ...root } = await record(id);
  const [first, second] = root.steps[0].rounds;
  expect(root).toMatchObject({
    parentId: null,
    rootId: id,
    usage: { totalTokens: 54 },
    steps: [{ model: "openai/alpha", status: "completed", output: "Done" }],
  });
  expect([first, second]).toMatchObject([
    {
      request: 0,
      text: "Let me see.",
      usage: { totalTokens: 36 },
      toolCalls: [{ name: "calculator" }, { name: "shorten", result: "Short", executionId: subPlans[0].id }],
    },
    { request: 1, text: "Done", usage: { totalTokens: 18 }, toolCalls: [] },
  ]);
  expect(subPlans).toMatchObject([
    {
      name: "Shorten",
      parentId: id,
      rootId: id,
      call: { runId: first.runId, toolCallId: "c2" },
      parameters: { text: "this" },
    },
  ]);
  const download = await app.api.call("GET", `/tasks/${id}/export`);
  expect([download.headers.get("content-disposition"), download.body]).toEqual([
    expect.stringMatching(/^attachment/),
    { ...root, subPlans },
  ]);
});

test("a retry makes no tool call twice, and a reply that was cut off is marked", async () => {
  const plan = await save([step("outer", "Go", { tools: ["shorten"] })]);
  app.provider.next(calls(["shorten", { text: "this" }]), says("Short"), wrongKey, (exchange) =>
    exchange.say(resultsIn(exchange)[0]).finish("length"),
  );
  const { taskId } = await app.api.ok("POST", `/tasks/${(await app.api.ended(await run(plan))).taskId}/retry`);
  expect([(await app.api.resultOf(taskId)).output, app.provider.requests.length]).toEqual(["Short", 4]);
  expect((await record(taskId)).steps[0].warnings).toMatchObject([{ code: "OUTPUT_CUT_OFF" }]);
  expect((await app.api.resultOf(taskId)).warnings).toEqual([
    { code: "OUTPUT_CUT_OFF", message: expect.stringMatching(/^Step "outer": /) },
  ]);
});

test("a chat calls a persona as a tool, and stopping the chat stops it", async () => {
  app.provider.next(calls(["poet", { message: "On rain" }]));
  const held = app.provider.hold();
  const runId = await (
    await app.api.stream({ prompt: "A poem", tools: ["poet"], conversationId: await app.api.newConversation("Verse") })
  ).runId();
  expect((await held).transcript).toEqual(["system: Rhyme.", "user: On rain"]);
  const [{ taskId }] = (await app.api.ok("GET", `/tasks?runId=${runId}`)).items;
  await app.api.ok("DELETE", `/runs/${runId}`);
  expect((await app.api.ended(taskId)).status).toBe("cancelled");
  await expect.poll(async () => (await held).closed).toBe(true);
});

test("cancelling a plan cancels its sub-plans", async () => {
  const plan = await save([step("outer", "Go", { tools: ["shorten"] }), step("never", "Later")]);
  app.provider.next(calls(["shorten", { text: "this" }]));
  const held = app.provider.hold();
  const id = await run(plan);
  const exchange = await held;
  await app.api.ok("DELETE", `/tasks/${id}`);
  await expect.poll(() => exchange.closed).toBe(true);
  expect(await record(id)).toMatchObject({
    status: "cancelled",
    steps: [{ status: "cancelled" }, { status: "pending" }],
    subPlans: [{ status: "cancelled" }],
  });
  await app.api.ended(await app.api.submit("generate", { prompt: "Next" }));
  expect(asked()).toEqual(["Go", "Shorten this", "Next"]);
});

test("a cycle is refused on saving, and also where only running shows it", async () => {
  const first = await save([step("a", "Hi")], { name: "Hen", toolName: "hen" });
  await app.api.ok("POST", "/personas", { name: "Farmer", tools: ["hen"] });
  await save([step("a", "Hi", { persona: "Farmer" })], { name: "Egg", toolName: "egg" });
  expect(
    (await refusal("PUT", `/plans/${first.id}`, { ...first, steps: [step("a", "Hi", { tools: ["egg"] })] })).message,
  ).toMatch(/Hen → Egg → Farmer → Hen/);
  expect((await refusal("POST", "/plans", { name: "Other", toolName: "calculator", steps: first.steps })).code).toBe(
    "CONFLICT",
  );

  const loop = await save([step("a", "Hi", { persona: "Poet" })], { name: "Loop", toolName: "loop" });
  await app.api.ok("PATCH", "/defaults", { tools: ["loop"] });
  app.provider.next(calls(["loop"]), says("Fine"));
  await app.api.resultOf(await run(loop));
  await app.api.ok("PATCH", "/defaults", { tools: null });
  expect(resultsIn(app.provider.requests[1])[0]).toMatch(/circle: Loop → Loop/);
});

test("depth, steps and tokens have limits", async () => {
  await app.isolate();
  let plan;
  for (let level = 7; level > 0; level--)
    plan = await save([step("a", "Deeper", { tools: plan && [plan.toolName] })], { toolName: `level${level}` });
  app.provider.fallback = (exchange) =>
    (resultsIn(exchange).length > 0 ? says(resultsIn(exchange)[0]) : calls([offeredIn(exchange)[0]]))(exchange);
  expect((await app.api.ended(await run(plan))).failureReason).toMatch(/only 5 levels deep/);

  app.provider.fallback = fallback;
  const thrifty = await save([step("a", "One"), step("b", "Two"), step("c", "Three")], { tokenLimit: 30 });
  expect((await app.api.ended(await run(thrifty))).failureReason).toMatch(/^Step "c": .* limit of 30 tokens/);

  await save(
    Array.from({ length: 50 }, (_, index) => step(`s${index}`, "Hi")),
    { toolName: "fifty" },
  );
  app.provider.reset();
  app.provider.next(calls(...Array(5).fill(["fifty"])));
  app.provider.fallback = says("Yes");
  const greedy = await save([step("a", "Go", { tools: ["fifty"] })]);
  expect((await app.api.ended(await run(greedy))).failureReason).toMatch(/limit of 200 steps/);
  expect(app.provider.requests.length).toBeLessThan(210);
});

test("after kill -9 a plan goes on at its step, in a sub-plan too, and waits for approval across it", async () => {
  await save([step("one", "Inner one"), step("two", "Inner two"), step("three", "Inner three", { tools: ["order"] })], {
    toolName: "inner",
  });
  const plan = await save([
    step("first", "First"),
    step("second", "Second", { tools: ["inner"] }),
    step("third", "Third {first} {second}"),
  ]);
  app.provider.next(says("A"), calls(["inner"]), says("B"));
  const held = app.provider.hold();
  const id = await run(plan);
  (await held).say("Half");

  await app.parlor.server.stop();
  app.provider.reset();
  app.provider.next(says("C"), calls(["order"]));
  await app.parlor.start();
  await expect.poll(() => approvalsOf(id)).toHaveLength(1);
  expect(asked()).toEqual(["Inner two", "Inner three"]);

  await app.parlor.server.stop();
  app.provider.reset();
  app.provider.next(says("Ordered"), (exchange) => says(`Got ${resultsIn(exchange)}`)(exchange));
  await app.parlor.start();
  await approve(id);
  expect((await app.api.resultOf(id)).output).toBe("You said: Third A Got Ordered");
  expect([asked(), service.visits.length]).toEqual([["Inner three", "Second", "Third A Got Ordered"], 1]);
  expect((await record(id)).subPlans).toMatchObject([{ status: "completed" }]);
});

test("a sub-plan that waits for an approval uses up no turn", async () => {
  await save([step("a", "Order", { tools: ["order"] })], { toolName: "buyer" });
  app.provider.next(calls(["buyer"]), calls(["order"]));
  const id = await run(await save([step("a", "Go", { tools: ["buyer"] }), step("b", "After {a}")]));
  await expect.poll(() => approvalsOf(id)).toHaveLength(1);
  expect((await app.api.resultOf(await app.api.submit("generate", { prompt: "Past" }))).content).toBe("You said: Past");
  app.provider.next(says("Ordered"), says("Bought"));
  await approve(id);
  expect((await app.api.resultOf(id)).output).toBe("You said: After Bought");
});

test("a plan that has waited for over a month repeats no step", async () => {
  app.provider.next(says("A"), calls(["order"]));
  const id = await run(await save([step("a", "First"), step("b", "{a}", { tools: ["order"] })]));
  await expect.poll(() => approvalsOf(id)).toHaveLength(1);
  await inDatabase(app.parlor, async ({ query, tables }) => {
    await query.update(tables.runs).set({ createdAt: hoursAgo(31 * 24) });
    await purgeRuns(hoursAgo(30 * 24));
  });
  app.provider.next(says("Ordered"));
  await approve(id);
  expect([(await app.api.resultOf(id)).output, asked()]).toEqual(["Ordered", ["First", "A", "A"]]);
});

test("a draft comes through extraction, and is not saved", async () => {
  const draft = (prompt) =>
    says(JSON.stringify({ name: "Posts", parameters: [{ name: "product" }], steps: [{ name: "post", prompt }] }));
  app.provider.next(says("Sorry"), draft("Praise {product}"), draft("Praise {it}"));
  const ask = () => app.api.ok("POST", "/plans/draft", { goal: "Posts about a product" });
  const good = await ask();
  const bad = await ask();
  expect([good.problem, bad.problem]).toEqual([null, expect.stringMatching(/reads \{it\}/)]);
  expect((await app.api.ok("POST", "/plans", good.plan)).version).toBe(1);
});

test("plans move to another user as a file, whichever calls which", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const items = [
    { name: "A caller", steps: [step("a", "Hi", { tools: ["callee"] })] },
    { name: "B callee", toolName: "callee", steps: [step("a", "Hi")] },
  ];
  expect(await member.ok("POST", "/import/plans", items)).toEqual({ imported: 2, skipped: 0, failed: [] });
  expect(await app.api.ok("POST", "/import/plans", await member.ok("GET", "/export/plans"))).toEqual({
    imported: 2,
    skipped: 2,
    failed: [],
  });
});
