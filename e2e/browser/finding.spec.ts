import { expect } from "@playwright/test";
import { keyboardProblems } from "@/testing/checks/keyboard-reach";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { retype, test } from "@/testing/harness/browser-test";

const exportOf = (count) =>
  Array.from({ length: count }, (_, index) => ({
    uuid: `chat-${index}`,
    name: `Chat ${index}`,
    chat_messages: [
      {
        uuid: "a",
        sender: "human",
        text: index % 2 ? "An odd one" : "An even one",
        created_at: "2026-01-01T00:00:00Z",
      },
    ],
  }));

test("home offers starters, and the import of one's history until it is taken up", async ({ chat }) => {
  const { page } = chat;
  await chat.button("Find ideas").click();
  await chat.button("Help me write").click();
  await page.keyboard.type("a toast");
  await expect(chat.composer).toHaveValue("Help me write a toast");

  const chooser = page.waitForEvent("filechooser");
  await chat.button("Import").click();
  await (
    await chooser
  ).setFiles({
    name: "conversations.json",
    mimeType: "application/json",
    buffer: Buffer.from(JSON.stringify(exportOf(2))),
  });
  await expect(chat.sidebar.getByRole("link", { name: "Chat 1" })).toBeVisible();
  await page.reload();
  await expect(chat.chips).toHaveCount(1);
  await expect(chat.button("Import")).toHaveCount(0);
});

test("Knowledge and a new folder are in the sidebar, and a collection or a persona starts a chat @main", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await chat.button("New project").click();
  await page.getByRole("textbox", { name: "New project" }).fill("Trips");
  await page.keyboard.press("Enter");
  await expect(chat.sidebar.getByRole("link", { name: "Trips" })).toBeVisible();

  const file = await app.api.addFile("rules.txt", "Some rules.");
  await app.api.ok("POST", "/collections", { name: "Handbook", fileIds: [file.id] });
  await chat.sidebar.getByRole("link", { name: "Knowledge" }).click();
  await page.getByRole("link", { name: "Ask about Handbook" }).click();
  await chat.button("Remove Handbook").click();

  await chat.sidebar.getByRole("link", { name: "Library" }).click();
  await page.getByRole("link", { name: "Personas" }).click();
  await chat.button("New persona").click();
  await retype(page.getByLabel("Name", { exact: true }), "Cook");
  await chat.button("🍳").click();
  await page.getByLabel("Model", { exact: true }).selectOption("openai/beta");
  await chat.button("Save").click();
  await page.getByRole("link", { name: "Start chat with Cook" }).click();
  await expect(chat.chips).toHaveText(["Cook", "8 tools"]);
  await expect(chat.chips.first().locator(".lucide-chef-hat")).toBeVisible();
  await expect(chat.button("Model: beta")).toBeVisible();
});

test("on a phone, New chat is in the top bar, and the drawer closes on a hit in the open chat", async ({ chat }) => {
  const { page } = chat;
  await page.setViewportSize({ width: 360, height: 700 });
  await chat.send("About otters");
  await chat.finished();
  await chat.button("Open the sidebar").click();
  await chat.button("Search").click();
  await page.keyboard.type("otters");
  await page.getByRole("option", { name: /You said/ }).click();
  await expect(chat.answer.locator("mark")).toBeVisible();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await page.locator(".top-bar").getByRole("link", { name: "New chat" }).click();
  await expect(page.getByRole("heading", { name: "What is on your mind?" })).toBeVisible();
});

test("Settings has five groups, and each released address still shows its tab", async ({ chat: { page }, app }) => {
  const groups = page.getByRole("navigation", { name: "Settings" }).getByRole("link");
  const released = {
    general: "You",
    instructions: "You",
    memory: "You",
    usage: "You",
    account: "You",
    models: "Models",
    tools: "Connections",
    installation: "Admin",
    api: "Developer",
    tasks: "Developer",
  };
  for (const [tab, group] of Object.entries(released)) {
    await page.goto(`${app.parlor.url}/settings?tab=${tab}`);
    await expect(groups.and(page.locator("[aria-current]"))).toHaveText(group);
    await expect(page.locator(".settings .skeleton")).toHaveCount(0);
    expect(await page.locator(".settings").innerText()).not.toMatch(/advisor|language tag|\b[a-z]+_[a-z]+\b/);
  }
  await expect(groups).toHaveText(["You", "Models", "Connections", "Admin", "Developer"]);
  await page.goto(`${app.parlor.url}/settings?add`);
  await expect(page.getByRole("dialog", { name: "Add provider" })).toBeVisible();
});

