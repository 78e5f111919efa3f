import { eq } from "drizzle-orm";
import { afterEach, beforeAll, expect, test } from "vitest";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { hoursAgo, inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: service.url, PARLOR_RATE_LIMIT: "1000/day" }));
const prompt = { type: "generate", input: { prompt: "News?" } };
const create = (fields) =>
  app.api.ok("POST", "/schedules", {
    name: "News",
    cron: "0 9 1 1 *",
    timeZone: "Europe/Berlin",
    task: prompt,
    ...fields,
  });
const history = async ({ id }) => (await app.api.ok("GET", `/tasks?scheduleId=${id}`)).items;
const read = ({ id }) => app.api.ok("GET", `/schedules/${id}`);
const events = (type, { id }) =>
  service.visits
    .map(({ body }) => JSON.parse(body))
    .filter((event) => event.type === type && event.data.scheduleId === id);
const makeDue = ({ id }) =>
  inDatabase(app.parlor, ({ query, tables: { schedules } }) =>
    query
      .update(schedules)
      .set({ nextRunAt: hoursAgo(24 * 800) })
      .where(eq(schedules.id, id)),
  );

beforeAll(() => app.api.ok("POST", "/webhooks", { url: service.url, events: ["task.completed", "schedule.paused"] }));
afterEach(async () => {
  for (const { id } of (await app.api.ok("GET", "/schedules")).items) await app.api.ok("DELETE", `/schedules/${id}`);
});

test("a missed schedule fires once, and its result is an unread conversation and a webhook", async () => {
  const schedule = await create();
  await app.parlor.server.stop();
  await makeDue(schedule);
  await app.parlor.start();
  await expect.poll(() => events("task.completed", schedule)).toMatchObject([{ data: { scheduleId: schedule.id } }]);
  const { conversationId } = events("task.completed", schedule)[0].data;
  expect(await app.api.ok("GET", `/conversations/${conversationId}`)).toMatchObject({
    title: "News",
    unread: true,
    messages: [
      { role: "user", content: "News?" },
      { role: "assistant", content: "You said: News?", model: "openai/alpha" },
    ],
  });
  expect([(await read(schedule)).nextRunAt, (await history(schedule)).length]).toEqual([schedule.nextRunAt, 1]);
  expect((await app.api.ok("PATCH", `/conversations/${conversationId}`, { unread: false })).unread).toBe(false);
});

test("an analysis arrives as prose, and a call with messages with its whole question", async () => {
  const question = "A question that is far longer than any title. ".repeat(5);
  app.provider.next(says(JSON.stringify({ summary: "Bees.", keyPoints: ["They hum"], answers: { q1: "Six" } })));
  const said = [];
  for (const task of [
    { type: "analyze", input: { text: "On bees", questions: ["Legs?"] } },
    { type: "generate", input: { messages: [{ role: "user", content: question }] } },
  ]) {
    const { taskId } = await app.api.ok("POST", `/schedules/${(await create({ task })).id}/run`);
    await app.api.resultOf(taskId);
    said.push((await app.api.messages(taskId)).map(({ content }) => content));
  }
  expect([said[0][1], said[1][0].trim()]).toEqual(["Bees.\n\n- They hum\n\n> Legs?\n\nSix", question.trim()]);
});

test("a run never overlaps the one before, and pausing holds the next", async () => {
  await app.isolate();
  const held = app.provider.hold();
  const schedule = await create({ cron: "* * * * * *" });
  const exchange = await (await held).drip(Array(5).fill("Slow "), 500);
  expect([
    (await app.api.call("POST", `/schedules/${schedule.id}/run`)).status,
    (await history(schedule)).length,
  ]).toEqual([409, 1]);
  expect(await app.api.ok("PATCH", `/schedules/${schedule.id}`, { paused: true })).toMatchObject({
    paused: true,
    nextRunAt: null,
  });
  exchange.finish();
  await expect.poll(async () => (await read(schedule)).taskId).toBe(null);
  await app.api.ended((await app.api.ok("POST", `/schedules/${schedule.id}/run`)).taskId);
  expect([(await read(schedule)).paused, (await history(schedule)).length]).toEqual([true, 2]);
  await app.api.ok("PATCH", `/schedules/${schedule.id}`, { paused: false });
  await expect.poll(async () => (await history(schedule)).length).toBeGreaterThan(2);
});

