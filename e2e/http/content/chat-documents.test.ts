import { expect, test } from "vitest";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));
const tools = ["write_document", "edit_document", "read_document"];
const NAME = "notes/trip.md";
const FIRST = "# Trip\n\nBy train.\n\nIn May.\n\nWith Ana.";

const sent = () => app.provider.requests.at(-1);
const pathOf = (id, name = NAME) => `/conversations/${id}/documents/${encodeURIComponent(name)}`;
const versionsOf = async (id, api = app.api) => (await api.ok("GET", pathOf(id))).versions;
const latestOf = async (id) => (await versionsOf(id)).at(-1);
const edits = (find, replace, name = NAME) => ["edit_document", { name, edits: [{ find, replace }] }];
const handEdit = (id, find, replace) =>
  app.api.ok("PUT", pathOf(id), { content: FIRST.replace(find, replace), base: FIRST });

function turn(conversationId, ...scripts) {
  app.provider.next(...scripts);
  return app.api.ok("POST", "/generate", { conversationId, tools, prompt: "Go on." });
}

async function withDocument() {
  const id = await app.api.newConversation("Trip");
  await turn(id, calls(["write_document", { name: NAME, content: FIRST }]), says("Written."));
  return id;
}

/** Starts a reply, and gives the provider's side of it and the reply's end. */
async function heldTurn(conversationId) {
  const held = app.provider.hold();
  const ended = turn(conversationId);
  return { exchange: await held, ended };
}

test("small edits make versions, also two in one step, and a miss changes nothing", async () => {
  const id = await withDocument();
  await turn(
    id,
    calls(edits("train", "boat"), edits("May", "June"), edits("bus", "car")),
    calls(["read_document", { name: NAME }]),
    says("Done."),
  );
  const final = FIRST.replace("train", "boat").replace("May", "June");
  expect((await versionsOf(id)).map(({ content }) => content)).toEqual([FIRST, FIRST.replace("train", "boat"), final]);
  expect(resultsIn(sent()).slice(-2)).toEqual([expect.stringContaining("is not in the document"), final]);
});

test("a block is a document that the tool can edit without knowing its name", async () => {
  const id = await app.api.newConversation("Page");
  await turn(id, says("```html\n<title>Clock</title><p>12</p>\n```"));
  await turn(id, calls(edits("12", "13", "index.html")), says("Done."));
  const { items } = await app.api.ok("GET", `/conversations/${id}/documents`);
  expect(items).toMatchObject([{ name: "Clock.html", language: "html", versions: [{ by: "model" }, { by: "model" }] }]);
});

test("the model sees the last edit by hand with the next question, and the prompt only grows", async () => {
  const id = await withDocument();
  const before = sent().body.messages;
  await handEdit(id, "Ana", "nobody");
  await app.api.ok("PUT", pathOf(id), { content: FIRST.replace("Ana", "Bo") });
  await turn(id, says("Seen."));
  const withEdit = sent().body.messages;
  expect(withEdit.slice(0, before.length)).toEqual(before);
  expect(withEdit.at(-1).content).toMatch(/edited the document "notes\/trip.md" by hand[^]*With Bo\.[^]*Go on\./);
  expect(withEdit.at(-1).content).not.toContain("nobody");
  await turn(id, says("Still."));
  expect(sent().body.messages.slice(0, withEdit.length)).toEqual(withEdit);
  expect(sent().body.messages.at(-1).content).toBe("Go on.");
});

test("an edit by hand during a reply outlives the model's edit, even of the same line", async () => {
  const id = await withDocument();
  const { exchange, ended } = await heldTurn(id);
  await handEdit(id, "By train.", "By train, early.");
  app.provider.next(says("Done."));
  calls(edits("train", "boat"))(exchange);
  await ended;
  expect((await versionsOf(id)).map(({ by }) => by)).toEqual(["model", "user", "model"]);
  expect((await latestOf(id)).content).toContain("By boat, early.");
  await turn(id, says("Seen."));
  expect(sent().body.messages.at(-1).content).toContain("By boat, early.");
});

