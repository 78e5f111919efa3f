import { beforeAll, expect, test } from "vitest";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor();
let made = 0;
const save = (steps, rest) => app.api.ok("POST", "/plans", { name: `Plan ${++made}`, steps, ...rest });
const run = async (tools, rest) =>
  app.api.submit("plan", { planId: (await save([{ name: "outer", prompt: "Go", tools }])).id, ...rest });
const retry = async (id) => (await app.api.ok("POST", `/tasks/${id}/retry`)).taskId;
const record = (id) => app.api.ok("GET", `/tasks/${id}/record`);
const asked = () => app.provider.requests.map(({ transcript }) => transcript[0]);
const passesOn = (exchange) => says(resultsIn(exchange).join(" and "))(exchange);
const wrongKey = (exchange) => exchange.answer(401, {});

async function approvalOf(id) {
  const approvals = async () => (await app.api.ok("GET", `/tasks/${id}/status`)).approvals;
  await expect.poll(approvals).toHaveLength(1);
  return (await approvals())[0];
}

beforeAll(async () => {
  for (const name of ["order", "pay", "ship"]) {
    const tool = { name, description: name, method: "POST", url: `${service.url}/${name}`, failsRun: true };
    await app.api.ok("POST", "/http-tools", tool);
  }
  for (const name of ["order", "pay"]) await app.api.ok("PUT", `/tools/${name}/permission`, { permission: "always" });
  const steps = ["One", "Two"].map((prompt) => ({ name: prompt.toLowerCase(), prompt }));
  await save(steps, { toolName: "inner" });
});

test("a retry makes the call that failed the step again, as often as it takes, and not the one beside it", async () => {
  let isDown = true;
  service.handle = (visit) => visit.send("fine", visit.target === "/pay" && isDown ? 503 : 200);
  app.provider.next(calls(["order"], ["pay"]), passesOn);
  const first = await run(["order", "pay"]);
  expect((await app.api.ended(first)).failureReason).toMatch(/The tool "pay" failed/);
  const second = await retry(first);
  expect((await app.api.ended(second)).status).toBe("failed");
  isDown = false;
  const third = await retry(second);
  expect((await app.api.resultOf(third)).output).toBe("fine and fine");
  expect(service.visits.map(({ target }) => target).sort()).toEqual(["/order", "/pay", "/pay", "/pay"]);
  expect((await record(third)).steps[0].rounds).toMatchObject([
    { runId: (await record(first)).steps[0].runId, request: 0, toolCalls: [{ name: "pay", result: "fine" }] },
    { text: "fine and fine" },
  ]);
});

test("a step that was cancelled while it waited for an approval asks again", async () => {
  app.provider.next(calls(["ship"]), says("Shipped"));
  const first = await run(["ship"]);
  await approvalOf(first);
  await app.api.ok("DELETE", `/tasks/${first}`);
  const second = await retry(first);
  const { runId, id: toolCallId } = await approvalOf(second);
  expect(service.visits).toEqual([]);
  await app.api.ok("POST", `/runs/${runId}/approvals`, { toolCallId, approved: true });
  expect([(await app.api.resultOf(second)).output, service.visits.length]).toEqual(["Shipped", 1]);
});

test("a call that was cut short is not made again, for it may have taken effect", async () => {
  service.handle = () => undefined;
  app.provider.next(calls(["order"]), passesOn);
  const first = await run(["order"]);
  await expect.poll(() => service.visits.length).toBe(1);
  await app.api.ok("DELETE", `/tasks/${first}`);
  await expect.poll(async () => (await record(first)).steps[0].rounds[0].toolCalls[0].error).toBeDefined();
  expect([(await app.api.resultOf(await retry(first))).output, service.visits.length]).toEqual([
    expect.stringMatching(/may have taken effect/),
    1,
  ]);
});

