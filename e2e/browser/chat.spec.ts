import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { test } from "@/testing/harness/browser-test";

test("a reply streams, shows its figures, is found after a restart, and is downloaded", async ({ chat, app }) => {
  const exchange = await chat.ask(app.provider, "Why is the sky blue?");
  exchange.say("<think>Scattering, I recall.</think>", "Rayleigh ");
  await expect(chat.answer).toHaveText("Rayleigh");
  exchange.say("scattering.").finish();
  await expect(chat.replies.locator("footer")).toHaveText(/alpha · 7 tokens · [\d.,]+ tokens\/s/);
  await expect(chat.replies).not.toContainText("I recall");
  await chat.page.getByText("Reasoning").click();
  await expect(chat.page.getByText("Scattering, I recall.")).toBeVisible();
  await expect(chat.page).toHaveTitle("A scripted title · Parlor");

  await app.parlor.server.stop("SIGTERM");
  await app.parlor.start();
  await chat.open(app.parlor.url);
  await chat.sidebar.getByRole("link", { name: "A scripted title" }).click();
  await expect(chat.answer).toHaveText("Rayleigh scattering.");
  for (const [format, extension] of [
    ["Markdown", "md"],
    ["JSON", "json"],
  ]) {
    const downloading = chat.page.waitForEvent("download");
    await chat.button("Export").click();
    await chat.page.getByRole("menuitem", { name: `Export as ${format}` }).click();
    const download = await downloading;
    expect(download.suggestedFilename()).toBe(`A scripted title.${extension}`);
    expect(await readFile(await download.path(), "utf8")).toContain("Rayleigh scattering.");
  }
});

test("a failure keeps the text and says what to do; Continue goes on, and Retry adds a version", async ({
  chat,
  app,
}) => {
  const broken = (await chat.ask(app.provider, "A story")).say("Once upon");
  await expect(chat.answer).toHaveText("Once upon");
  broken.drop();
  await expect(chat.replies.getByRole("alert")).toContainText("Try again, or continue");
  app.provider.next((exchange) => exchange.say(" a time.").finish());
  await chat.button("Continue").click();
  await expect(chat.answer).toHaveText("Once upon a time.");
  await chat.button("Retry").click();
  await expect(chat.replies).toContainText(["You said: A story3 / 3"]);
  await chat.button("Previous version").click();
  await expect(chat.answer).toHaveText("Once upon a time.");
});

test("the keyboard alone switches the model, sends, stops and starts a new chat @main", async ({ chat, app }) => {
  const { keyboard } = chat.page;
  await chat.send("One");
  await chat.finished();
  await chat.page.waitForURL(/\/c\//);
  await chat.button("Model: alpha").press("Enter");
  await expect(chat.page.getByRole("combobox")).toBeFocused();
  await keyboard.type("bet");
  await keyboard.press("Enter");
  await expect(chat.button("Model: beta")).toBeFocused();
  await keyboard.press("Shift+Escape");
  app.provider.next((exchange) => exchange.say("Half"));
  for (const key of ["a", "Shift+Enter", "b", "Enter"]) await keyboard.press(key);
  await expect(chat.answer).toHaveText("Half");
  await keyboard.press("Escape");
  await expect(chat.replies.last()).toContainText("Stopped.");
  expect(app.provider.requests[1]).toMatchObject({
    body: { model: "beta" },
    transcript: ["user: One", "assistant: You said: One", "user: a\nb"],
  });
  await keyboard.press("Control+Shift+O");
  await expect(chat.questions).toHaveCount(0);
  await chat.send("Anew");
  await expect(chat.answer).toHaveText("You said: Anew");
  expect(app.provider.requests[2].transcript).toEqual(["user: Anew"]);
  await chat.page.goBack();
  await chat.page.goBack();
  await expect(chat.questions).toHaveCount(2);
});

test("the sidebar renames and deletes by keyboard, undoes, and pages", async ({ chat, app }) => {
  const { keyboard } = chat.page;
  for (let number = 1; number <= 60; number++) await app.api.newConversation(`Chat ${number}`);
  await chat.sidebar.getByRole("link", { name: "Chat 60" }).click();
  await chat.page.waitForURL(/\/c\//);
  await chat.button("Options for Chat 60").press("Enter");
  await expect(chat.page.getByRole("menu")).toBeVisible();
  await expect.poll(() => chat.page.evaluate(() => document.activeElement.closest("[role=menu]") !== null)).toBe(true);
  await keyboard.press("Home");
  await keyboard.press("Enter");
  await expect(chat.page.getByLabel("Title", { exact: true })).toBeFocused();
  await keyboard.type("<b>Plans</b>\n");
  await chat.button("Options for <b>Plans</b>").press("Enter");
  await chat.page.getByRole("menuitem", { name: "Delete" }).press("Enter");
  await expect(chat.sidebar).not.toContainText("<b>Plans");
  await expect(chat.page).toHaveURL(`${app.parlor.url}/`);
  await chat.button("Undo").click();
  await expect(chat.sidebar.getByRole("link", { name: "<b>Plans</b>" })).toHaveAttribute("aria-current", "page");

  await expect(chat.sidebar.getByRole("listitem")).toHaveCount(50);
  await chat.sidebar.getByRole("listitem").last().scrollIntoViewIfNeeded();
  await expect(chat.sidebar.getByRole("link", { name: "Chat 1", exact: true })).toBeAttached();
});

test("a chat that does not exist says so", async ({ chat, app }) => {
  await chat.page.goto(`${app.parlor.url}/c/nothing`);
  await expect(chat.page.getByRole("heading", { name: "Nothing here" })).toBeVisible();
});
