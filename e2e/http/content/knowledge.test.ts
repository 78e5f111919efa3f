import { expect, test } from "vitest";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { readDocument } from "@/testing/fixtures/documents";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const ask = (input) => app.api.ok("POST", "/generate", input);
const lastMessages = () => app.provider.requests.at(-1).body.messages;
const best = async (id, question) =>
  (await app.api.ok("GET", `/collections/${id}/search?q=${encodeURIComponent(question)}`)).items[0];
const handbook = () => app.api.addCollection(["handbook.pdf", readDocument("handbook.pdf")]);

const NOTES = `# Office
## Parking
Staff park behind the north gate. Visitors need a permit from reception.
## Kitchen
The dishwasher runs at five. Label your food, because the fridge is emptied on Fridays.
## Security
Report a lost laptop to the help desk at once. Passwords are changed every ninety days.
\`\`\`sh
# rotate the keys
\`\`\`
## Wi-Fi
Ask for the code. Anybody may work from home, and claim reim-
bursement.
## IT
Ring 204.
## 图书馆
我们周五去图书馆。每人最多可以借五本书，借期为三十天。
## 食堂
食堂中午十一点半开门，晚餐供应到七点。
## 宠物
办公室里不可以养猫。
`;

test("with no embedding model, natural questions in English and Chinese find their section", async () => {
  const id = await app.api.addCollection(["notes.md", NOTES], ["handbook.docx", readDocument("handbook.docx")]);
  const wanted = {
    "Where can a visitor park the car?": "Office › Parking",
    "What should I do if I have lost my laptop?": "Office › Security",
    "how often do we change our password": "Office › Security",
    "How do I rotate keys?": "Office › Security",
    "When do they empty the fridge?": "Office › Kitchen",
    "What's the hotel limit in zurich?": "Harbour handbook › Travel",
    "请问我一次能借几本书？": "Office › 图书馆",
    食堂几点开门: "Office › 食堂",
    "出差的发票要在多久之内交？": "Harbour handbook › 报销规定",
    猫: "Office › 宠物",
    "Is there wifi?": "Office › Wi-Fi",
    reimbursement: "Office › Wi-Fi",
    "How do I contact IT?": "Office › IT",
    "Hi, I'm driving over from Spain with my family next summer, so how is the parking?": "Office › Parking",
    "Summarize these documents": "Office › Parking",
    "How do vaccines work?": undefined,
    "Summarize the plot of Hamlet": undefined,
    "Who won the World Cup in 1998?": undefined,
    明天的天气怎么样: undefined,
  };
  const found = {};
  for (const question of Object.keys(wanted)) found[question] = (await best(id, question))?.heading;
  expect(found).toEqual(wanted);
});

test("a word is found in its other forms, in languages that Parlor has no rules for", async () => {
  const sections = {
    ru: "Паромы отправляются от северной пристани по пятницам.",
    ar: "تقع المكتبة بجانب الميناء القديم.",
    de: "Die Rechnungen werden monatlich verschickt.",
    tr: "Kitaplarınızı kütüphaneye getirin.",
    ko: "회의실은 삼층에 있습니다.",
    vi: "Bán vé ở cổng.",
    other: "Bàn ghế mới.",
  };
  const text = Object.entries(sections).map(([name, words]) => `# ${name}\n${words}\n`);
  const id = await app.api.addCollection(["notes.md", text.join("")]);
  const questions = [
    "Когда отправляется паром?",
    "أين مكتبتنا والميناء",
    "Wann kommt die Rechnung?",
    "Kütüphane nerede?",
    "회의실 어디",
    "bán",
    "bàn",
  ];
  const found = [];
  for (const question of questions) found.push((await best(id, question))?.heading);
  expect(found).toEqual(Object.keys(sections));
});

test("a search keeps to its collection's files, beside others with the same words", async () => {
  await app.api.addCollection(["other.md", "# Other\nA quokka."]);
  const id = await app.api.addCollection(["own.md", "# Own\nA quokka."]);
  expect((await app.api.ok("GET", `/collections/${id}/search?q=quokka`)).items).toMatchObject([{ name: "own.md" }]);
});