test("All chats selects more than it shows, searches, renames, and undoes each bulk action", async ({ chat, app }) => {
  const { page } = chat;
  const { api } = app;
  const list = async (query) => (await api.ok("GET", `/conversations?limit=1000&${query}`)).items;
  await api.ok("POST", "/import", exportOf(230));
  const folder = await api.ok("POST", "/folders", { name: "Kept" });
  const [special] = await list("");
  await api.ok("PATCH", `/conversations/${special.id}`, { pinned: true, folderId: folder.id });
  const placements = async () => (await list("")).map(({ id, pinned, folderId }) => [id, pinned, folderId]);
  const before = await placements();
  await page.goto(`${app.parlor.url}/history`);

  for (const [action, done] of [
    ["Archive", "230 chats archived."],
    ["Pin", "230 chats pinned."],
    ["Move", "230 chats moved."],
    ["Delete", "230 chats moved to the trash."],
  ]) {
    await page.getByLabel("Select all").check();
    await expect(page.getByText("230 selected")).toBeVisible();
    await chat.button(action).click();
    if (action === "Move") await chat.button("No project").click();
    await expect(page.getByText(done)).toBeVisible();
    expect(await placements()).not.toEqual(before);
    await chat.button("Undo").click();
    await expect.poll(placements).toEqual(before);
    await page.reload();
    await expect(chat.button("Show more")).toBeVisible();
  }

  await page.getByRole("searchbox").fill("odd");
  await expect(page.locator(".rows mark").first()).toHaveText("odd");
  await page.getByLabel("Select all").check();
  await expect(page.getByText("115 selected")).toBeVisible();
  await page.getByRole("searchbox").fill("Chat 229");
  await chat.button("Rename Chat 229").click();
  await retype(page.getByLabel("Title", { exact: true }), "Last");
  await page.keyboard.press("Enter");
  await expect.poll(async () => (await list("")).some(({ title }) => title === "Last")).toBe(true);
});

test("the audit log reads as sentences, a key says why it is dead, and an admin joins a workspace", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  const { api, parlor } = app;
  const owner = await api.ok("GET", "/account");
  const lab = await api.ok("POST", "/workspaces", { name: "Lab" });
  await api.ok("POST", "/keys", { name: "Robot", workspaceId: lab.id });
  await api.ok("DELETE", `/workspaces/${lab.id}/members/${owner.id}`);
  await api.ok("PATCH", `/workspaces/${lab.id}`, { budget: { usd: 0.004 } });
  const { id } = await api.ok("POST", "/users", { email: "bo@example.com" });
  await api.ok("PATCH", `/users/${id}`, { disabled: true });

  await page.goto(`${parlor.url}/settings?tab=api`);
  const key = page.getByRole("group", { name: "Robot" });
  await expect(key).toContainText(/In Lab.*no longer in its workspace.*Not working/);
  await page.goto(`${parlor.url}/team?tab=workspaces`);
  await expect(chat.button(/^Lab/)).toContainText("$0.004 a month");
  await chat.button("Join Lab").click();
  await expect(chat.sidebar.getByLabel("Workspace")).toContainText("Lab");

  await page.getByRole("link", { name: "Audit log" }).click();
  await expect(page.locator(".items > div:visible")).toContainText([
    /added .* to Lab\./,
    "disabled bo@example.com.",
    "added bo@example.com.",
    "changed the workspace “Lab”.",
    /took .* out of Lab\./,
    "made the key “Robot”.",
    "changed the provider “openai”.",
  ]);
  expect(await page.locator(".settings").innerText()).not.toMatch(/[0-9a-z]{27}|PATCH|POST/);
  await page.goto(`${parlor.url}/settings?tab=api`);
  await expect(key).toContainText("In Lab");
  await expect(key).not.toContainText("Not working");
});

test("the API reference is searched by what a call does", async ({ page, app }) => {
  await page.goto(`${app.parlor.url}/reference`);
  await page.getByRole("searchbox", { name: "Search the API" }).fill("withdraw queued");
  await expect(page.locator(".opblock-summary-path:visible")).toHaveCount(1);
  await expect(page.locator(".opblock-summary-path:visible")).toContainText("queue");
  await page.getByRole("searchbox", { name: "Search the API" }).fill("queued");
  expect([...(await seriousFindings(page)), ...(await keyboardProblems(page))]).toEqual([]);
});

test("the server's messages are in Chinese on the Chinese page", async ({ chat, app, context }) => {
  const { page } = chat;
  await app.api.ok("POST", "/folders", { name: "Trips" });
  await context.addCookies([{ name: "parlor-language", value: "zh-CN", url: app.parlor.url }]);
  await page.reload();
  await expect(chat.page.getByRole("textbox", { name: "消息" })).toBeFocused();
  await chat.button("新建项目").click();
  await page.getByRole("textbox", { name: "新建项目" }).fill("Trips");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog").getByRole("alert")).toHaveText(/^[^a-z]+Trips[^a-z]+$/i);
});
