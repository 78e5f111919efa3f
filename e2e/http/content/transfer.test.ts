import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chatGptConversation as chat } from "@/testing/fixtures/sample-exports";
import { unzip, zipOf } from "@/testing/fixtures/zips";
import { EventReader } from "@/testing/harness/api-client";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const send = (file) => app.api.call("POST", "/import", file);
const all = async (query = "") => (await app.api.ok("GET", `/conversations?limit=1000&${query}`)).items;
const byTitle = async (title) => (await all()).find((conversation) => conversation.title === title);
const contents = async (title) => (await app.api.messages((await byTitle(title)).id)).map(({ content }) => content);
const json = (...conversations) => JSON.stringify(conversations);

test("a split ChatGPT zip is imported with a true count, whatever else it holds", async () => {
  const zip = await zipOf({
    "user.json": '{"email":"me@example.com"}',
    "export/conversations-000.json": json(chat("s1", "Split one", ["a", "b"]), chat("s2", "Blank", [""])),
    "export/conversations-001.json": json(chat("s3", "Split two", ["c"])),
    "__MACOSX/export/._conversations-000.json": "junk",
    "uploads/mine.json": "{ not json",
    "uploads/settings.json": '{"chat":{"enabled":true},"mapping":"x"} // a note',
    "uploads/mine.zip": "not a zip",
    "conversations-002.zip": await zipOf({
      "conversations.json": json({ uuid: "u", name: "Inner", chat_messages: [{ sender: "human", text: "d" }] }),
    }),
  });
  expect((await send(zip)).body).toEqual({ imported: 3, skipped: 1, blank: 1, failed: [] });
  expect(await app.api.messages((await byTitle("Split one")).id)).toMatchObject([
    { content: "a", createdAt: "2023-11-14T22:13:20.000Z" },
    { content: "b", model: "gpt-4o" },
  ]);
  expect(readdirSync(join(app.parlor.settings.PARLOR_DATA_DIR, "scratch"))).toEqual([]);
});

const good = chat("never", "Never", ["a"]);
const flipped = async (zip) => Object.assign(await zip, { 60: (await zip)[60] ^ 1 });
const nested = async (depth) =>
  depth ? zipOf({ "conversations.zip": await nested(depth - 1) }) : zipOf({ "conversations.json": json(good) });
test.each([
  ["JSON that is cut off", '[{"title":"Trip"', /ends in the middle/],
  ["JSON that breaks after a good conversation", `[${JSON.stringify(good)}, {"title": oops}]`, /item number 2/],
  ["nothing", "", /is empty/],
  ["a web page", "<html></html>", /neither JSON nor a zip/],
  ["other JSON", '[{"name":"x"}, 3]', /no conversations from Parlor, ChatGPT/],
  ["Windows-1252", Buffer.from(json(chat("w", "café", ["a"])), "latin1"), /UTF-8/],
  ["a zip with no history", zipOf({ "a.txt": "a" }), /no conversations/],
  ["a zip that is cut off", zipOf({ "conversations.json": json(good) }).then((zip) => zip.subarray(0, -30)), /damaged/],
  ["a zip with a flipped bit", flipped(zipOf({ "conversations.json": json(good) })), /damaged|JSON/],
  [
    "a zip whose second part is broken",
    zipOf({ "conversations-000.json": json(good), "conversations-001.json": "[{" }),
    /conversations-001\.json/,
  ],
  ["zips nested too deep", nested(3), /nested more than 3/],
])("%s creates nothing, and the error says why", async (_name, file, message) => {
  const before = await all();
  expect(await send(await file)).toMatchObject({
    status: 400,
    body: { code: "INVALID_FILE_FORMAT", message: expect.stringMatching(message) },
  });
  expect(await all()).toEqual(before);
});

test("a bad conversation is reported by its title and does not stop the rest", async () => {
  const loop = { id: "loop", title: "Loop", mapping: { a: { parent: "b" }, b: { parent: "a" } } };
  const deep = `{"title":"Deep","mapping":${"[".repeat(60_000)}${"]".repeat(60_000)}}`;
  const { body } = await send(
    `[${deep},${json(loop, { title: "Hollow", mapping: null }, 7, { format: "parlor-conversation", version: 2, title: "Future" }, chat("fine", "Fine", ["a"])).slice(1)}`,
  );
  expect(body).toMatchObject({
    imported: 1,
    failed: ["Deep", "Loop", "Hollow", "Conversation 4", "Future"].map((title) => ({
      title,
      reason: expect.any(String),
    })),
  });
});

