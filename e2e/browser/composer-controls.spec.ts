import { expect } from "@playwright/test";
import { offeredIn } from "@/testing/fakes/tool-scripts";
import { retype, test } from "@/testing/harness/browser-test";
import { paste } from "@/testing/harness/clipboard";

async function addHandbook(api) {
  const file = await api.addFile("rules.txt", "Receipts are due within two weeks.");
  return api.indexed((await api.ok("POST", "/collections", { name: "Handbook", fileIds: [file.id] })).id);
}

test("the + menu adds a persona, knowledge and a tool as chips, and each chip removes its own @main", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await addHandbook(app.api);
  await expect(chat.chips).toHaveText(["8 tools"]);
  await chat.add("Persona", "Code review");
  await chat.add("Knowledge", "Handbook");
  await chat.add("Tools", "Search past chats");
  await expect(chat.chips).toHaveText([/Code review/, "Handbook", "8 tools", "Search past chats"]);
  await chat.send("When are receipts due?");
  await chat.finished();
  expect(app.provider.requests[0].transcript.join()).toMatch(/You review code[^]*within two weeks/);
  expect(offeredIn(app.provider.requests[0])).toContain("search_history");

  await page.reload();
  for (const name of ["Code review", "Handbook", "8 tools"]) await chat.button(`Remove ${name}`).click();
  await chat.send("And invoices?");
  await expect(chat.answer).toHaveText("You said: And invoices?");
  await expect(chat.chips).toHaveText(["Search past chats"]);
  expect(app.provider.requests[1].transcript.join()).not.toContain("You review code");
  expect(offeredIn(app.provider.requests[1])).toEqual(["search_history"]);
});

test("a persona that has been deleted is named as unavailable, and blocks no other change", async ({ chat, app }) => {
  const { id } = await app.api.ok("POST", "/personas", { name: "Brief" });
  const conversation = await app.api.ok("POST", "/conversations", { title: "Old", settings: { persona: id } });
  await app.api.ok("DELETE", `/personas/${id}`);
  await chat.open(`${app.parlor.url}/c/${conversation.id}`);
  await chat.button("Remove 8 tools").click();
  await expect(chat.chips).toHaveText(["Persona not available"]);
  await chat.button("Remove Persona not available").click();
  await expect
    .poll(async () => (await app.api.ok("GET", `/conversations/${conversation.id}`)).settings)
    .toEqual({ tools: [] });
});

test("Think asks for reasoning, starts on for a model that thinks anyway, and is barred where it cannot @main", async ({
  chat,
  app,
}) => {
  const think = chat.page.getByRole("switch", { name: "Think" });
  async function effortSent(text) {
    await chat.send(text);
    await expect(chat.answer).toHaveText(`You said: ${text}`);
    await chat.finished();
    return app.provider.requests.at(-1).body.reasoning_effort;
  }
  await think.click();
  expect(await effortSent("On")).toBe("medium");
  await chat.page.reload();
  await expect(chat.chips).toHaveCount(1);
  await expect(think).toBeChecked();
  await think.click();
  expect(await effortSent("Off")).toBeUndefined();

  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha"], reasoning: true });
  await chat.page.reload();
  await expect(think).toBeChecked();
  await think.click();
  expect(await effortSent("Quick")).toBe("none");

  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha"], reasoning: false });
  await chat.page.reload();
  await expect(think).toBeDisabled();
});

test("@ lists personas, knowledge and models, and leaves the rest of the message alone @main", async ({
  chat,
  app,
}) => {
  const { keyboard } = chat.page;
  const options = chat.page.getByRole("option");
  await addHandbook(app.api);
  await keyboard.type("Ask ann@be");
  await expect(options).toHaveCount(0);
  await keyboard.type(" @");
  await expect(options).toHaveText([/Code review/, /Support/, /Technical/, /Handbook/, /alpha/, /beta/]);
  await keyboard.press("ArrowUp");
  await keyboard.press("Enter");
  await expect(chat.button("Model: beta")).toBeVisible();
  for (const typed of ["@supp", "@hand"]) {
    await keyboard.type(typed);
    await expect(options).toHaveCount(1);
    await keyboard.press("Tab");
  }
  await expect(chat.chips).toHaveText([/Support/, "Handbook", "8 tools"]);
  await keyboard.type("@al");
  await expect(options).toHaveText([/^alpha/]);
  await keyboard.press("Escape");
  await keyboard.press("Enter");
  await expect(chat.questions).toHaveText("Ask ann@be @al");
});

