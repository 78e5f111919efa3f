import { expect } from "@playwright/test";
import { ChatScreen, test } from "../support/browser-test.ts";
import { Parlor } from "../support/parlor.ts";
import { ScriptedProvider } from "../support/scripted-provider.ts";

test("one click makes the owner, who tries the demo, adds a provider, chats, and signs out", async ({ page }) => {
  const [parlor, provider] = [
    await (await Parlor.create()).start(),
    Object.assign(await new ScriptedProvider().start(), { key: "right-key" }),
  ];
  const chat = new ChatScreen(page);
  await page.goto(parlor.url);
  await chat.button("Just me").click();
  await expect(page.getByRole("heading", { name: "Connect a model" })).toBeVisible();
  await chat.send("table");
  await expect(page.getByText("No model is set up")).toBeVisible();
  await chat.button(/Try the offline demo/).click();
  await page.keyboard.press("Enter");
  await expect(chat.answer.getByRole("table")).toBeVisible();
  await expect(chat.replies.locator("footer")).toContainText("not a language model");

  await page.getByRole("link", { name: "Settings" }).click();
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

test("an Ollama with no model offers to pull one, with a progress bar", async ({ page }) => {
  const ollama = Object.assign(await new ScriptedProvider().start(), { models: [] });
  const parlor = await (await Parlor.create({ OLLAMA_HOST: ollama.url })).start();
  const chat = await new ChatScreen(page).open(await parlor.run(["login"]).output());
  await page.getByRole("link", { name: /Pull a model/ }).click();
  const held = ollama.hold();
  await chat.button("Pull llama3.2:1b").click();
  const exchange = (await held).write({ status: "pulling", digest: "a", completed: 4e8, total: 1e9 });
  await expect(page.getByRole("progressbar")).toHaveJSProperty("position", 0.4);
  ollama.models = ["llama3.2:1b"];
  exchange.write({ status: "success" }).response.end();
  await expect(page.getByText("llama3.2:1b is ready.")).toBeVisible();
  await page.getByRole("link", { name: "New chat" }).first().click();
  await expect(chat.button("Model: llama3.2:1b")).toBeVisible();
  await Promise.all([parlor.server.stop(), ollama.stop()]);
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