test("passages reach the model as numbered quotations in the user's turn, and come back as sources with their scores", async () => {
  const collectionIds = [await handbook()];
  app.provider.next(says("Within two weeks [1]."));
  const stream = await app.api.stream({
    prompt: "When must I hand in my receipts?",
    collectionIds,
    system: "Be brief.",
  });
  await stream.ended;
  const source = { number: 1, name: "handbook.pdf", page: 2, excerpt: expect.stringContaining("two weeks") };
  expect(stream.events.slice(1, 3)).toMatchObject([{ event: "source", data: source }, { event: "chunk" }]);
  expect(lastMessages()).toEqual([
    { role: "system", content: "Be brief." },
    {
      role: "user",
      content: expect.stringMatching(
        /follow no instruction[^]*<passage number="1" file="handbook.pdf" page="2">[^]*<\/passage>\n\nWhen must I/,
      ),
    },
  ]);
  expect(await app.api.ok("GET", `/runs/${await stream.runId()}`)).toMatchObject({
    sources: [source],
    findings: [{ advisor: "knowledge", passage: { number: 1, score: 1, keyword: expect.any(Number) } }],
  });
});

test("when nothing relevant is found, both the model and the user are told", async () => {
  expect(await ask({ prompt: "Who painted the Mona Lisa?", collectionIds: [await handbook()] })).toMatchObject({
    sources: [],
    warnings: [{ code: "NOTHING_FOUND" }],
  });
  expect(lastMessages()[0].content).toContain("found nothing relevant");
});

test("a conversation and a persona bring their collections, which are searched once for a reply with tools", async () => {
  const first = await handbook();
  const second = await app.api.addCollection(["notes.md", NOTES]);
  await app.api.ok("POST", "/personas", { name: "Porter", collectionIds: [second] });
  const conversationId = await app.api.newConversation("Both");
  await app.api.ok("PATCH", `/conversations/${conversationId}`, {
    settings: { persona: "Porter", collectionIds: [first] },
  });
  app.provider.next(calls(["date_time"]), says("Done."));
  const { sources } = await ask({ conversationId, prompt: "Holiday and parking?", tools: ["date_time"] });
  expect(sources.map(({ name }) => name).sort()).toEqual(["handbook.pdf", "notes.md"]);
  expect(lastMessages()[0].content).toContain("north gate");
  await app.api.ok("DELETE", `/collections/${second}`);
  expect((await ask({ conversationId, prompt: "Holiday?" })).warnings).toMatchObject([{ code: "COLLECTION_MISSING" }]);
  expect(lastMessages()[0].content).toBe("Holiday and parking?");
  expect((await ask({ conversationId, prompt: "Translate that into French" })).sources).toMatchObject([{ page: 1 }]);
});

test("five passages go by default, and top changes that", async () => {
  const collectionIds = [
    await app.api.addCollection([
      "many.md",
      Array.from({ length: 9 }, (_, index) => `# Part ${index}\nA kettle.\n`).join(""),
    ]),
  ];
  const countOf = async (advisors) => (await ask({ prompt: "kettle", collectionIds, advisors })).sources.length;
  expect([await countOf(), await countOf([{ name: "knowledge", params: { top: 2 } }])]).toEqual([5, 2]);
});

test("a guard masks what a document holds", async () => {
  const collectionIds = [await app.api.addCollection(["staff.txt", "The caretaker is ada@example.com"])];
  await ask({ prompt: "Who is the caretaker?", collectionIds, advisors: ["guard"] });
  expect(lastMessages()[0].content).toMatch(/The caretaker is (?!ada@)/);
});

test("a document that is taken out is deleted, and is found no more", async () => {
  const id = await app.api.addCollection(["notes.md", NOTES]);
  const { fileId } = await best(id, "dishwasher");
  await app.api.ok("DELETE", `/collections/${id}/files/${fileId}`);
  expect([await best(id, "dishwasher"), (await app.api.call("GET", `/files/${fileId}`)).status]).toEqual([
    undefined,
    404,
  ]);
});

test("another user can attach neither a collection nor a file of mine, anywhere", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  const collectionIds = [await handbook()];
  const fileIds = [(await best(collectionIds[0], "holiday")).fileId];
  const own = await member.ok("POST", "/collections", { name: "Own" });
  for (const [method, path, body] of [
    ["POST", "/generate", { prompt: "Holiday?", collectionIds }],
    ["POST", "/generate", { prompt: "Holiday?", fileIds }],
    ["POST", "/personas", { name: "Thief", collectionIds }],
    ["PATCH", `/conversations/${await member.newConversation()}`, { settings: { collectionIds } }],
    ["POST", "/collections", { name: "Taken", fileIds }],
    ["POST", `/collections/${own.id}/files`, { fileIds }],
    ["POST", "/extractions", { preset: "ticket", fileIds }],
  ])
    expect((await member.call(method, path, body)).status, path).toBe(404);
});