test("an edit by hand during a reply outlives a whole new block, and the model sees both", async () => {
  const id = await withDocument();
  const { exchange, ended } = await heldTurn(id);
  await handEdit(id, "Ana", "Bo");
  says(`\`\`\`markdown title="${NAME}"\n${FIRST.replace("train", "boat")}\n\`\`\``)(exchange);
  await ended;
  const both = FIRST.replace("train", "boat").replace("Ana", "Bo");
  expect(await latestOf(id)).toMatchObject({ content: both, by: "user", merge: "clean" });
  await turn(id, says("Seen."));
  expect(sent().body.messages.at(-1).content).toContain(both);
});

test("an edit that began before the model's is joined with it, and the user's line wins a clash", async () => {
  const id = await withDocument();
  await turn(id, calls(edits("train", "boat"), edits("May", "June")), says("Done."));
  await handEdit(id, "May", "April");
  expect(await latestOf(id)).toMatchObject({
    content: FIRST.replace("train", "boat").replace("May", "April"),
    merge: "clashed",
  });
});

test.each([
  ["a retry", (messages) => [`${messages[3].id}/retry`, {}]],
  ["a new version of the question", (messages) => [`${messages[2].id}/edit`, { content: "Otherwise." }]],
])("an edit by hand outlives %s, if the reply made no version", async (_, requestOf) => {
  const id = await withDocument();
  await turn(id, says("A poor answer."));
  await handEdit(id, "Ana", "Bo");
  const [path, body] = requestOf(await app.api.messages(id));
  app.provider.next(says("Better."));
  await (
    await app.api.follow((await app.api.ok("POST", `/conversations/${id}/messages/${path}`, body)).runId)
  ).ended;
  expect(sent().body.messages.at(-1).content).toContain("With Bo.");
  expect((await versionsOf(id)).map(({ by }) => by)).toEqual(["model", "user"]);
});

test("an edit by hand is sent even if the message that holds it is not", async () => {
  const id = await withDocument();
  await handEdit(id, "Ana", "Bo");
  await app.api.ok("POST", "/personas", { name: "Forgetful", window: { messages: 1 } });
  await app.api.ok("POST", "/generate", { conversationId: id, prompt: "Who comes?", persona: "Forgetful" });
  expect(sent().transcript).toEqual([expect.stringContaining("With Bo.")]);
});

test("a long edited document is sent as its changes", async () => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/short"], contextSize: 4000 });
  const id = await app.api.newConversation("Long");
  await turn(id, says("Hello."));
  const long = Array.from({ length: 2000 }, (_, index) => `Line ${index}`).join("\n");
  await app.api.ok("PUT", pathOf(id), { content: long });
  const first = await app.api.ok("POST", "/generate", { conversationId: id, prompt: "See?", model: "openai/short" });
  expect(first.warnings).toMatchObject([{ message: expect.stringContaining("only its start") }]);
  await app.api.ok("PUT", pathOf(id), { content: long.replace("Line 1500", "Mine") });
  await app.api.ok("POST", "/generate", { conversationId: id, prompt: "And now?" });
  expect(sent().body.messages.at(-1).content).toContain("-Line 1500\n+Mine");
});

test("versions follow their branch, and go into a fork", async () => {
  const id = await withDocument();
  const { messageId } = await turn(id, calls(edits("train", "boat")), says("Done."));
  await handEdit(id, "Ana", "Bo");
  const message = `/conversations/${id}/messages/${messageId}`;
  await (
    await app.api.follow((await app.api.ok("POST", `${message}/retry`, {})).runId)
  ).ended;
  expect(await versionsOf(id)).toHaveLength(1);
  await app.api.ok("POST", `${message}/select`);
  const fork = await app.api.ok("POST", `${message}/fork`);
  for (const each of [id, fork.id]) expect((await latestOf(each)).content).toMatch(/boat[^]*Bo\./);
});

