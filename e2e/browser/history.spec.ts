import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { everythingStored } from "@/testing/checks/everything-stored";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { ChatScreen, signIn, test } from "@/testing/harness/browser-test";
import { findBrowser } from "@/testing/harness/find-browser";

async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(
    violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .map(({ id, nodes }) => [id, nodes[0].html]),
  ).toEqual([]);
}

async function chooseModel(page, name) {
  await page.getByRole("combobox").fill(name);
  await page.getByRole("option", { name }).click();
  await expect(page.getByRole("listbox")).toBeHidden();
}

test("a message is edited, a reply retried with another model, versions stepped through, and the chat forked", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await chat.send("apple");
  await chat.finished();
  await chat.button("Edit").click();
  await page.keyboard.type(" pie\n");
  await expect(chat.answer).toHaveText("You said: apple pie");
  await chat.button("More").click();
  await page.getByRole("menuitem", { name: "Retry with another model" }).click();
  await chooseModel(page, "beta");
  await expect(chat.replies).toContainText("2 / 2beta");
  await chat.questions.getByRole("button", { name: "Previous version" }).press("Enter");
  await expect(chat.answer).toHaveText("You said: apple");
  await expect(chat.questions.getByRole("button", { name: "Previous version" })).toBeFocused();
  const original = chat.conversationId;
  await chat.button("More").click();
  await page.getByRole("menuitem", { name: "Continue in a new chat" }).click();
  await expect.poll(() => chat.conversationId).not.toBe(original);
  await expect(chat.questions).toHaveText("apple");
  expect(app.provider.requests).toHaveLength(3);
});

test("three models answer side by side, through a reload, and the picked one goes on", async ({ chat, app }) => {
  const { page } = chat;
  for (const name of ["beta", "Offline demo"]) {
    await chat.button("Compare").click();
    await chooseModel(page, name);
  }
  await expect(chat.composer).toBeFocused();
  const held = [app.provider.hold(), app.provider.hold()];
  await chat.send("table");
  await page.waitForURL(/\/c\//);
  await page.reload();
  for (const exchange of await Promise.all(held)) exchange.say(`I am ${exchange.body.model}`).finish();
  await expect(chat.replies).toContainText(["I am alpha", "I am beta", "Mercury"]);
  await expectAccessible(page);
  await page.getByRole("region", { name: "beta" }).getByRole("button", { name: "Go on from this" }).click();
  await expect(chat.replies).toHaveCount(1);
  await chat.send("Sure?");
  await expect(chat.answer).toHaveText("You said: Sure?");
  expect(app.provider.requests[2]).toMatchObject({
    body: { model: "beta" },
    transcript: ["user: table", "assistant: I am beta", "user: Sure?"],
  });
});

test("a search as you type lands on its message, far up another branch", async ({ chat, app }) => {
  const { page } = chat;
  const texts = Array.from({ length: 400 }, (_, n) => (n === 100 ? "我们周五去图书馆" : `Filler ${n}`));
  texts[3] = "## Rivers\nAn **otter** eats [fish](https://example.com) and `eels`.";
  await app.api.ok("POST", "/import", [chatGptConversation("far", "Far up", texts)]);
  const [{ conversationId }] = (await app.api.ok("GET", "/search?q=周五")).items;
  await app.api.ok(
    "POST",
    `/conversations/${conversationId}/messages/${(await app.api.messages(conversationId))[2].id}/edit`,
    { content: "Elsewhere" },
  );

  await page.keyboard.press("Control+k");
  const field = page.getByRole("combobox", { name: "Search" });
  await field.fill("otter");
  await expect(page.getByRole("option")).toContainText("Rivers An otter eats fish and eels.");
  await field.clear();
  await field.pressSequentially("周五");
  await expect(page.getByRole("option").locator("mark")).toHaveText("周五");
  await chat.button("Filters").click();
  await expectAccessible(page);
  await page.getByLabel("From").fill("2024-01-01");
  await expect(page.getByText("Nothing was found.")).toBeVisible();
  await page.getByLabel("From").fill("2023-01-01");
  await page.getByRole("option", { name: /Far up/ }).click();
  await expect(chat.questions.filter({ hasText: "图书馆" })).toBeInViewport();
  await chat.scroller.evaluate((view) => view.scrollTo(0, view.scrollHeight));
  await expect(page.getByText("Filler 140", { exact: true })).toBeAttached();
  await chat.button("Go to the latest message").click();
  await expect(page.getByText("Filler 399")).toBeInViewport();
});

test("a dropped export is imported, a broken one says why, and its chats are pinned, filed, trashed and purged", async ({
  chat,
}) => {
  const { page } = chat;
  const good = JSON.stringify([
    chatGptConversation("d1", "Dropped one", ["a"], 2e9),
    chatGptConversation("d2", "Dropped two", ["b"], 2e9),
    { title: "Hollow", mapping: 1 },
  ]);
  const dataTransfer = await page.evaluateHandle(
    (bodies) => {
      const transfer = new DataTransfer();
      for (const [index, body] of bodies.entries()) transfer.items.add(new File([body], `${index}.json`));
      return transfer;
    },
    [good, '[{"title":"Trip"'],
  );
  await chat.composer.dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("region", { name: "Import" })).toContainText(/2 imported.*“Hollow”.*ends in the middle/);
  await expectAccessible(page);
  await chat.button("Close").click();

  await chat.button("Options for Dropped one").click();
  await page.getByRole("menuitem", { name: "Pin" }).click();
  await expect(chat.sidebar.locator("section").first()).toHaveText("PinnedDropped one");
  await page.getByRole("link", { name: "All chats" }).click();
  for (const name of ["Dropped one", "Dropped two"]) await page.getByRole("checkbox", { name }).check();
  await expectAccessible(page);
  await chat.button("Move").click();
  await page.getByLabel("New project").pressSequentially("Trips\n");
  await chat.sidebar.getByRole("link", { name: "Trips" }).click();
  const rows = page.locator(".rows").getByRole("listitem");
  await expect(page.getByRole("heading", { name: "Trips", level: 1 })).toBeVisible();
  await expect(rows).toHaveCount(2);
  await page.getByLabel("Select all").check();
  await chat.button("Delete").click();
  await expect(page.getByText("No chats yet")).toBeVisible();

  await page.getByRole("link", { name: "All chats" }).click();
  await page.getByRole("link", { name: "Trash" }).click();
  await page.getByRole("checkbox", { name: "Dropped two" }).check();
  await chat.button("Restore").click();
  await expect(chat.sidebar.getByRole("link", { name: "Dropped two" })).toBeVisible();
  page.once("dialog", (dialog) => dialog.accept());
  await chat.button("Empty the trash").click();
  await expect(page.getByText("The trash is empty.")).toBeVisible();
  const downloading = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export all" }).click();
  expect((await downloading).suggestedFilename()).toMatch(/^parlor-.*\.zip$/);
});

