import { expect, test } from "vitest";
import { checkpointedText } from "@/testing/checks/checkpointed-text";
import { numbers } from "@/testing/fakes/scripted-provider";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;

async function startCounting() {
  const held = provider.hold();
  const conversationId = await app.api.newConversation("Counting");
  const reader = await app.api.stream({ conversationId, prompt: "Count" });
  const exchange = await (await held).drip(numbers(1, 20), 5);
  await reader.until(({ text }) => text.includes("20"));
  return { conversationId, reader, exchange, reply: async () => (await app.api.messages(conversationId))[1] };
}

// lib/runs/runs.db.test.ts checks how often a checkpoint is made.
test("after kill -9 the reply has all up to its last checkpoint, is marked interrupted, and goes with the next turn", async () => {
  const { conversationId, reader, reply } = await startCounting();
  await expect.poll(() => checkpointedText(app.parlor, conversationId)).toBe(numbers(1, 20).join(""));
  await app.parlor.server.stop("SIGKILL");
  await app.parlor.start();
  await expect.poll(reply).toMatchObject({ status: "interrupted", content: numbers(1, 20).join("") });
  expect((await (await app.api.follow(await reader.runId())).ended).last).toMatchObject({
    type: "error",
    details: { cause: "interrupted" },
  });
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Go on" });
  expect(provider.requests[1].transcript).toEqual([
    "user: Count",
    `assistant: ${numbers(1, 20).join("")}`,
    "user: Go on",
  ]);
});

test("SIGTERM lets one reply finish, saves another that outlasts the grace, and exits", async () => {
  const short = await startCounting();
  const endless = await startCounting();
  const exited = app.parlor.server.stop("SIGTERM");
  await app.parlor.server.printed(/Stopping/);
  (await short.exchange.drip(numbers(21, 30), 100)).finish();
  expect((await short.reader.ended).last.type).toBe("done");
  endless.exchange.say("21 ");
  expect([await exited, (await endless.reader.ended).last.type]).toEqual([0, "error"]);
  await app.parlor.start();
  expect(await short.reply()).toMatchObject({ status: "complete", content: numbers(1, 30).join("") });
  expect(await endless.reply()).toMatchObject({ status: "interrupted", content: numbers(1, 21).join("") });
});
