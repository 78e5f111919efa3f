import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { addMember } from "@/testing/harness/people";
import { inDatabase } from "@/testing/harness/in-database";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const { provider } = app;
const say = (conversationId, prompt) => app.api.ok("POST", "/generate", { conversationId, prompt });
const contents = async (id) => (await app.api.messages(id)).map(({ content }) => content);
const titles = async (query) =>
  (await app.api.ok("GET", `/conversations?${query}`)).items.map(({ title }) => title).sort();
const bulk = (action, ids, folderId?) => app.api.call("POST", "/conversations/bulk", { action, ids, folderId });
const finish = async ({ runId }) => (await app.api.follow(runId)).ended;

test("conversations are pinned, archived, filed and trashed, all of a set or none", async () => {
  await app.isolate();
  const a = await app.api.newConversation("A");
  const b = await app.api.newConversation("B");
  const c = await app.api.newConversation("C");
  const { id: folderId } = await app.api.ok("POST", "/folders", { name: "Work" });
  await app.api.ok("PATCH", `/conversations/${a}`, { pinned: true, folderId });
  await bulk("archive", [b]);
  await bulk("delete", [c]);
  expect([
    await titles(""),
    await titles("pinned=true"),
    await titles(`folderId=${folderId}`),
    await titles("view=archive"),
    await titles("view=trash"),
  ]).toEqual([["A"], ["A"], ["A"], ["B"], ["C"]]);

  const member = await addMember(app.parlor, "member@example.com");
  const theirs = await member.newConversation("Theirs");
  expect([
    (await bulk("purge", [a, theirs])).status,
    (await member.call("PATCH", `/conversations/${theirs}`, { folderId })).status,
    (await app.api.call("POST", "/folders", { name: "Work" })).status,
  ]).toEqual([404, 404, 409]);
  await member.ok("DELETE", "/trash");
  await app.api.ok("DELETE", `/folders/${folderId}`);
  await bulk("restore", [c]);
  await say(b, "Hello again");
  expect(await titles("")).toEqual(["A", "B", "C"]);
});

test("an edit adds a version and overwrites nothing, and a fork goes its own way", async () => {
  const id = await app.api.newConversation("Fruit");
  await say(id, "apple");
  await say(id, "pear");
  const [first, reply] = await app.api.messages(id);
  await finish(
    await app.api.ok("POST", `/conversations/${id}/messages/${first.id}/edit`, {
      content: "plum",
      model: "openai/beta",
    }),
  );
  expect(provider.requests[2]).toMatchObject({ transcript: ["user: plum"], body: { model: "beta" } });
  expect(await contents(id)).toEqual(["plum", "You said: plum"]);
  expect((await app.api.call("POST", `/conversations/${id}/messages/${reply.id}/edit`, { content: "x" })).status).toBe(
    400,
  );

  const fork = await app.api.ok("POST", `/conversations/${id}/messages/${reply.id}/fork`);
  await app.api.ok("POST", `/conversations/${id}/messages/${first.id}/select`);
  await say(fork.id, "fig");
  expect([await contents(id), await contents(fork.id)]).toEqual([
    ["apple", "You said: apple", "pear", "You said: pear"],
    ["apple", "You said: apple", "fig", "You said: fig"],
  ]);
  expect((await app.api.ok("GET", `/conversations/${id}?limit=1&before=${reply.id}`)).messages).toMatchObject([
    { content: "apple" },
  ]);
});

test("one prompt goes to three models, and the chat goes on from the one that is picked", async () => {
  const id = await app.api.newConversation("Compared");
  provider.next(...Array(3).fill((exchange) => exchange.say(`I am ${exchange.body.model}`).finish()));
  const models = ["openai/alpha", "openai/beta", "openai/gamma"];
  expect(
    (
      await app.api.call("POST", `/conversations/${id}/compare`, {
        prompt: "Who?",
        models: [...models, "openai/delta"],
      })
    ).status,
  ).toBe(400);
  const { items } = await app.api.ok("POST", `/conversations/${id}/compare`, { prompt: "Who?", models });
  expect((await Promise.all(items.map(finish))).map(({ text }) => text)).toEqual([
    "I am alpha",
    "I am beta",
    "I am gamma",
  ]);
  await app.api.ok("POST", `/conversations/${id}/messages/${items[1].messageId}/select`);
  await say(id, "Sure?");
  expect(provider.requests[3]).toMatchObject({
    transcript: ["user: Who?", "assistant: I am beta", "user: Sure?"],
    body: { model: "beta" },
  });
});

test("a share link is a fixed copy of the visible text, for anybody, until it is revoked or its chat is trashed", async () => {
  const conversationId = await app.api.newConversation("Public");
  provider.next((exchange) =>
    exchange
      .say("<think>private-thought</think>Shown-answer")
      .callTool(0, "c", "look", '{"a":"private-argument"}')
      .finish("tool_calls"),
  );
  await app.api.ok("POST", "/generate", {
    conversationId,
    prompt: "Shown-question",
    system: "private-system",
    tools: [{ name: "look" }],
  });
  const { id, url } = await app.api.ok("POST", `/conversations/${conversationId}/shares`);
  await say(conversationId, "private-later");
  const page = await (await fetch(url)).text();
  expect(page).toMatch(/Shown-question[^]*Shown-answer/);
  expect([page.includes("private-"), page.includes(conversationId), id.length]).toEqual([false, false, 32]);

  const statusAfter = async (work) => (await work, (await fetch(url)).status);
  expect([
    await statusAfter(bulk("delete", [conversationId])),
    await statusAfter(bulk("restore", [conversationId])),
    await statusAfter(app.api.ok("DELETE", `/shares/${id}`)),
  ]).toEqual([404, 200, 404]);
});

test("deleting for good leaves no word of a conversation, in its runs, shares or index either", async () => {
  const id = await app.api.newConversation("quokka title");
  const { runId } = await say(id, "quokka question");
  await app.api.ok("POST", `/conversations/${id}/shares`);
  provider.next((exchange) => exchange.say("quokka live"));
  const reader = await (await app.api.stream({ conversationId: id, prompt: "More" })).until(({ text }) => text);
  await expect.poll(() => everythingStored(app.parlor)).toContain("quokka live");
  await app.api.ok("DELETE", `/conversations/${id}?permanent=true`);
  await reader.ended;
  expect((await everythingStored(app.parlor)).match(/quokka/g)).toBeNull();
  // Only the audit log still has its id.
  await inDatabase(app.parlor, async ({ query, tables, scrub }) => {
    await query.delete(tables.auditEvents);
    await scrub();
  });
  expect((await everythingStored(app.parlor)).includes(id)).toBe(false);
  expect([
    (await app.api.call("GET", `/runs/${runId}`)).status,
    (await app.api.ok("GET", "/search?q=quokka")).items,
  ]).toEqual([404, []]);
});

test("a temporary call is never stored, while it runs or after it fails", async () => {
  const held = provider.hold();
  const reader = await app.api.stream({ prompt: "wombat question", temporary: true });
  const exchange = await (await held).drip(["wombat ", "answer"], 400);
  await reader.until(({ text }) => text.endsWith("answer"));
  expect([reader.text, (await everythingStored(app.parlor)).includes("wombat")]).toEqual(["wombat answer", false]);
  exchange.write({ error: { message: "Cannot say wombat" } });
  expect((await reader.ended).last.message).toContain("Cannot say wombat");
  expect((await app.api.ok("POST", "/generate", { prompt: "wombat", temporary: true })).content).toBe(
    "You said: wombat",
  );
  expect((await everythingStored(app.parlor)).includes("wombat")).toBe(false);
});
