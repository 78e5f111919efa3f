import { expect, test } from "vitest";
import { says } from "@/testing/fakes/tool-scripts";
import { unzip } from "@/testing/fixtures/zips";
import { ApiClient } from "@/testing/harness/api-client";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import sharp from "sharp";

const app = useParlor();
const text = async (path) => (await app.api.fetch("GET", path)).text();
const ended = async ({ runId }) => (await app.api.follow(runId)).ended;

test("a request that names another user or workspace than its credentials' is refused", async () => {
  const { id } = await app.api.ok("GET", "/account");
  const create = (viewer) => app.api.call("POST", "/folders", { name: viewer }, { "x-parlor-viewer": viewer });
  expect((await create(`somebody default`)).body).toMatchObject({ code: "CONFLICT", details: { cause: "other-user" } });
  expect((await create(`${id} elsewhere`)).body).toMatchObject({
    code: "CONFLICT",
    details: { cause: "other-workspace" },
  });
  expect((await app.api.ok("GET", "/folders")).items).toEqual([]);
  expect((await app.api.call("GET", `/export?x-parlor-viewer=${id}+elsewhere`)).status).toBe(409);
  expect((await create(`${id} default`)).status).toBe(201);
});

test("a person's changes and workspaces are saved together or not at all", async () => {
  const { id } = await (await addMember(app.parlor, "mover@example.com")).ok("GET", "/account");
  await addMember(app.parlor, "taken@example.com");
  const lab = await app.api.ok("POST", "/workspaces", { name: "Lab" });
  const change = (body) => app.api.call("PATCH", `/users/${id}`, body);
  const refused = [
    { email: "taken@example.com", workspaceIds: [lab.id] },
    { email: "new@example.com", workspaceIds: [lab.id, "none"] },
    { email: "new@example.com", workspaceIds: [] },
  ];
  for (const body of refused) expect((await change(body)).status).toBeGreaterThanOrEqual(400);
  expect((await change({})).body).toMatchObject({ email: "mover@example.com", workspaceIds: ["default"] });
  const accepted = { email: "new@example.com", workspaceIds: [lab.id] };
  expect((await change(accepted)).body).toMatchObject(accepted);
});

test("during a comparison, a share and every export take the replies that did not fail", async () => {
  const id = await app.api.newConversation("Compared");
  await app.api.ok("PUT", "/providers/other", { preset: "vllm", baseUrl: `${app.provider.url}/v1` });
  app.provider.fallback = (exchange) =>
    exchange.body.model === "alpha"
      ? exchange.answer(401, { error: { message: "No." } })
      : exchange.say("Sound words").finish();
  const models = ["openai/alpha", "openai/beta", "other/beta"];
  const { items } = await app.api.ok("POST", `/conversations/${id}/compare`, { prompt: "Which?", models });
  await Promise.all(items.map(ended));
  const { url } = await app.api.ok("POST", `/conversations/${id}/shares`);
  expect(await (await fetch(url)).text()).toMatch(/Sound words[^]*Sound words/);
  for (const format of ["md", "txt", "html"]) {
    const exported = await text(`/conversations/${id}/export?format=${format}`);
    expect(exported).toMatch(/openai\/beta[^]*Sound words[^]*other\/beta[^]*Sound words/);
    expect(exported).not.toMatch(/alpha|failed/);
  }
  expect(JSON.parse(await text(`/conversations/${id}/export?format=json`)).leafId).toBe(items[1].messageId);
});

test("going to another version of a question and back shows the reply that had been chosen", async () => {
  const conversationId = await app.api.newConversation("Versions");
  const at = (messageId, verb, body?) =>
    app.api.ok("POST", `/conversations/${conversationId}/messages/${messageId}/${verb}`, body);
  const shown = async (messageId) => (await at(messageId, "select")).messages.map(({ content }) => content);
  app.provider.next(says("First"), says("Second"), says("Other"));
  const first = await app.api.ok("POST", "/generate", { conversationId, prompt: "Old" });
  const second = await at(first.messageId, "retry");
  await ended(second);
  const [question] = (await at(first.messageId, "select")).messages;
  await ended(await at(question.id, "edit", { content: "New" }));
  const [edited] = await app.api.messages(conversationId);
  expect(await shown(question.id)).toEqual(["Old", "First"]);
  await shown(second.messageId);
  expect([await shown(edited.id), await shown(question.id)]).toEqual([
    ["New", "Other"],
    ["Old", "Second"],
  ]);
});

test("exporting all takes along personas and empty folders, and an import gives a chat its persona again", async () => {
  const from = await addMember(app.parlor, "from@example.com");
  const to = await addMember(app.parlor, "to@example.com");
  const persona = await from.ok("POST", "/personas", { name: "Pirate", system: "Say arr." });
  await from.ok("POST", "/folders", { name: "Empty" });
  const { id } = await from.ok("POST", "/conversations", { title: "At sea", settings: { persona: persona.id } });
  await from.ok("POST", "/generate", { conversationId: id, prompt: "Ahoy" });
  const download = async (api) => Buffer.from(await (await api.fetch("GET", "/export")).arrayBuffer());
  const zip = await download(from);
  expect(await to.ok("POST", "/import", zip)).toEqual({ imported: 1, skipped: 0, blank: 0, failed: [], library: 1 });
  expect(await to.ok("POST", "/import", zip)).toEqual({ imported: 0, skipped: 1, blank: 0, failed: [] });
  expect((await to.ok("GET", "/folders")).items).toMatchObject([{ name: "Empty" }]);
  const [chat] = (await to.ok("GET", "/conversations")).items;
  await to.ok("POST", "/generate", { conversationId: chat.id, prompt: "Again" });
  expect(app.provider.requests.at(-1).transcript[0]).toContain("Say arr.");

  const { key } = await from.ok("POST", "/keys", { name: "History", scopes: ["history:read"] });
  const names = Object.keys(await unzip(await download(new ApiClient(app.parlor.url, key))));
  expect(names.filter((name) => !name.includes("/"))).toEqual(["folders.json"]);
});

test("extracting from a message reads its documents and pictures, and names an attachment that it cannot", async () => {
  const conversationId = await app.api.newConversation("Invoice");
  const picture = await sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const files = [
    await app.api.addFile("invoice.txt", "Total: 42 euros"),
    await app.api.addFile("scan.png", picture),
    await app.api.addFile("gone.txt", "Lost"),
  ];
  await app.api.ok("POST", "/generate", { conversationId, prompt: "See these", fileIds: files.map(({ id }) => id) });
  await app.api.ok("DELETE", `/files/${files[2].id}`);
  const [{ id }] = await app.api.messages(conversationId);
  for (const messageId of [id, undefined]) {
    app.provider.next(says('{"total":42}'));
    const { warnings } = await app.api.ok("POST", "/extract", {
      conversationId,
      messageId,
      schema: { type: "object" },
    });
    expect(JSON.stringify(app.provider.requests.at(-1).body)).toMatch(/image_url.*Total: 42 euros/);
    expect(warnings).toEqual([{ code: "FILE_LEFT_OUT", message: expect.stringContaining("gone.txt was not read") }]);
  }
});
