import { expect } from "@playwright/test";
import { ChatScreen, retype, test } from "@/testing/harness/browser-test";

const queueOf = ({ page }) => page.getByRole("list", { name: "Queued messages" }).getByRole("listitem");

async function enqueue(chat, text) {
  await chat.composer.fill(text);
  await chat.composer.press("Enter");
  await expect(queueOf(chat).last()).toContainText(text);
}

test("Enter during a reply queues the message, which is sent even though the tab is closed @main", async ({
  chat,
  app,
  context,
}) => {
  const first = await chat.ask(app.provider, "One");
  await enqueue(chat, "Two");
  await enqueue(chat, "Three");
  await expect(chat.composer).toHaveValue("");
  const url = chat.page.url();
  const later = new ChatScreen(await context.newPage());
  await chat.page.close();
  first.say("1").finish();
  await expect.poll(() => app.provider.requests.length).toBe(3);
  await later.open(url);
  await expect(later.questions).toHaveText(["One", "Two", "Three"]);
  await expect(later.answer).toHaveText("You said: Three");
  await expect(queueOf(later)).toHaveCount(0);
});

test("a queued message waits while it is edited, and a withdrawn one can be taken back @main", async ({
  chat,
  app,
}) => {
  const first = await chat.ask(app.provider, "One");
  await enqueue(chat, "Tow");
  await enqueue(chat, "Never");
  await queueOf(chat).last().getByRole("button", { name: "Withdraw" }).click();
  await expect(queueOf(chat)).toHaveCount(1);
  await chat.composer.press("ArrowUp");
  await retype(chat.page.getByLabel("Edited text"), "Two");
  const queue = `/conversations/${chat.conversationId}/queue`;
  await expect.poll(async () => (await app.api.ok("GET", queue)).items).toMatchObject([{ paused: true }]);
  first.say("1").finish();
  await chat.finished();
  await chat.page.getByLabel("Edited text").press("Enter");
  await expect(chat.answer).toHaveText("You said: Two");
  await expect(chat.questions).toHaveText(["One", "Two"]);
  await chat.button("Keep the text").click();
  await expect(chat.composer).toHaveValue("Never");
});

test("Stop pauses the queue, and Send now goes on, even in the middle of a reply", async ({ chat, app }) => {
  await chat.ask(app.provider, "One");
  await chat.composer.fill("Two");
  await chat.button("Queue").click();
  await enqueue(chat, "Three");
  await chat.button("Stop").click();
  await expect(queueOf(chat).first()).toContainText("Paused");
  const second = app.provider.hold();
  await chat.button("Send now").first().click();
  (await second).say("Slowly");
  await expect(chat.answer).toHaveText("Slowly");
  await chat.button("Send now").click();
  await expect(chat.answer).toHaveText("You said: Three");
  const statuses = async () => (await app.api.messages(chat.conversationId)).map(({ status }) => status).join();
  await expect.poll(statuses).toBe("complete,stopped,complete,stopped,complete,complete");
});

/** Holds the page's server actions until the returned function is called. It then lets them pass, or fails them. */
async function holdActions(page) {
  const gate = Promise.withResolvers();
  await page.route("**", async (route) => {
    const passes = !route.request().headers()["next-action"] || (await gate.promise);
    await (passes ? route.continue() : route.abort());
  });
  return gate.resolve;
}

test("messages that are entered while the first is on its way follow it in order", async ({ chat }) => {
  const release = await holdActions(chat.page);
  await chat.page.keyboard.type("One\nTwo\nThree\n");
  await expect(chat.composer).toHaveValue("");
  release(true);
  await expect(chat.questions).toHaveText(["One", "Two", "Three"]);
});

test("if that first one does not arrive, all of them return to the composer", async ({ chat }) => {
  const release = await holdActions(chat.page);
  await chat.page.keyboard.type("One\nTwo\nThr");
  release(false);
  await expect(chat.composer).toHaveValue("One\n\nTwo\n\nThr");
});

test("Escape in a queued message's editor does not send the text that was being changed", async ({ chat, app }) => {
  const first = await chat.ask(app.provider, "One");
  await enqueue(chat, "Two");
  await chat.composer.press("ArrowUp");
  await chat.page.getByLabel("Edited text").pressSequentially(" more");
  await chat.page.keyboard.press("Escape");
  first.say("1").finish();
  await chat.finished();
  await expect(queueOf(chat)).toContainText("Paused");
  await chat.composer.press("ArrowUp");
  await chat.page.getByLabel("Edited text").press("Enter");
  await expect(chat.questions).toHaveText(["One", "Two more"]);
});
