import { expect, test } from "vitest";
import { jobsDone } from "@/testing/harness/jobs-done";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const say = (conversationId, prompt, rest = {}) => app.api.ok("POST", "/generate", { conversationId, prompt, ...rest });
const contents = async (id) => (await app.api.messages(id)).map(({ content }) => content);
const titleOf = async (id) => (await app.api.ok("GET", `/conversations/${id}`)).title;

test("each turn is sent with those before it, to the model that was named last", async () => {
  const id = await app.api.newConversation();
  await say(id, "apple");
  await say(id, "pear", { model: "openai/beta" });
  await say(id, "plum");
  expect(provider.requests[2].transcript).toEqual([
    "user: apple",
    "assistant: You said: apple",
    "user: pear",
    "assistant: You said: pear",
    "user: plum",
  ]);
  expect(provider.requests.map(({ body }) => body.model)).toEqual(["alpha", "beta", "beta"]);
  const messages = await app.api.messages(id);
  expect(messages.map(({ parentId }) => parentId)).toEqual([
    null,
    ...messages.slice(0, -1).map((message) => message.id),
  ]);
});

test("a long history is trimmed to the window, and the reply says so", async () => {
  const conversationId = await app.api.newConversation("Long");
  const messages = Array.from({ length: 601 }, (_, n) => ({
    role: n % 2 ? "assistant" : "user",
    content: `${n} ${"word ".repeat(20)}`,
  }));
  const { warnings } = await app.api.ok("POST", "/generate", { conversationId, messages });
  const { transcript } = provider.requests[0];
  expect(transcript.length).toBeGreaterThan(80);
  expect([transcript[0].slice(0, 5), transcript.at(-1).slice(0, 9)]).toEqual(["user:", "user: 600"]);
  expect(warnings).toMatchObject([
    { code: "HISTORY_TRIMMED", message: expect.stringContaining(`oldest ${601 - transcript.length} messages`) },
  ]);
  expect(await app.api.messages(conversationId)).toHaveLength(602);
});

test("a message that is refused leaves nothing behind", async () => {
  const conversationId = await app.api.newConversation();
  expect((await app.api.call("POST", "/generate", { conversationId, prompt: "word ".repeat(9000) })).status).toBe(400);
  expect(await contents(conversationId)).toEqual([]);
});

test("200 writers at once lose no turn of one conversation", async () => {
  const id = await app.api.newConversation("Busy");
  await Promise.all(Array.from({ length: 200 }, (_, n) => say(id, `turn ${n}`)));
  const messages = await app.api.messages(id);
  expect(new Set(messages.filter(({ role }) => role === "user").map(({ content }) => content)).size).toBe(200);
  expect(messages.map(({ role, status }) => `${role} ${status}`)).toEqual(
    Array(200).fill(["user complete", "assistant complete"]).flat(),
  );
});

test("NUL and half a surrogate pair are saved exactly", async () => {
  const odd = "left\u0000right \ud83d";
  const id = await app.api.newConversation(odd);
  provider.next((exchange) => exchange.say(odd).finish());
  await say(id, odd);
  expect([await titleOf(id), ...(await contents(id))]).toEqual([odd, odd, odd]);
});

test("the title is the first words, then the model's without its reasoning, but never replaces the user's", async () => {
  const asked = Promise.withResolvers();
  const { onTitle } = provider;
  provider.onTitle = (exchange) =>
    exchange.transcript[0].includes("sourdough") ? asked.resolve(exchange) : onTitle(exchange);
  const id = await app.api.newConversation();
  await say(id, "How do I bake sourdough?");
  expect(await titleOf(id)).toBe("How do I bake sourdough?");
  (await asked.promise).say('<think>pick one</think>"Bread tips"').finish();
  await expect.poll(() => titleOf(id)).toBe("Bread tips");

  await jobsDone(app.parlor);
  const renamed = await app.api.newConversation();
  const answered = Promise.withResolvers();
  provider.onTitle = async (exchange) => {
    await app.api.ok("PATCH", `/conversations/${renamed}`, { title: "Mine" });
    answered.resolve(onTitle(exchange));
  };
  await say(renamed, "Hello");
  await answered.promise;
  provider.onTitle = onTitle;
  const later = await app.api.newConversation();
  await say(later, "Hello");
  await expect.poll(() => titleOf(later)).toBe("A scripted title");
  expect(await titleOf(renamed)).toBe("Mine");
});

