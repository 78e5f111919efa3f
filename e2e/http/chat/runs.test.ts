import { expect, test } from "vitest";
import { numbers } from "@/testing/fakes/scripted-provider";
import { EventReader } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;

test("status comes before the model answers, each token as it comes, and done last", async () => {
  const held = provider.hold();
  const reader = await app.api.stream({ prompt: "Go" });
  const runId = await reader.runId();
  const exchange = (await held).delta({ reasoning_content: "hm" });
  for (const piece of ["One\n\ndata: ", "two"])
    await reader.until(({ text }) => text.endsWith(piece), exchange.say(piece));
  exchange.finish();
  const { events } = await reader.ended;
  expect(events.map(({ data }) => data)).toMatchObject([
    { type: "status", runId, status: "streaming", conversationId: null },
    { type: "reasoning", content: "hm", index: 0 },
    { type: "chunk", content: "One\n\ndata: ", index: 1, model: "openai/alpha" },
    { type: "chunk", content: "two", index: 2 },
    { type: "done", finishReason: "stop", usage: { totalTokens: 18 } },
  ]);
  expect(events.map(({ event }) => event)).toEqual(events.map(({ data }) => data.type));
  expect(new Set(events.map(({ id }) => id).filter(Boolean)).size).toBe(5);
});

test("a reader that drops at 20 of 60 resumes with each number once, live or afterwards", async () => {
  const held = provider.hold();
  const first = await app.api.stream({ prompt: "Count", conversationId: await app.api.newConversation() });
  const exchange = await (await held).drip(numbers(1, 20), 2);
  await first.until(({ text }) => text.includes("20"));
  await first.close();
  exchange.say(...numbers(21, 40));
  const second = await app.api.follow(await first.runId(), first.events.at(-1).id);
  exchange.say(...numbers(41, 60)).finish();
  expect(first.text + (await second.ended).text).toBe(numbers(1, 60).join(""));
  expect(provider.requests).toHaveLength(1);

  for (const [index, { id }] of first.events.entries()) {
    const before = first.events.slice(0, index + 1).map(({ data }) => data.content ?? "");
    expect(before.join("") + (await (await app.api.follow(await first.runId(), id)).ended).text).toBe(
      numbers(1, 60).join(""),
    );
  }
  expect(
    (
      await app.api.fetch("GET", `/runs/${await first.runId()}/events`, undefined, {
        "last-event-id": second.events.at(-1).id,
      })
    ).status,
  ).toBe(204);
});

test("a Last-Event-ID that is no id is refused", async () => {
  const { runId } = await app.api.ok("POST", "/generate", { prompt: "a" });
  expect((await app.api.call("GET", `/runs/${runId}/events`, undefined, { "last-event-id": "soon" })).body.code).toBe(
    "INVALID_PARAMETER",
  );
});

test("a reply stopped halfway keeps its text and closes the provider's connection", async () => {
  const conversationId = await app.api.newConversation();
  provider.next((exchange) => exchange.say("Half"));
  const reader = await (await app.api.stream({ prompt: "Go", conversationId })).until(({ text }) => text);
  expect((await app.api.messages(conversationId))[1]).toMatchObject({ content: "Half", status: "streaming" });
  expect(await app.api.ok("DELETE", `/runs/${await reader.runId()}`)).toMatchObject({
    status: "stopped",
    content: "Half",
  });
  expect((await reader.ended).last).toMatchObject({ type: "done", finishReason: "cancelled" });
  expect((await app.api.messages(conversationId))[1]).toMatchObject({ content: "Half", status: "stopped" });
  await expect.poll(() => provider.requests[0].closed).toBe(true);
});

test("a provider's failure ends the stream with one error, and keeps the text so far", async () => {
  const conversationId = await app.api.newConversation();
  provider.next((exchange) => exchange.say("Half").write({ error: { message: "Overloaded" } }));
  const reader = await (await app.api.stream({ prompt: "Go", conversationId })).ended;
  expect(reader.events.map(({ event }) => event)).toEqual(["status", "chunk", "error"]);
  expect(reader.last).toMatchObject({
    code: "MODEL_UNAVAILABLE",
    message: expect.stringContaining("Try again"),
    requestId: expect.any(String),
  });
  expect((await app.api.messages(conversationId))[1]).toMatchObject({ content: "Half", status: "failed" });
});

test("a closing tag with no opening one reclassifies the chunks before it", async () => {
  provider.next((exchange) => exchange.say("weighing it", "</think>", "Blue.").finish());
  const reader = await (await app.api.stream({ prompt: "Sky?" })).ended;
  expect(reader.events.map(({ event }) => event)).toEqual(["status", "chunk", "reclassify", "chunk", "done"]);
  expect(await app.api.ok("GET", `/runs/${await reader.runId()}`)).toMatchObject({
    content: "Blue.",
    reasoning: "weighing it",
  });
});

test("a reader that reads nothing holds up neither the run nor its own text", async () => {
  const pieces = numbers(1, 1500).map((number) => number.padEnd(1000, "."));
  provider.next(async (exchange) => (await exchange.drip(pieces, 0)).finish());
  const conversationId = await app.api.newConversation("Slow");
  const unread = await app.api.fetch("POST", "/generate/stream", { prompt: "Go", conversationId });
  await expect.poll(async () => (await app.api.messages(conversationId))[1].status, { interval: 500 }).toBe("complete");
  expect((await new EventReader(unread).ended).text === pieces.join("")).toBe(true);
});

test.each([
  ["/generate/stream", { prompt: "Go" }],
  ["/v1/chat/completions", { model: "openai/alpha", messages: [{ role: "user", content: "Go" }], stream: true }],
])("%s is not compressed, which would take 250 kB for each reader, and nothing is cached", async (path, input) => {
  const response = await app.api.fetch("POST", path, input, { "accept-encoding": "gzip" });
  expect(await response.text()).toContain("data: ");
  expect(response.headers.get("content-encoding")).toBeNull();
  expect(response.headers.get("cache-control")).toBe("no-cache, no-transform");
  for (const other of ["/conversations", "/conversations/missing"])
    expect((await app.api.call("GET", other)).headers.get("cache-control")).toBe("no-store");
});