test("a stranger reads a shared chat until its link is revoked", async ({ chat, browser }) => {
  await chat.send("Look at **this**");
  await chat.finished();
  await chat.button("Share").click();
  await chat.button("Create a link").click();
  const stranger = await (await browser.newContext()).newPage();
  await stranger.goto(await chat.page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(stranger.locator("article strong")).toHaveText("this");
  await expectAccessible(stranger);
  await chat.button("Revoke").click();
  await expect(chat.button("Revoke")).toBeHidden();
  await stranger.reload();
  await expect(stranger.getByRole("heading", { name: "Nothing here" })).toBeVisible();
  await stranger.context().close();
});

test("a temporary chat remembers its turns and can be stopped, and nothing stores it", async ({ chat, app }) => {
  await chat.page.getByRole("link", { name: "Temporary chat" }).click();
  await expect(chat.page.getByRole("heading", { name: "Temporary chat" })).toBeVisible();
  await chat.send("axolotl one");
  await expect(chat.answer).toHaveText("You said: axolotl one");
  app.provider.next((exchange) => exchange.say("axolotl half"));
  await chat.send("axolotl two");
  await expect(chat.answer).toHaveText("axolotl half");
  await chat.composer.fill("axolotl draft");
  await chat.button("Stop").click();
  await expect(chat.replies.last()).toContainText("Stopped.");
  expect(app.provider.requests[1].transcript).toHaveLength(3);
  expect(
    (
      (await chat.page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))) +
      (await everythingStored(app.parlor))
    ).includes("axolotl"),
  ).toBe(false);
});

test("the page follows a Chinese browser, also in a failure, unless English is chosen", async ({ browser, app }) => {
  const page = await (await browser.newContext({ locale: "zh-CN" })).newPage();
  await page.goto(await app.parlor.run(["login"]).output());
  await expect(page.getByRole("textbox", { name: "消息" })).toBeFocused();
  app.provider.next((exchange) => exchange.answer(401, {}));
  await page.keyboard.type("你好\n");
  await expect(page.getByText("提供方拒绝了 API 密钥")).toBeVisible();
  await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
  await page.getByRole("link", { name: "设置" }).click();
  await page.getByLabel("语言").selectOption("English");
  await expect(page.getByRole("heading", { name: "Settings" })).toBeVisible();
  await page.context().close();
});

test("Chromium finds the page installable as an app", async ({ playwright, app }, { outputDir }) => {
  const context = await playwright.chromium.launchPersistentContext(outputDir, await findBrowser());
  const { page } = await signIn(context, app.parlor);
  const session = await context.newCDPSession(page);
  expect(await session.send("Page.getAppManifest")).toMatchObject({
    errors: [],
    data: expect.stringContaining('"standalone"'),
  });
  expect((await session.send("Page.getInstallabilityErrors")).installabilityErrors).toEqual([]);
  await context.close();
});

test("the first screen has its chats, folders and picked model before any script runs", async ({
  chat,
  app,
  browser,
}) => {
  await app.api.ok("POST", "/conversations", { title: "Bread" });
  const { id } = await app.api.ok("POST", "/conversations", { title: "Taxes" });
  await app.api.ok("PATCH", `/conversations/${id}`, { pinned: true });
  await app.api.ok("POST", "/folders", { name: "Recipes" });
  await chat.button("Model: alpha").click();
  await chat.page.getByRole("option", { name: "beta" }).click();
  await expect(chat.button("Model: beta")).toBeVisible();

  const plain = await browser.newContext({ javaScriptEnabled: false });
  await plain.addCookies(await chat.page.context().cookies());
  const first = new ChatScreen(await plain.newPage());
  await first.page.goto(app.parlor.url);
  await expect(first.sidebar.locator(".history a")).toHaveText(["Taxes", "Recipes", "Bread"]);
  await expect(first.button("Model: beta")).toBeVisible();
  await expect(first.page.locator(".skeleton")).toHaveCount(0);
  await plain.close();
});

test("the sidebar's days are the reader's, where it is another day on the server", async ({ chat, app }) => {
  await app.api.ok("POST", "/conversations", { title: "Bread" });
  await chat.page.clock.setFixedTime(Date.now() + 86_400_000);
  await chat.open(app.parlor.url);
  await expect(chat.sidebar.getByRole("heading")).toHaveText(["Projects", "Yesterday"]);
});