test("a sub-plan's failure fails its caller, whose retry goes on at the sub-plan's step", async () => {
  app.provider.next(calls(["inner"]), says("A"), wrongKey, says("B"), passesOn);
  const first = await run(["inner"], { user: "visitor" });
  expect((await app.api.ended(first)).failureReason).toMatch(/^Step "outer": The tool "inner" failed: Step "two": /);
  const second = await retry(first);
  expect([(await app.api.resultOf(second)).output, asked()]).toEqual([
    "B",
    ["user: Go", "user: One", "user: Two", "user: Two", "user: Go"],
  ]);
  expect(await record(second)).toMatchObject({
    usage: { totalTokens: 36 },
    subPlans: [{ retryOf: (await record(first)).subPlans[0].id, steps: [{ reused: true }, { output: "B" }] }],
  });
  expect((await app.api.ok("GET", "/usage?by=endUser")).items).toContainEqual(
    expect.objectContaining({ group: "visitor", requests: 5 }),
  );
});

test("a cancelled sub-plan goes on at its step too", async () => {
  app.provider.next(calls(["inner"]), says("A"));
  const held = app.provider.hold();
  const first = await run(["inner"]);
  await held;
  await app.api.ok("DELETE", `/tasks/${first}`);
  app.provider.next(says("B"), passesOn);
  expect([(await app.api.resultOf(await retry(first))).output, asked().slice(3)]).toEqual([
    "B",
    ["user: Two", "user: Go"],
  ]);
});

test("a retry counts as a run of its schedule", async () => {
  const task = { type: "plan", input: { planId: (await save([{ name: "a", prompt: "Hi" }])).id } };
  const { id } = await app.api.ok("POST", "/schedules", { name: "Yearly", cron: "@yearly", timeZone: "UTC", task });
  app.provider.next(wrongKey);
  const { taskId: first } = await app.api.ended((await app.api.ok("POST", `/schedules/${id}/run`)).taskId);
  const held = app.provider.hold();
  const second = await retry(first);
  for (const path of [`/schedules/${id}/run`, `/tasks/${first}/retry`])
    expect((await app.api.call("POST", path)).body.message).toMatch(/last run has not ended/);
  (await held).say("Done").finish();
  await app.api.resultOf(second);
  expect((await app.api.ok("GET", `/schedules/${id}`)).failures).toBe(0);
  app.provider.next(wrongKey);
  const { taskId: third } = await app.api.ended((await app.api.ok("POST", `/schedules/${id}/run`)).taskId);
  await app.api.ok("DELETE", `/schedules/${id}`);
  expect((await app.api.resultOf(await retry(third))).output).toBe("You said: Hi");
});

test("of five retries at once one is taken, and the others are told which", async () => {
  app.provider.next(wrongKey);
  const { taskId: first } = await app.api.ended(await run([]));
  const answers = await Promise.all(Array.from({ length: 5 }, () => app.api.call("POST", `/tasks/${first}/retry`)));
  const { retriedAs } = await record(first);
  expect(answers.map(({ status, body }) => [status, body.taskId ?? body.details.retriedAs]).sort()).toEqual([
    [202, retriedAs],
    ...Array(4).fill([409, retriedAs]),
  ]);
  await app.api.resultOf(retriedAs);
  expect([(await record(retriedAs)).retriedAs, asked().length]).toEqual([null, 2]);
});

test("a retry with the newest version keeps the steps before the first change, and runs the rest again", async () => {
  const steps = ["a", "b", "c"].map((name) => ({ name, prompt: `Old ${name}` }));
  const plan = await app.api.ok("POST", "/plans", { name: "Edited", steps });
  app.provider.next(says("A"), says("B"), (exchange) => exchange.answer(400, { error: { message: "No" } }));
  const { taskId } = await app.api.ok("POST", "/tasks", { type: "plan", input: { planId: plan.id } });
  await app.api.ended(taskId);
  await app.api.ok("PUT", `/plans/${plan.id}`, { ...plan, steps: steps.with(1, { name: "b", prompt: "New {a}" }) });
  app.provider.reset();
  const retry = await app.api.ok("POST", `/tasks/${taskId}/retry?latest=true`);
  await app.api.ended(retry.taskId);
  expect(app.provider.requests.map(({ transcript }) => transcript)).toEqual([["user: New A"], ["user: Old c"]]);
  expect((await app.api.ok("GET", `/tasks/${retry.taskId}/result`)).result).toMatchObject({
    version: 2,
    outputs: { a: "A" },
  });
});
