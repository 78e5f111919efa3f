// These exports are written from descriptions of the formats. None is a real one.
import { expect, test } from "vitest";
import { zipOf } from "@/testing/fixtures/zips";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const send = async (file) =>
  (await app.api.call("POST", "/import", Buffer.isBuffer(file) ? file : JSON.stringify(file))).body;
const all = async () => (await app.api.ok("GET", "/conversations?limit=1000")).items;
const byTitle = async (title) => (await all()).find((conversation) => conversation.title === title);
const messagesOf = async (title) => app.api.messages((await byTitle(title)).id);
const contents = async (title) => (await messagesOf(title)).map(({ content }) => content);
const imported = (count) => ({ imported: count, skipped: 0, blank: 0, failed: [] });

test("DeepSeek: thinking, searches, citations, files and a reply that was written again", async () => {
  const node = (parent, minute, ...fragments) => ({
    parent,
    message: { model: "deepseek-reasoner", inserted_at: `2025-06-01T10:0${minute}:00.123000+08:00`, fragments },
  });
  const chat = {
    id: "d1",
    title: "潮汐",
    inserted_at: "2025-06-01T10:00:00+08:00",
    updated_at: "2025-06-01T10:03:00+08:00",
    mapping: {
      root: { parent: null, message: null },
      1: node(
        "root",
        1,
        { type: "FILE", files: [{ file_name: "表.pdf" }] },
        { type: "REQUEST", content: "几点涨潮？" },
      ),
      2: node("1", 2, { type: "RESPONSE", content: "不知道。" }),
      3: node(
        "1",
        3,
        { type: "SEARCH", results: [{ url: "https://example.org/tides", title: "Tides", cite_index: 1 }] },
        { type: "THINK", content: "查表。" },
        { type: "RESPONSE", content: "六点[citation:1][citation:9]" },
      ),
    },
  };
  expect(await send(await zipOf({ "conversations.json": JSON.stringify([chat]), "user.json": "{}" }))).toEqual(
    imported(1),
  );
  const [question, reply] = await messagesOf("潮汐");
  expect(question).toMatchObject({ role: "user", createdAt: "2025-06-01T02:01:00.123Z" });
  expect(question.attachments).toMatchObject([{ name: "表.pdf" }]);
  expect(reply).toMatchObject({
    content: "六点 ([example.org](https://example.org/tides))[citation:9]",
    model: "deepseek-reasoner",
    reasoning: "查表。",
    toolCalls: [{ name: "search" }],
    toolResults: [{ result: [{ title: "Tides" }] }],
  });
  expect((await app.api.ok("GET", "/search?q=不知道")).items).toHaveLength(1);
  expect(await send([chat])).toMatchObject({ imported: 0, skipped: 1, blank: 0 });
});

test("a mapping of messages in an unknown form fails, and is not called blank", async () => {
  const mapping = { a: { message: { speaker: "me", words: "Hello" } } };
  const { blank, failed } = await send([
    { title: "Odd", mapping },
    { title: "Odder", inserted_at: "2025-01-01", mapping },
  ]);
  expect([blank, failed.map(({ title }) => title)]).toEqual([0, ["Odd", "Odder"]]);
});

test("Claude: a voice note keeps its transcript", async () => {
  const content = [{ type: "voice_note", title: "Shopping", text: "Buy oats." }];
  const chat = { uuid: "v", name: "Spoken", chat_messages: [{ sender: "human", text: "", content }] };
  expect(await send([chat])).toEqual(imported(1));
  expect(await contents("Spoken")).toEqual(["**Shopping**\n\nBuy oats."]);
});

const activity = (time, title, replies = [], more = {}) => ({
  header: "Gemini Apps",
  products: ["Gemini Apps"],
  title,
  time: `2026-02-${time}:00.000Z`,
  ...(replies.length > 0 && { safeHtmlItem: replies.map((html) => ({ html })) }),
  ...more,
});
const takeout = (activities) =>
  zipOf({
    "Takeout/My Activity/Gemini Apps/MyActivity.json": JSON.stringify(activities.toReversed()),
    "Takeout/My Activity/Search/MyActivity.json": JSON.stringify([
      { header: "Search", products: ["Search"], title: "Searched for Gemini", time: "2026-02-01T09:00:00Z" },
    ]),
  });

test("Gemini: prompts close in time are one conversation, and replies come back as Markdown", async () => {
  const html = `<h2>Sum</h2><p><strong>So</strong> $\\frac{a_1}{b_2}$ &lt; 2<sup>3</sup></p><pre><code class="language-py">x = a*b
</code></pre><table><thead><tr><th>A</th></tr></thead><tbody><tr><td>1</td></tr></tbody></table>`;
  const subtitles = [{ name: "Attached 1 file." }, { name: "-  sum.png", url: "sum-1e98.png" }];
  const activities = [
    activity("01T09:00", "Prompted Add these", [html], { subtitles, imageFile: "sum-1e98.png" }),
    activity("01T09:01", "Gave feedback: Good response"),
    activity("01T09:20", "Prompted Again", ["<p>First try</p>", "<p>Second try</p>"]),
    activity("01T09:21", "Created Gemini Canvas titled Plan", [], { subtitles: [{ name: "Step one" }] }),
    activity("01T11:00", "Prompted Another matter"),
  ];
  expect(await send(await takeout(activities))).toEqual(imported(2));
  expect(await contents("Add these")).toEqual([
    "Add these",
    "## Sum\n\n**So** $\\frac{a_1}{b_2}$ < 2^3\n\n```py\nx = a*b\n```\n\n| A   |\n| --- |\n| 1   |",
    "Again",
    "Second try",
    "**Plan**\n\nStep one",
  ]);
  expect((await messagesOf("Add these"))[0].attachments).toMatchObject([{ name: "sum.png" }]);
  const later = [...activities, activity("01T11:05", "Prompted Well?", ["<p>Yes</p>"])];
  expect(await send(await takeout(later))).toMatchObject({ imported: 1, skipped: 1 });
  expect(await contents("Another matter")).toEqual(["Another matter", "Well?", "Yes"]);
});

