import { expect } from "@playwright/test";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { ChatScreen, test } from "@/testing/harness/browser-test";
import { Parlor } from "@/testing/harness/parlor";

test("one click makes the owner, who finds the demo by name, adds a provider, chats, and signs out", async ({
  page,
}) => {
  const parlor = await (await Parlor.create()).start();
  const provider = Object.assign(await new ScriptedProvider().start(), { key: "right-key" });
  const chat = new ChatScreen(page);
  await page.goto(parlor.url);
  await chat.button("Just me").click();
  await expect(page.getByRole("heading", { name: "Choose a model to chat with" })).toBeVisible();
  await chat.send("table");
  await expect(page.getByText("No model is set up")).toBeVisible();
  await chat.button("Choose a model").click();
  await expect(page.getByText("There is no model yet.")).toBeVisible();
  await page.getByRole("combobox").fill("demo");
  await page.getByRole("option", { name: /Offline demo/ }).click();
  await chat.composer.press("Enter");
  await expect(chat.answer.getByRole("table")).toBeVisible();
  await expect(chat.replies.locator("footer")).toContainText("not a language model");

  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("link", { name: "Models" }).click();
  await chat.button("Add provider").click();
  await page.getByLabel("Provider", { exact: true }).selectOption("LM Studio");
  await page.getByLabel("Base URL").fill(`${provider.url}/v1`);
  await chat.button("Test connection").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("refused the API key");
  await page.getByLabel("API key").fill("right-key");
  await page.getByLabel("Extra headers").fill("X-Team: blue");
  await page.getByLabel("Default model").fill("beta");
  await chat.button("Save").click();
  await expect(page.getByRole("group", { name: "LM Studio" })).toContainText("2 models");
  await page.getByRole("link", { name: "New chat" }).first().click();
  await expect(chat.button("Model: beta")).toBeVisible();
  await chat.send("Hello");
  await expect(chat.answer).toHaveText("You said: Hello");
  expect(provider.requests[0].headers["x-team"]).toBe("blue");

  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("link", { name: "Account" }).click();
  await chat.button("Sign out").click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  await page.goto(parlor.url);
  await expect(page).toHaveURL(/sign-in$/);
  await Promise.all([parlor.server.stop(), provider.stop()]);
});

test("by another name, over plain HTTP, set-up takes the printed code, and sending and Copy work", async ({
  page,
  app,
}) => {
  const parlor = await (await Parlor.create({}, app.provider)).start();
  const chat = new ChatScreen(page);
  await page.setExtraHTTPHeaders({ "x-parlor-local-visit": "true" });
  await page.goto(parlor.url.replace("127.0.0.1", "parlor.test"));
  expect(await page.evaluate(() => [typeof crypto.randomUUID, typeof navigator.clipboard])).toEqual([
    "undefined",
    "undefined",
  ]);
  await page.getByLabel("Set-up code").fill("0000-0000-0000-0000");
  await chat.button("Start").click();
  await expect(page.getByText("That is not the set-up code")).toBeVisible();
  await page.getByLabel("Set-up code").fill(` ${/: ([0-9A-F-]{19})/.exec(parlor.server.stdout)[1].toLowerCase()}`);
  await chat.button("Start").click();
  await expect(chat.composer).toBeFocused();
  await chat.send("Hello");
  await chat.replies.getByRole("button", { name: "Copy" }).click();
  await chat.composer.press("ControlOrMeta+v");
  await expect(chat.composer).toHaveValue("You said: Hello");
  await parlor.server.stop();
});

test("an action needs a sign-in, and the draft outlives a lost one", async ({ chat, context, app }) => {
  await context.clearCookies();
  await chat.send("Still there?");
  await expect(chat.page.getByText("You are signed out").last()).toBeVisible();
  await expect(chat.composer).toHaveValue("Still there?");
  expect(app.provider.requests).toEqual([]);
});

test("a page whose sign-in was ended elsewhere says so", async ({ chat: { page } }) => {
  await page.evaluate(() => fetch("/api/v1/account/sessions", { method: "DELETE" }).then(({ status }) => status));
  await expect(page.getByRole("status").getByText("You are signed out")).toBeVisible();
});