test("importing again adds only what is new, keeps what was said here, and restores from the trash", async () => {
  const [older, newer, newest] = [2, 4, 6].map((count) => json(chat("grow", "Growing", [..."abcdef"].slice(0, count))));
  await Promise.all([send(older), send(older)]);
  expect([
    (await send(older)).body.skipped,
    (await send(newer)).body.imported,
    (await send(older)).body.imported,
  ]).toEqual([1, 1, 0]);
  expect(await contents("Growing")).toEqual([..."abcd"]);
  const { id } = await byTitle("Growing");
  await app.api.ok("POST", "/generate", { conversationId: id, prompt: "mine" });
  await app.api.ok("DELETE", `/conversations/${id}`);
  expect((await send(newest)).body.imported).toBe(1);
  expect(await contents("Growing")).toEqual([..."abcd", "mine", "You said: mine"]);
  expect((await app.api.ok("GET", `/conversations/${id}/export?format=json`)).messages).toHaveLength(8);
  expect((await all()).filter(({ title }) => title === "Growing")).toHaveLength(1);
});

test("in a zip of files with any names, a broken one and a bad first item are reported, and the rest imported", async () => {
  const libre = (title) =>
    JSON.stringify({ conversationId: title, title, exportAt: "", messages: [{ isCreatedByUser: true, text: "a" }] });
  const { body } = await send(
    await zipOf({
      "a.json": libre("Whole"),
      "b.json": libre("Cut").slice(0, -9),
      "c.json": json({ title: "Bad" }, chat("after", "After", ["a"])),
    }),
  );
  expect(body).toMatchObject({
    imported: 2,
    failed: [{ title: "Cut", reason: expect.stringContaining("b.json") }, { title: "Bad" }],
  });
});

test("a newer export completes a reply that was caught half written, or still thinking", async () => {
  const thinking = (texts) => {
    const conversation = chat("think", "Thinking", texts);
    conversation.mapping.m1.message.content = { content_type: "thoughts", thoughts: [{ content: "hm" }] };
    if (texts[2]) conversation.mapping.m2.message.author.role = "assistant";
    return conversation;
  };
  await send([chat("half", "Half", ["q", "Part one"]), thinking(["q", ""])]);
  expect(
    (
      await send([
        chat("half", "Half", ["q", "Part one, concluded"]),
        thinking(["q", "", "See \ue200url\ue202the docs\ue202x\ue201."]),
      ])
    ).body.imported,
  ).toBe(2);
  expect([await contents("Half"), await contents("Thinking")]).toEqual([
    ["q", "Part one, concluded"],
    ["q", "See the docs."],
  ]);
  expect((await app.api.ok("GET", "/search?q=part+one")).items).toMatchObject([{ snippet: "Part one, concluded" }]);
});

test("a role is read in any case, and one that is unknown fails its conversation rather than vanish", async () => {
  const withRole = (title, role) => ({ title, models: [], messages: [{ id: title, role, content: "kept" }] });
  expect((await send([withRole("Shouted", " USER "), withRole("Odd", "narrator")])).body).toMatchObject({
    imported: 1,
    failed: [{ title: "Odd", reason: expect.stringContaining("narrator") }],
  });
  expect(await app.api.messages((await byTitle("Shouted")).id)).toMatchObject([{ role: "user", content: "kept" }]);
});