test("a plan runs by its id, and five failures in a row pause the schedule and tell its owner", async () => {
  const plan = await app.api.ok("POST", "/plans", {
    name: "Brief",
    parameters: [{ name: "on" }],
    steps: [{ name: "a", prompt: "On {on}" }],
  });
  const schedule = await create({
    name: "Daily",
    task: { type: "plan", input: { planId: "brief", parameters: { on: "rain" } } },
  });
  await app.api.ok("PUT", `/plans/${plan.id}`, { ...plan, name: "Renamed" });
  const { taskId } = await app.api.ok("POST", `/schedules/${schedule.id}/run`);
  await app.api.ended(taskId);
  expect((await app.api.messages(taskId)).map(({ content }) => content)).toEqual([
    "Renamed\n\non: rain",
    "You said: On rain",
  ]);

  await app.api.ok("DELETE", `/plans/${plan.id}`);
  await app.api.ok("PATCH", `/schedules/${schedule.id}`, { cron: "* * * * * *" });
  await expect.poll(() => read(schedule)).toMatchObject({ paused: true, failures: 5 });
  expect((await history(schedule)).map(({ status }) => status)).toEqual([...Array(5).fill("failed"), "completed"]);
  const [notice] = (await app.api.ok("GET", "/conversations")).items;
  expect([notice.title, notice.unread, (await app.api.messages(notice.id))[0].content]).toEqual([
    "Paused: Daily",
    true,
    expect.stringMatching(/5 times[^]*no such plan/),
  ]);
  await expect
    .poll(() => events("schedule.paused", schedule))
    .toMatchObject([{ data: { scheduleId: schedule.id, failures: 5 } }]);
  expect((await app.api.ok("PATCH", `/schedules/${schedule.id}`, { paused: false, cron: "@yearly" })).failures).toBe(0);
});

test.each(["prompt", "sub-plan"])("a %s that waits for approvals tells its owner once, and where", async (kind) => {
  const asks = { prompt: "Note it", tools: ["remember"] };
  let task = { type: "generate", input: asks };
  if (kind === "sub-plan") {
    await app.api.ok("POST", "/plans", { name: "Inner", toolName: "inner", steps: [{ name: "a", ...asks }] });
    await app.api.ok("POST", "/plans", { name: "Outer", steps: [{ name: "a", prompt: "Go", tools: ["inner"] }] });
    task = { type: "plan", input: { planId: "Outer" } };
    app.provider.next(calls(["inner"]));
  }
  app.provider.next(calls(["remember", { fact: "One" }]), calls(["remember", { fact: "Two" }]), says("Noted"));
  const { taskId } = await app.api.ok("POST", `/schedules/${(await create({ name: kind, task })).id}/run`);
  const notices = async () =>
    (await app.api.ok("GET", "/conversations")).items.filter(({ title }) => title === `Waiting: ${kind}`);
  const approvals = async () => (await app.api.ok("GET", `/tasks/${taskId}/status`)).approvals;
  for (const fact of ["One", "Two"]) {
    await expect.poll(approvals).toMatchObject([{ arguments: { fact } }]);
    await expect.poll(notices).toMatchObject([{ unread: true }]);
    const [{ runId, id: toolCallId }] = await approvals();
    await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId, approved: true });
  }
  await app.api.resultOf(taskId);
  const [notice, ...more] = await notices();
  expect([(await app.api.messages(notice.id))[0].content, more]).toEqual([
    expect.stringContaining(`(${app.parlor.url}${kind === "prompt" ? "/settings?tab=tasks" : `/plans/${taskId}`})`),
    [],
  ]);
});

test("a schedule spends its owner's calls", async () => {
  await app.isolate();
  const schedule = await create();
  // Its first firing makes the row that counts the calls.
  await makeDue(schedule);
  await expect.poll(() => history(schedule)).toMatchObject([{ status: "completed" }]);
  await inDatabase(app.parlor, ({ query, tables }) => query.update(tables.callCounts).set({ day: 1000 }));
  await makeDue(schedule);
  await expect
    .poll(() => history(schedule))
    .toMatchObject([{ status: "failed", error: { code: "RATE_LIMIT_EXCEEDED" } }, { status: "completed" }]);
});

test.each([
  [{ cron: "0 0 30 2 *" }, /can never fire/],
  [{ cron: "61 * * * *" }, /^cron: /],
  [{ cron: "every day" }, /Give minute, hour/],
  [{ cron: "0 0 0 1 1 * 2030" }, /Give minute, hour/],
  [{ timeZone: "Mars/Olympus" }, /^timeZone: /],
  [{ task: { type: "generate", input: {} } }, /Give prompt/],
])("%j is refused", (fields, message) =>
  expect(create(fields)).rejects.toThrow(new RegExp(message.source.replace("^", '"'))),
);

test("an expression is said in words, with its next three times", async () => {
  const preview = (language) =>
    app.api.ok("GET", `/schedules/preview?cron=30 9 * * 1-5&timeZone=Asia/Tokyo&language=${language}`);
  expect(await preview("en")).toEqual({
    description: "At 09:30, Monday through Friday",
    next: Array(3).fill(expect.stringMatching(/T00:30:00/)),
  });
  expect((await preview("zh-CN")).description).toMatch(/星期一/);
});
