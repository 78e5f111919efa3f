import { expect, test } from "vitest";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

async function answered(input = {}) {
  const conversationId = await app.api.newConversation("Sums");
  const { messageId } = await app.api.ok("POST", "/generate", { conversationId, prompt: "Six sevens?", ...input });
  return { conversationId, messageId, path: `/conversations/${conversationId}/messages` };
}

test("a rewritten reply is a version with the old one's tool calls, which search finds and the model is sent", async () => {
  app.provider.next(calls(["calculator", { expression: "6*7" }]), says("<think>Easy.</think>It is 41."));
  const { conversationId, messageId, path } = await answered({ tools: ["calculator"] });
  const { messages } = await app.api.ok("POST", `${path}/${messageId}/rewrite`, { content: "It is fortytwo." });
  expect(messages[1]).toMatchObject({
    content: "It is fortytwo.",
    reasoning: "",
    edited: true,
    toolCalls: [{ name: "calculator" }],
    versions: [messageId, messages[1].id],
  });
  expect((await app.api.ok("GET", "/search?q=fortytwo")).items).toMatchObject([{ messageId: messages[1].id }]);
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Sure?", tools: ["calculator"] });
  expect(app.provider.requests.at(-1).transcript.slice(-3)).toEqual([
    "tool: 42",
    "assistant: It is fortytwo.",
    "user: Sure?",
  ]);
  expect((await app.api.call("POST", `${path}/${messages[0].id}/rewrite`, { content: "No" })).status).toBe(400);
});

test("the guard masks what a user wrote into a reply before the model reads it", async () => {
  const { conversationId, messageId, path } = await answered();
  await app.api.ok("POST", `${path}/${messageId}/rewrite`, { content: "Write to ann@example.com." });
  const advisors = [{ name: "guard", params: { personalData: "mask" } }];
  await app.api.ok("POST", "/generate", { conversationId, prompt: "Go on", advisors });
  expect(app.provider.requests.at(-1).transcript[1]).toBe("assistant: Write to [EMAIL].");
});

test("a rating is counted once for its model, can be changed and taken back, and outlasts its chat", async () => {
  const thumbs = async () =>
    (await app.api.ok("GET", "/usage?by=model")).items
      .filter(({ group }) => group === "openai/beta")
      .map(({ thumbsUp, thumbsDown }) => [thumbsUp, thumbsDown]);
  app.provider.next(calls(["calculator", { expression: "6*7" }]), says("42"));
  const { conversationId, messageId, path } = await answered({ model: "openai/beta", tools: ["calculator"] });
  for (const [rating, counts] of [
    ["up", [1, 0]],
    ["up", [1, 0]],
    [null, [0, 0]],
    ["down", [0, 1]],
  ]) {
    await app.api.ok("PUT", `${path}/${messageId}/rating`, { rating });
    expect([(await app.api.messages(conversationId))[1].rating, await thumbs()]).toEqual([rating, [counts]]);
  }
  await app.api.ok("POST", "/conversations/bulk", { ids: [conversationId], action: "purge" });
  expect(await thumbs()).toEqual([[0, 1]]);
});

test("a rating and the mark of an edit go through export and import", async () => {
  const { conversationId, messageId, path } = await answered();
  await app.api.ok("PUT", `${path}/${messageId}/rating`, { rating: "down" });
  await app.api.ok("POST", `${path}/${messageId}/rewrite`, { content: "Better." });
  const other = await addMember(app.parlor, "other@example.com");
  await other.ok("POST", "/import", await app.api.ok("GET", `/conversations/${conversationId}/export?format=json`));
  const [{ id }] = (await other.ok("GET", "/conversations")).items;
  const { messages } = await other.ok("GET", `/conversations/${id}/export?format=json`);
  expect(messages.slice(1)).toMatchObject([
    { rating: "down", edited: false },
    { rating: null, edited: true },
  ]);
});