test("a template with no blanks goes straight into the message @main", async ({ chat, app }) => {
  await app.api.ok("POST", "/templates", { name: "Standup", text: "What did I do yesterday?" });
  await chat.add("Use a template");
  await expect(chat.composer).toHaveValue("/");
  await chat.page.keyboard.type("standu");
  await chat.page.getByRole("option", { name: "Standup" }).click();
  await expect(chat.composer).toHaveValue("What did I do yesterday?");
  await expect(chat.composer).toBeFocused();
});

test("a long paste is a chip that survives a reload, is sent whole, and can be edited instead @main", async ({
  chat,
  app,
}) => {
  const log = Array.from({ length: 300 }, (_, line) => `line ${line}`).join("\n");
  await paste(chat.composer, "A short paste. ");
  await paste(chat.composer, log);
  await chat.page.reload();
  await expect(chat.button(/^Pasted text/)).toContainText("300 lines");
  await expect(chat.composer).toHaveValue("A short paste. ");
  await chat.composer.press("Enter");
  await chat.finished();
  expect(app.provider.requests[0].body.messages[0].content).toBe(`A short paste. \n\n${log}`);

  await paste(chat.composer, log);
  await chat.button(/^Pasted text/).click();
  await chat.button("Edit it in the message").click();
  await expect(chat.composer).toHaveValue(log);
  await expect(chat.button(/^Pasted text/)).toHaveCount(0);
});

test("Up edits the last message, and the edit outlasts Escape and a reload @main", async ({ chat, app }) => {
  const { page } = chat;
  const editor = page.getByLabel("Edited text");
  await chat.send("Frist");
  await chat.finished();
  await page.waitForURL(/\/c\//);
  await chat.composer.press("ArrowUp");
  await retype(editor, "First");
  await editor.press("Escape");
  await expect(chat.composer).toBeFocused();
  await chat.composer.press("ArrowUp");
  await expect(editor).toHaveValue("First");
  await page.reload();
  await expect(editor).toHaveValue("First");
  await editor.press("Enter");
  await expect(chat.answer).toHaveText("You said: First");
  expect(app.provider.requests[1].transcript).toEqual(["user: First"]);
});

test("Ctrl-K changes the model and runs commands, and loses no key while it loads @main", async ({ chat }) => {
  const { page } = chat;
  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("change mod");
  await expect(page.getByRole("combobox", { name: "Search" })).toHaveValue("change mod");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("option")).toHaveText([/alpha/, /beta/]);
  await page.keyboard.type("be");
  await page.keyboard.press("Enter");
  await expect(chat.button("Model: beta")).toBeVisible();
  await expect(chat.composer).toBeFocused();
  await expect(chat.composer).toHaveValue("");

  for (const [typed, option] of [
    ["alp", "Switch to alpha"],
    ["knowl", "Knowledge"],
  ]) {
    await page.keyboard.press("ControlOrMeta+k");
    await page.keyboard.type(typed);
    await expect(page.getByRole("option", { selected: true })).toContainText(option);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog")).toHaveCount(0);
  }
  await expect(chat.button("New collection")).toBeVisible();
});

test("@ finds a name of several words, and one that is typed through an input method", async ({ chat, app }) => {
  const { page } = chat;
  await app.api.ok("POST", "/personas", { name: "翻译助手" });
  await page.keyboard.type("@Code rev");
  await expect(page.getByRole("option")).toHaveText([/^Code review/]);
  await chat.composer.clear();
  await page.keyboard.type("@");
  const inputMethod = await page.context().newCDPSession(page);
  await inputMethod.send("Input.imeSetComposition", { text: "fan yi", selectionStart: 6, selectionEnd: 6 });
  await inputMethod.send("Input.insertText", { text: "翻译" });
  await expect(page.getByRole("option")).toHaveText([/^翻译助手/]);
});

test("a removed paste comes back with Undo", async ({ chat }) => {
  await paste(chat.composer, "A line\n".repeat(100));
  await chat.button("Remove Pasted text").click();
  await chat.button("Undo").click();
  await expect(chat.button(/^Pasted text/)).toContainText("100 lines");
});

test("Ctrl-K deletes the chat, and opens a tab of Settings", async ({ chat }) => {
  const { page } = chat;
  async function run(query, option) {
    await page.keyboard.press("ControlOrMeta+k");
    await page.keyboard.type(query);
    await page.getByRole("option", { name: option }).click();
  }
  await chat.send("Hello");
  await page.waitForURL(/\/c\//);
  await chat.finished();
  await run("delete", "Delete this chat");
  await expect(chat.sidebar.getByText("Your chats will appear here.")).toBeVisible();
  await expect(chat.questions).toHaveCount(0);
  await run("api key", "API keys and webhooks");
  await expect(page).toHaveTitle("API keys and webhooks · Settings · Parlor");
});