test("Gemini: an export that names its conversations is sorted by them, in any language", async () => {
  const said = (time, id, text) =>
    activity(time, `送信したメッセージ: ${text}`, ["<p>はい</p>"], {
      details: [{ url: `https://gemini.google.com/app/${id}` }],
    });
  const activities = [said("03T09:00", "a1", "天気"), said("03T09:01", "b2", "料理"), said("09T09:00", "a1", "明日")];
  expect(await send(activities.toReversed())).toEqual(imported(2));
  expect(await contents("天気")).toEqual(["天気", "はい", "明日", "はい"]);
});

test("Gemini: words that the user puts before every prompt are no label", async () => {
  const activities = ["cat", "dog", "cow"].map((word, index) =>
    activity(`20T09:0${index}`, `Prompted Translate: ${word}`, ["<p>Tier</p>"]),
  );
  await send(activities);
  expect((await contents("Translate: cat"))[2]).toBe("Translate: dog");
});

test("Gemini: the web page that Takeout gives by default gets advice", async () => {
  const page = "<html><head><title>My Activity History</title></head></html>";
  for (const file of [Buffer.from(page), await zipOf({ "Takeout/My Activity/Gemini Apps/MyActivity.html": page })])
    expect((await send(file)).message).toMatch(/choose JSON/);
});

const row = (id, second, role, content, more) => ({ id, role, content, createdAt: 1.7e12 + second * 1000, ...more });

test("LobeChat from a browser: topics, and what a session holds outside of them", async () => {
  const state = {
    sessions: [{ id: "s", meta: { title: "Cook" } }],
    topics: [{ id: "t", title: "Soup", favorite: true }],
    messages: [
      row("b", 2, "assistant", "Leek", { sessionId: "s", topicId: "t", parentId: "a", extra: { fromModel: "gpt-4o" } }),
      row("a", 1, "user", "Which soup?", { sessionId: "s", topicId: "t" }),
      row("c", 3, "user", "Thanks", { sessionId: "s", topicId: "t" }),
      row("d", 4, "user", "Bread?", { sessionId: "s" }),
      row("e", 5, "assistant", "...", { sessionId: "s", error: { message: "No key" } }),
    ],
  };
  expect(await send({ exportType: "all", version: 7, state })).toEqual(imported(2));
  expect(await contents("Soup")).toEqual(["Which soup?", "Leek", "Thanks"]);
  expect([(await byTitle("Soup")).pinned, (await messagesOf("Soup"))[1].model]).toEqual([true, "gpt-4o"]);
  expect((await messagesOf("Cook"))[1]).toMatchObject({ content: "", status: "failed" });
});

test("LobeChat from a database: a tool's result joins its reply, and a thread is a branch", async () => {
  const tools = [{ id: "call", apiName: "weather", arguments: '{"city":"Oslo"}' }];
  const messages = [
    row("a", 1, "user", "Rain?"),
    row("b", 2, "assistant", "", { parentId: "a", tools, reasoning: { content: "Look it up." } }),
    row("c", 3, "tool", "wet", { parentId: "b" }),
    row("d", 4, "assistant", "Yes.", { parentId: "a", search: { citations: [{ url: "https://example.org/" }] } }),
    row("e", 5, "user", "Coat?"),
    row("f", 6, "user", "A side question", { threadId: "h" }),
  ].map((message) => ({ ...message, topicId: "w", createdAt: new Date(message.createdAt).toISOString() }));
  const data = {
    topics: [{ id: "w", title: "Weather" }],
    threads: [{ id: "h", sourceMessageId: "d" }],
    files: [{ id: "x", name: "map.png" }],
    messagesFiles: [{ messageId: "a", fileId: "x" }],
    messagePlugins: [{ id: "c", toolCallId: "call" }],
    messages,
  };
  expect(await send({ mode: "postgres", schemaHash: "x", data })).toEqual(imported(1));
  expect(await contents("Weather")).toEqual(["Rain?", "Yes.\n\n[1] ([example.org](https://example.org/))", "Coat?"]);
  expect((await messagesOf("Weather"))[0].attachments).toMatchObject([{ name: "map.png" }]);
  expect((await messagesOf("Weather"))[1]).toMatchObject({
    reasoning: "Look it up.",
    toolCalls: [{ name: "weather", arguments: { city: "Oslo" } }],
    toolResults: [{ result: "wet" }],
  });
  expect((await app.api.ok("GET", "/search?q=side+question")).items).toHaveLength(1);
  const topic = { version: "2.0", exportedAt: "2026-01-01T00:00:00Z", title: "Weather", messages };
  expect(await send(topic)).toMatchObject({ imported: 0, skipped: 1, blank: 0 });
});