test("retry and continue add versions, and any version can be made current again", async () => {
  const id = await app.api.newConversation("Versions");
  provider.next(
    (exchange) => exchange.say("Once upon").finish("length"),
    (exchange) => exchange.say(" a time.").finish(),
    (exchange) => exchange.say("Long ago.").finish(),
  );
  const { messageId } = await say(id, "A story");
  const redo = async (how) =>
    (await app.api.follow((await app.api.ok("POST", `/conversations/${id}/messages/${messageId}/${how}`)).runId)).ended;
  await redo("continue");
  expect(provider.requests[1].transcript.slice(0, 2)).toEqual(["user: A story", "assistant: Once upon"]);
  await say(id, "More");
  expect(await contents(id)).toEqual(["A story", "Once upon a time.", "More", "Long ago."]);
  await redo("retry");
  expect(await contents(id)).toEqual(["A story", "You said: A story"]);
  const { versions } = (await app.api.messages(id))[1];
  expect(versions).toHaveLength(3);
  await app.api.ok("POST", `/conversations/${id}/messages/${versions[1]}/select`);
  expect(await contents(id)).toEqual(["A story", "Once upon a time.", "More", "Long ago."]);
  expect((await app.api.ok("GET", `/conversations/${id}/export?format=json`)).messages).toHaveLength(6);
});

test("the list is paged, last used first, with each conversation once", async () => {
  const made = await Promise.all(Array.from({ length: 7 }, (_, n) => app.api.newConversation(`Page ${n}`)));
  await say(made[3], "Hello");
  const seen = [];
  for (let cursor = ""; cursor !== null;) {
    const page = await app.api.ok("GET", `/conversations?limit=3&cursor=${cursor}`);
    seen.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor;
  }
  expect([seen[0], seen.slice(0, 7).sort(), new Set(seen).size]).toEqual([made[3], made.toSorted(), seen.length]);
  expect((await app.api.call("GET", "/conversations?cursor=x")).status).toBe(400);
});

test("deleting hides a conversation and stops its reply, and undoing brings it back whole", async () => {
  const id = await app.api.newConversation("Doomed");
  provider.next((exchange) => exchange.say("Half"));
  const reader = await (await app.api.stream({ conversationId: id, prompt: "Go" })).until(({ text }) => text);
  expect((await app.api.call("DELETE", `/conversations/${id}`)).status).toBe(204);
  await reader.ended;
  for (const path of [`/conversations/${id}`, `/conversations/${id}/export`, `/runs/${await reader.runId()}`])
    expect((await app.api.call("GET", path)).status).toBe(404);
  expect(JSON.stringify(await app.api.ok("GET", "/conversations"))).not.toContain(id);
  await app.api.ok("POST", `/conversations/${id}/restore`);
  expect(await contents(id)).toEqual(["Go", "Half"]);
});

test("the Markdown export keeps its name in any script, and a reply cut inside code swallows nothing", async () => {
  const id = await app.api.newConversation('周末计划 café/"1"');
  provider.next((exchange) => exchange.say("<think>hm</think>```js\nlet a").finish("length"));
  await say(id, "Code");
  await say(id, "Thanks");
  const response = await app.api.fetch("GET", `/conversations/${id}/export?format=md`);
  expect(decodeURIComponent(response.headers.get("content-disposition"))).toBe(
    `attachment; filename="_ cafe 1.md"; filename*=UTF-8''周末计划 café 1.md`,
  );
  expect(await response.text()).toBe(
    '# 周末计划 café/"1"\n\n## You\n\nCode\n\n## Assistant (openai/alpha)\n\n> **Reasoning**\n> \n> hm\n\n```js\nlet a\n```\n\n## You\n\nThanks\n\n## Assistant (openai/alpha)\n\nYou said: Thanks\n',
  );
  expect((await app.api.call("GET", `/conversations/${id}/export?format=doc`)).body.message).toMatch(/"md".*"json"/);
});
