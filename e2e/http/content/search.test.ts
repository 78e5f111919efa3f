import { beforeAll, expect, test } from "vitest";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const search = (q, rest = {}) => app.api.ok("GET", `/search?${new URLSearchParams({ q, ...rest })}`);
const found = async (q, rest = {}) => (await search(q, rest)).items.map(({ snippet }) => snippet);
const importChats = (...conversations) => app.api.ok("POST", "/import", conversations);

const texts = {
  french: "Une CRÈME brûlée à Łódź, Straße 5",
  chinese: "我们周五去图书馆",
  apart: "周末五点见",
  japanese: "東京でガラスを買う",
  korean: "내일 학교에 갑니다",
  thai: "ฉันชอบกินข้าวผัด",
  code: "Use C++ or 100% of foo_bar -> (x) 🎉",
  plain: "Use C or 100 foo bar",
  phrase: "the **quick** brown fox",
  scrambled: "brown and quickly the fox",
  odd: "left\u0000right \ud83d zebra",
  marked: "大家**下午**好, Parlor™ בית־ספר",
  long: "Donaudampfschifffahrtsgesellschaft",
};
beforeAll(() => importChats(chatGptConversation("words", "Samples", Object.values(texts))));

test.each([
  ["creme BRULEE", ["french"]],
  ["cre\u0300m", ["french"]],
  ["lodz strasse", ["french"]],
  ["reme", []],
  ["周五", ["chinese"]],
  ["周", ["apart", "chinese"]],
  ["图书馆 我们", ["chinese"]],
  ["東京", ["japanese"]],
  ["ｶﾞﾗｽ", ["japanese"]],
  ["カラス", []],
  ["학교", ["korean"]],
  ["학교".normalize("NFD"), ["korean"]],
  ["ข้าว", ["thai"]],
  ["c++", ["code"]],
  ["100%", ["code"]],
  ["foo_bar", ["code"]],
  ["->", ["code"]],
  ["(x", ["code"]],
  ["🎉", ["code"]],
  ["zebra?", ["odd"]],
  ["right", ["odd"]],
  ["left\u0000right", ["odd"]],
  ["quick fox", ["scrambled", "phrase"]],
  ['"quick brown"', ["phrase"]],
  ["“the quick”", ["phrase"]],
  ['"quick"', ["phrase"]],
  ['"fox', ["scrambled", "phrase"]],
  ["fox NOT brown", []],
  ["donaudampfschifffahrt", ["long"]],
  ["donaudampfschiffbruch", []],
  ["*", ["marked", "phrase"]],
  ["c#", []],
  ["下午好", ["marked"]],
  ['"parlor"', ["marked"]],
  ["ספר", ["marked"]],
  ["'; --", []],
])("%j finds %j", async (query, names) => expect(await found(query)).toEqual(names.map((name) => texts[name])));

test("a snippet is the passage around the match, with its place in the text as written", async () => {
  await importChats(
    chatGptConversation("snippet", "Long", [`${"Größe ﬁne ".repeat(40)}the Ångström\nunit ${"and more ".repeat(40)}`]),
  );
  const [{ snippet, highlights, role }] = (await search("angstrom unit")).items;
  expect([snippet, role]).toEqual([expect.stringMatching(/^…(Größe|ﬁne) .{100,180}…$/), "user"]);
  expect(highlights.map(([from, to]) => snippet.slice(from, to))).toEqual(["Ångström", "unit"]);
});

test("a turn is found at once, on any branch, and a title by its latest name only", async () => {
  const conversationId = await app.api.newConversation("Walrus facts");
  app.provider.next((exchange) => exchange.say("<think>narwhal</think>Tusks of a walrus.").finish());
  const { messageId } = await app.api.ok("POST", "/generate", { conversationId, prompt: "Teeth?" });
  await (
    await app.api.follow(
      (await app.api.ok("POST", `/conversations/${conversationId}/messages/${messageId}/retry`)).runId,
    )
  ).ended;
  expect((await search("walrus")).items).toMatchObject([
    { conversationId, messageId: null },
    { conversationId, messageId, title: "Walrus facts" },
  ]);
  await app.api.ok("PATCH", `/conversations/${conversationId}`, { title: "Seals" });
  expect([await found("walrus"), await found("seal"), await found("narwhal")]).toEqual([
    ["Tusks of a walrus."],
    ["Seals"],
    [],
  ]);
});

test("hits are filtered by date, model and folder, and leave out the trash and other users", async () => {
  const day = (date) => Date.parse(`${date}T12:00:00Z`) / 1000;
  await importChats(
    chatGptConversation("old", "Old", ["otter one", "yes"], day("2020-05-01")),
    chatGptConversation("new", "New", ["otter two"], day("2020-05-03")),
  );
  expect([
    await found("otter", { to: "2020-05-01" }),
    await found("otter", { from: "2020-05-02" }),
    await found("otter", { from: "2020-05-01T12:00:01Z", to: "2020-05-02" }),
  ]).toEqual([["otter one"], ["otter two"], []]);
  expect([await found("otter", { model: "GPT-4" }), await found("otter", { model: "%" })]).toEqual([["otter one"], []]);

  const ids = [(await search("otter two")).items[0].conversationId];
  const { id: folderId } = await app.api.ok("POST", "/folders", { name: "Animals" });
  await app.api.ok("POST", "/conversations/bulk", { ids, action: "move", folderId });
  expect(await found("otter", { folderId })).toEqual(["otter two"]);
  await app.api.ok("POST", "/conversations/bulk", { ids, action: "delete" });
  expect(await found("otter")).toEqual(["otter one"]);
  expect((await (await addMember(app.parlor, "other@example.com")).ok("GET", "/search?q=otter")).items).toEqual([]);
});

test("pages hold each hit once, also of messages written in the same millisecond", async () => {
  const messages = Array.from({ length: 1201 }, (_, n) => ({
    role: n % 2 ? "assistant" : "user",
    content: `heron ${n}`,
  }));
  app.provider.next((exchange) => exchange.say("Done.").finish());
  await app.api.ok("POST", "/generate", { conversationId: await app.api.newConversation("Birds"), messages });
  const seen = [];
  for (let cursor = ""; cursor !== null;) {
    const page = await search("heron", { limit: 250, cursor });
    seen.push(...page.items.map(({ snippet }) => snippet));
    cursor = page.nextCursor;
  }
  expect(seen.toSorted()).toEqual(messages.map(({ content }) => content).toSorted());
});

test.each(["q=", "q=a&from=yesterday", "q=a&cursor=x", `q=${"a".repeat(501)}`])("%s is refused", async (query) =>
  expect((await app.api.call("GET", `/search?${query}`)).status).toBe(400),
);
