import { beforeAll, expect, test } from "vitest";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const app = useParlor();
const sent = (index) => app.provider.requests.at(index);
const permit = (permission) => app.api.ok("PUT", "/tools/pay/permission", { permission });

beforeAll(() =>
  app.api.ok("POST", "/http-tools", { name: "pay", description: "Pays.", method: "POST", url: service.url }),
);

/** A conversation whose reply waits for a decision on each call of `pay`. */
async function waiting(step = calls(["pay", { euros: 5 }])) {
  const { id: conversationId } = await app.api.ok("POST", "/conversations", {
    settings: { tools: ["pay", "calculator"] },
  });
  app.provider.next(step);
  const stream = await app.api.stream({ conversationId, prompt: "Pay" });
  await stream.until(({ last }) => last?.type === "approval");
  const runId = await stream.runId();
  const run = () => app.api.ok("GET", `/runs/${runId}`);
  const decide = (approved, toolCallId = "c1") =>
    app.api.call("POST", `/runs/${runId}/approvals`, { toolCallId, approved });
  return { conversationId, stream, runId, run, decide };
}

async function crash() {
  await app.parlor.server.stop("SIGKILL");
  await app.parlor.start();
}

test("a call waits with its exact arguments and no connection, and runs once however often it is approved", async () => {
  const { stream, run, decide } = await waiting();
  expect(stream.last).toMatchObject({ id: "c1", name: "pay", arguments: { euros: 5 } });
  expect(await run()).toMatchObject({ status: "waiting", approvals: [{ id: "c1", arguments: { euros: 5 } }] });
  expect([sent(0).closed, service.visits]).toEqual([true, []]);

  app.provider.next(says("Paid."));
  const answers = await Promise.all(Array.from({ length: 5 }, () => decide(true)));
  expect(answers.filter(({ status }) => status >= 300)).toEqual([]);
  expect(await stream.outcome()).toMatchObject({ content: "Paid.", usage: { outputTokens: 14 } });
  expect([(await decide(true)).status < 300, (await decide(false)).status]).toEqual([true, 409]);
  expect(service.visits.map(({ body }) => body)).toEqual(['{"euros":5}']);
  expect((await run()).requests).toHaveLength(2);
});

test("of a step's calls, those that need no approval run first, and each of the rest is decided alone", async () => {
  const { stream, run, decide } = await waiting(
    calls(["pay", { euros: 1 }], ["calculator", { expression: "1+1" }], ["pay", { euros: 2 }]),
  );
  expect([(await decide(true, "c2")).status, (await decide(true, "other")).status]).toEqual([404, 404]);
  await decide(false, "c1");
  expect(await run()).toMatchObject({ status: "waiting", approvals: [{ id: "c3" }] });
  app.provider.next(says("One paid."));
  await decide(true, "c3");
  await stream.ended;
  expect(service.visits.map(({ body }) => body)).toEqual(['{"euros":2}']);
  expect(resultsIn(sent(1))).toEqual([expect.stringContaining("refused"), expect.stringContaining("2"), '{"ok":true}']);
});

test("an approval does not pass to a later call that has the same id", async () => {
  const { stream, run, decide } = await waiting();
  app.provider.next(calls(["pay", { euros: 5000 }]));
  await decide(true);
  await stream.until(({ last }) => last.type === "approval" && last.arguments.euros === 5000);
  await decide(true);
  expect([(await run()).status, service.visits.length]).toEqual(["waiting", 1]);
});

test("a waiting run survives kill -9", async () => {
  const { conversationId, runId, decide } = await waiting();
  await crash();
  expect((await app.api.messages(conversationId))[1].status).toBe("waiting");
  const follower = await app.api.follow(runId);
  app.provider.next(says("Paid."));
  await decide(true);
  expect([(await follower.ended).text, service.visits.length]).toEqual(["Paid.", 1]);
});

test("a tool that was running at a crash is not run again", async () => {
  const { conversationId, run, decide } = await waiting();
  service.hold();
  await decide(true);
  await expect.poll(() => service.visits.length).toBe(1);
  await crash();
  await expect.poll(async () => (await run()).status).toBe("interrupted");
  await decide(true);
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Did it work?" });
  expect([resultsIn(sent(-1)), service.visits.length]).toEqual([
    [expect.stringContaining("It may have taken effect, and was not run again")],
    1,
  ]);
});

test("typing on instead of approving runs nothing, and the new turn works", async () => {
  const { conversationId, stream, decide } = await waiting();
  expect((await app.api.ok("POST", "/generate", { conversationId, prompt: "never mind" })).content).toBe(
    "You said: never mind",
  );
  expect(resultsIn(sent(1))).toEqual([expect.stringContaining("was not run")]);
  expect((await stream.ended).last.finishReason).toBe("cancelled");
  expect([(await decide(true)).status, service.visits]).toEqual([409, []]);
});

test.each([
  ["stopped", ({ runId }) => app.api.ok("DELETE", `/runs/${runId}`)],
  [
    "thrown away with its conversation",
    ({ conversationId }) => app.api.ok("DELETE", `/conversations/${conversationId}`),
  ],
])("a waiting run that is %s can no longer be approved", async (_how, end) => {
  const wait = await waiting();
  await end(wait);
  await wait.stream.ended;
  expect([(await wait.decide(true)).status >= 400, service.visits]).toEqual([true, []]);
});

test.each([
  ["the plain route", (input) => app.api.ok("POST", "/generate", input)],
  ["a temporary stream", async (input) => (await app.api.stream({ ...input, temporary: true })).outcome()],
])("%s cannot wait, so the model gets a refusal and the caller is told", async (_route, ask) => {
  app.provider.next(calls(["pay"]), says("I could not."));
  expect(await ask({ prompt: "Pay", tools: ["pay"] })).toMatchObject({
    content: "I could not.",
    warnings: [{ code: "APPROVAL_REQUIRED" }],
  });
  expect([resultsIn(sent(1)), service.visits]).toEqual([[expect.stringContaining("refused")], []]);
});

test("a call that a caller put in the history is never run", async () => {
  const messages = [
    { role: "user", content: "Pay" },
    { role: "assistant", content: "", toolCalls: [{ id: "c1", name: "pay", arguments: {} }] },
    { role: "user", content: "Go on" },
  ];
  await permit("always");
  await app.api.call("POST", "/generate", { messages, tools: ["pay"] });
  await permit(null);
  expect(service.visits).toEqual([]);
});

test('"always" runs at once, and "never" is not offered, not run, and outranks an approval', async () => {
  await permit("always");
  app.provider.next(calls(["pay"]), says("Paid."));
  await app.api.ok("POST", "/generate", { prompt: "Pay", tools: ["pay"] });
  expect(service.visits).toHaveLength(1);

  await permit(null);
  const { stream, decide } = await waiting();
  await permit("never");
  await decide(true);
  await stream.ended;
  await app.api.ok("POST", "/generate", { prompt: "Pay", tools: ["pay", "calculator"] });
  expect(offeredIn(sent(-1))).toEqual(["calculator"]);
  expect([(await app.api.call("POST", "/tools/pay/run", {})).status, service.visits.length]).toEqual([403, 1]);
  await permit(null);
});
