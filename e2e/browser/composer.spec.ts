import { expect } from "@playwright/test";
import { ChatScreen, test } from "@/testing/harness/browser-test";

test("the composer grows, and each chat keeps its own draft through a reload", async ({ chat, app }) => {
  const { height } = await chat.composer.boundingBox();
  await chat.composer.fill("one\ntwo\nthree");
  expect((await chat.composer.boundingBox()).height).toBeGreaterThan(height * 2);
  await chat.open(`${app.parlor.url}/c/${await app.api.newConversation()}`);
  await expect(chat.composer).toHaveValue("");
  await chat.open(app.parlor.url);
  await expect(chat.composer).toHaveValue("one\ntwo\nthree");
  await chat.composer.press("Enter");
  await chat.finished();
  await chat.open(app.parlor.url);
  await expect(chat.composer).toHaveValue("");
});

test("Enter that confirms an input method's candidate sends nothing", async ({ chat, app }) => {
  await chat.composer.fill("你好");
  await chat.composer.dispatchEvent("keydown", { key: "Enter", isComposing: true });
  await chat.composer.dispatchEvent("compositionend");
  await chat.composer.dispatchEvent("keydown", { key: "Enter", keyCode: 229 });
  await expect(chat.composer).toHaveValue("你好");
  await chat.composer.pressSequentially("!\n");
  await chat.finished();
  expect(app.provider.requests.map(({ transcript }) => transcript)).toEqual([["user: 你好!"]]);
});

test("a double click on Send makes one message, and does not stop its reply", async ({ chat, app }) => {
  await chat.send("First");
  await chat.finished();
  const held = app.provider.hold();
  await chat.composer.fill("Once");
  await chat.button("Send").dblclick({ delay: 120 });
  (await held).say("Whole.").finish();
  await expect(chat.answer).toHaveText("Whole.");
  await chat.finished();
  await chat.page.waitForURL(/\/c\//);
  expect((await app.api.messages(chat.conversationId)).map(({ status }) => status)).toEqual(Array(4).fill("complete"));
});

test("with the server down the draft is kept, and it goes once the server is back", async ({ chat, app }) => {
  await app.parlor.server.stop();
  await chat.send("Keep me");
  await expect(chat.page.getByText("Parlor cannot be reached").last()).toBeVisible();
  await expect(chat.composer).toHaveValue("Keep me");
  await app.parlor.start();
  await chat.button("Send").click();
  await expect(chat.answer).toHaveText("You said: Keep me");
  await expect(chat.questions).toHaveCount(1);
  await expect(chat.page.getByText("Reconnecting")).toBeHidden();
});

test("a message whose acknowledgement is lost is not doubled by sending again", async ({ chat, app }) => {
  await chat.page.route(`${app.parlor.url}/`, (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await chat.send("Just once");
  await expect(chat.page.getByText("Parlor cannot be reached")).toBeVisible();
  await chat.button("Send").click();
  await expect(chat.answer).toHaveText("You said: Just once");
  expect(app.provider.requests).toHaveLength(1);
});

test("a paste of 15,000 lines is sent whole; one past the limit is refused and kept", async ({
  chat,
  app,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  async function paste(text) {
    await chat.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await chat.composer.press("ControlOrMeta+v");
    await chat.button("Send").click();
  }
  const lines = Array.from({ length: 15_000 }, (_, n) => `line ${n} of a long log`).join("\n");
  await paste(lines);
  await chat.finished();
  expect(app.provider.requests[0].body.messages[0].content === lines).toBe(true);
  await chat.button("Show all").click();
  await expect(chat.questions).toContainText("line 14999");

  await paste(lines.repeat(3));
  await expect(chat.page.getByText("the limit is 1,000,000")).toBeVisible();
  await expect(chat.button(/^Pasted text/)).toContainText("44,998 lines");
});

test("sending from one tab leaves another tab's draft alone", async ({ chat, app, context }) => {
  const other = await new ChatScreen(await context.newPage()).open(app.parlor.url);
  await chat.composer.fill("A long draft");
  await other.send("Something else");
  await other.finished();
  await chat.page.reload();
  await expect(chat.composer).toHaveValue("A long draft");
});

test("a reload in the middle of sending does not offer a saved message again", async ({ chat, app }) => {
  const url = `${app.parlor.url}/c/${await app.api.newConversation("Reloaded")}`;
  await chat.open(url);
  await chat.page.route(url, (route) => route.fetch(), { times: 1 });
  await chat.send("Only once");
  await expect(chat.answer).toHaveText("You said: Only once");
  await chat.page.reload();
  await expect(chat.questions).toHaveText("Only once");
  await expect(chat.composer).toBeFocused();
  await expect(chat.composer).toHaveValue("");
});

test("a menu that cannot be fetched says so, and the page stays", async ({ chat }) => {
  await chat.page.route("**/*.js", (route) => route.abort());
  await chat.button(/^Model:/).click();
  await expect(chat.page.getByText("Parlor cannot be reached")).toBeVisible();
  await expect(chat.composer).toBeVisible();
});