test("versions are found, exported, imported and deleted with their chat", async () => {
  const id = await withDocument();
  await turn(id, calls(edits("train", "zeppelin")), says("Done."));
  await handEdit(id, "Ana", "Quetzalcoatl");
  const found = async (word) => (await app.api.ok("GET", `/search?q=${word}`)).items.map((hit) => hit.conversationId);
  for (const word of ["zeppelin", "quetzalcoatl"]) expect(await found(word)).toEqual([id]);
  for (const format of ["md", "html", "txt"]) {
    const text = await (await app.api.fetch("GET", `/conversations/${id}/export?format=${format}`)).text();
    expect(text).toMatch(/edited by hand[^]*zeppelin[^]*Quetzalcoatl/);
  }

  const other = await addMember(app.parlor, "importer@example.com");
  await other.ok("POST", "/import", await app.api.ok("GET", `/conversations/${id}/export?format=json`));
  const [copy] = (await other.ok("GET", "/conversations")).items;
  const withoutIds = (versions) => versions.map((version) => ({ ...version, messageId: undefined }));
  expect(withoutIds(await versionsOf(copy.id, other))).toEqual(withoutIds(await versionsOf(id)));

  await app.api.ok("POST", "/conversations/bulk", { ids: [id], action: "purge" });
  expect([await found("quetzalcoatl"), (await app.api.call("GET", pathOf(id))).status]).toEqual([[], 404]);
});

test("a Claude artifact is a document, with its updates and rewrites as versions", async () => {
  const other = await addMember(app.parlor, "claude@example.com");
  const inputs = [
    {
      command: "create",
      id: "clock",
      title: "A clock",
      type: "application/vnd.ant.react",
      content: "export default () => <p>12</p>",
    },
    { command: "update", id: "clock", old_str: "12", new_str: "13" },
    { command: "rewrite", id: "clock", content: "export default function Other() {}" },
  ];
  const messages = inputs.flatMap((input, index) => [
    { uuid: `q${index}`, sender: "human", text: "More" },
    { uuid: `a${index}`, sender: "assistant", content: [{ type: "tool_use", name: "artifacts", input }] },
  ]);
  await other.ok("POST", "/import", [{ uuid: "c", name: "Clock", chat_messages: messages }]);
  const [{ id }] = (await other.ok("GET", "/conversations")).items;
  const { language, versions } = await other.ok("GET", pathOf(id, "clock"));
  expect([language, ...versions.map(({ content }) => content)]).toEqual([
    "jsx",
    inputs[0].content,
    "export default () => <p>13</p>",
    inputs[2].content,
  ]);
});

test("an HTML export draws diagrams as images, and says which it could not", async () => {
  const id = await app.api.newConversation("Drawn");
  const blocks = [
    "```mermaid\nflowchart LR\n  Tea --> Cup\n```",
    "```svg\n<svg><script>alert(1)</script></svg>\n```",
    "```mermaid\nflowchart LR\n  Tea --> [\n```",
    '```vega-lite\n{"data": {"url": "file:///etc/hosts"}, "mark": "bar"}\n```',
  ];
  await turn(id, says(blocks.join("\n\n")));
  const html = await (await app.api.fetch("GET", `/conversations/${id}/export?format=html`)).text();
  expect(decodeURIComponent(/alt="Diagram" src="([^"]+)"/.exec(html)[1])).toMatch(/<svg[^]*Tea[^]*Cup/);
  expect(html).toContain('alt="Drawing" src="data:image/svg+xml,');
  expect(html).not.toContain("<script");
  expect(html.match(/could not be drawn: .{12}/g)).toEqual([expect.any(String), "could not be drawn: A chart cann"]);
});

test("a document that is too long, or has no chat to belong to, is refused", async () => {
  const tooLong = await app.api.call("PUT", pathOf(await withDocument()), { content: "a".repeat(500_001) });
  expect([tooLong.status, tooLong.body.message]).toEqual([400, expect.stringContaining("content")]);
  expect((await app.api.call("PUT", pathOf(await app.api.newConversation()), { content: "a" })).status).toBe(409);
});