test("another product's tools are kept but not sent to a model, and an attachment's text is", async () => {
  const content = [
    { type: "tool_use", id: "t", name: "web.run", input: {} },
    { type: "tool_result", tool_use_id: "t", content: "found" },
    { type: "text", text: "Answer" },
  ];
  await send([
    {
      uuid: "tools",
      name: "Tools",
      chat_messages: [
        { sender: "human", text: "Read", attachments: [{ file_name: "a.txt", extracted_content: "inside" }] },
        { sender: "assistant", content },
      ],
    },
  ]);
  const { id } = await byTitle("Tools");
  expect(await app.api.messages(id)).toMatchObject([
    { content: "Read", attachments: [{ name: "a.txt" }] },
    { toolCalls: [{ name: "web.run" }] },
  ]);
  await app.api.ok("POST", "/generate", { conversationId: id, prompt: "So?" });
  expect(app.provider.requests[0].transcript).toEqual([
    "user: Read\n\n[Attached: a.txt]\ninside",
    "assistant: Answer",
    "user: So?",
  ]);
});

test("an import reports its progress as events, and a chat is answered meanwhile", async () => {
  // A server's first reply loads code, which could take as long as the import.
  await app.api.ok("POST", "/generate", { prompt: "Hello" });
  const file = JSON.stringify(
    Array.from({ length: 5000 }, (_, n) => chat(`many${n}`, `Many ${n}`, Array(20).fill("Some words to keep."))),
  );
  const member = await addMember(app.parlor, "many@example.com");
  const reader = await new EventReader(
    await member.fetch("POST", "/import", file, { accept: "text/event-stream" }),
  ).until(({ last }) => last?.total);
  await app.api.ok("POST", "/generate", { prompt: "Hello" });
  expect(reader.last.type).toBe("progress");
  expect((await reader.ended).last).toMatchObject({ type: "done", imported: 5000 });
});

test("the page to print is self-contained, and holds what was said only as text", async () => {
  const conversationId = await app.api.newConversation("</title><b>");
  app.provider.next((exchange) =>
    exchange.say("<script>a</script> $x^2$ ![i](https://example.com/i.png)\n\n```\n<b>\n```").finish(),
  );
  await app.api.ok("POST", "/generate", { conversationId, prompt: "<img src=x>" });
  const exported = async (format) =>
    (await app.api.fetch("GET", `/conversations/${conversationId}/export?format=${format}`)).text();
  expect(await exported("html")).toMatch(/&lt;img src=x&gt;[^]*&lt;script&gt;[^]*<math/);
  expect(await exported("html")).not.toMatch(/<(script|img|link|b>|button)/);
  expect(await exported("txt")).toMatch(/^<\/title><b>\n\nYou:\n<img src=x>\n\nAssistant \(openai\/alpha\):\n<script>/);
  expect(await exported("md")).toContain("## You\n\n```text\n<img src=x>\n```");
});

test("the zip holds everything but the trash, twice, and adds nothing to where it came from", async () => {
  await app.api.ok("DELETE", `/conversations/${await app.api.newConversation("Trashed")}`);
  await app.api.newConversation("周末计划 café");
  const zip = Buffer.from(await (await app.api.fetch("GET", "/export")).arrayBuffer());
  const names = Object.keys(await unzip(zip));
  const count = (await all()).length + (await all("view=archive")).length;
  expect([
    names.length,
    names.filter((name) => /Trashed|周末计划 café/.test(name)).map((name) => name.split("/")[0]),
  ]).toEqual([count * 2, ["json", "markdown"]]);
  expect((await send(zip)).body).toMatchObject({ imported: 0, skipped: count, failed: [] });
});

test("the commands import and export, with progress on standard error", async () => {
  const parlor = await Parlor.create();
  const folder = temporaryFolder();
  writeFileSync(join(folder, "in.json"), json(chat("cli", "By command", ["a", "b"])));
  expect(await parlor.run(["import", join(folder, "in.json")]).result()).toEqual({
    code: 0,
    stdout: "Imported 1, skipped 0 (0 blank), failed 0.\n",
    stderr: expect.stringContaining("1 of 1"),
  });
  expect(await parlor.run(["export", join(folder, "out")]).result()).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("1 of 1"),
  });
  expect(readdirSync(join(folder, "out"), { recursive: true }).sort()).toEqual([
    "json",
    expect.stringMatching(/^json\/2023-11-14 By command \w+\.json$/),
    "markdown",
    expect.stringMatching(/\.md$/),
  ]);
  expect(await parlor.run(["import", join(folder, "nothing.json")]).result()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("no file"),
  });
});
