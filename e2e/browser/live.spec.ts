import { expect } from "@playwright/test";
import { checkpointedText } from "@/testing/checks/checkpointed-text";
import { startRelay } from "@/testing/fakes/relay";
import { numbers } from "@/testing/fakes/scripted-provider";
import { ChatScreen, signIn, test } from "@/testing/harness/browser-test";

const upTo = (last) => numbers(1, last).join("").trim();
const paragraphs = (from, to) => numbers(from, to).map((number) => `Paragraph ${number}of the reply.\n\n`);

test("a reload at 20 of 60 shows each number once, from one request @main", async ({ chat, app }) => {
  const exchange = await (await chat.ask(app.provider, "Count")).drip(numbers(1, 20), 5);
  await Promise.all([chat.page.reload(), exchange.drip(numbers(21, 59), 30)]);
  await expect(chat.answer).toHaveText(upTo(59));
  exchange.say("60").finish();
  await chat.finished();
  await expect(chat.answer).toHaveText(upTo(60));
  expect(app.provider.requests).toHaveLength(1);
});

test("Stop after a reload closes the provider's connection and keeps the text", async ({ chat, app }) => {
  const exchange = (await chat.ask(app.provider, "Count")).say(...numbers(1, 20));
  await chat.page.reload();
  await expect(chat.answer).toHaveText(upTo(20));
  await chat.button("Stop").click();
  await expect.poll(() => exchange.closed).toBe(true);
  await chat.page.reload();
  await expect(chat.replies).toContainText(`${upTo(20)} Stopped.`);
});

test("a reply goes on when its tab is closed", async ({ chat, app, context }) => {
  const exchange = await chat.ask(app.provider, "Count");
  const url = chat.page.url();
  await chat.page.close();
  (await exchange.drip(numbers(1, 20), 20)).finish();
  await expect((await new ChatScreen(await context.newPage()).open(url)).answer).toHaveText(upTo(20));
});

test("a reply catches up after the network drops", async ({ context, app }) => {
  const network = await startRelay(app.parlor.url);
  const chat = await signIn(context, app.parlor, network.url);
  const exchange = (await chat.ask(app.provider, "Count")).say(...numbers(1, 20));
  await expect(chat.answer).toHaveText(upTo(20));
  network.setDown(true);
  exchange.say(...numbers(21, 40));
  await expect(chat.page.getByText("Reconnecting")).toBeVisible();
  network.setDown(false);
  await expect(chat.answer).toHaveText(upTo(40));
  network.stop();
});

test("after kill -9 the open page shows the reply as interrupted, with its text", async ({ chat, app }) => {
  (await chat.ask(app.provider, "Count")).say(...numbers(1, 20));
  await expect.poll(() => checkpointedText(app.parlor, chat.conversationId)).toBe(numbers(1, 20).join(""));
  await app.parlor.server.stop();
  await app.parlor.start();
  await expect(chat.replies.getByRole("alert")).toContainText("stopped before this reply was finished");
  await expect(chat.answer).toHaveText(upTo(20));
});

test("ten tabs each load, send and stream at once", async ({ chat, app, context }) => {
  const tabs = [];
  for (let number = 0; number < 10; number++) {
    const tab = number === 0 ? chat : await new ChatScreen(await context.newPage()).open(app.parlor.url);
    tabs.push([tab, await tab.ask(app.provider, `Tab ${number}`)]);
  }
  for (const [number, [tab, exchange]] of tabs.entries()) {
    exchange.say(`Reply to ${number}.`);
    await expect(tab.answer).toHaveText(`Reply to ${number}.`);
  }
  for (const [, exchange] of tabs) exchange.finish();
});

for (const shared of [true, false]) {
  test(`a second tab shows a turn live, ${shared ? "with" : "without"} a shared worker`, async ({
    chat,
    app,
    context,
  }) => {
    await chat.send("First");
    await chat.finished();
    await chat.page.waitForURL(/\/c\//);
    const second = new ChatScreen(await context.newPage());
    if (!shared) await second.page.addInitScript(() => delete window.SharedWorker);
    await second.open(chat.page.url());
    const exchange = (await chat.ask(app.provider, "Second")).say("Live now");
    await expect(second.answer).toHaveText("Live now");
    await second.button("Stop").click();
    await chat.finished();
    await expect.poll(() => exchange.closed).toBe(true);
  });
}

test("a turn from a stale second device keeps the first one's", async ({ chat, app, browser }) => {
  const url = `${app.parlor.url}/c/${await app.api.newConversation("Fruit")}`;
  const stale = await signIn(await browser.newContext(), app.parlor);
  await stale.page.route("**/api/page/threads/**", (route) => route.abort());
  await stale.open(url);
  await (await chat.open(url)).send("apple");
  await chat.finished();
  await expect(stale.questions).toHaveCount(0);
  await stale.send("pear");
  await expect(chat.questions).toHaveText(["apple", "pear"]);
  await stale.page.context().close();
});

test("the view follows a reply, holds when the reader scrolls up, and follows again from the bottom", async ({
  chat,
  app,
}) => {
  const gap = () =>
    chat.scroller.evaluate((view) => Math.round(view.scrollHeight - view.scrollTop - view.clientHeight));
  const top = () => chat.scroller.evaluate((view) => view.scrollTop);
  const exchange = await (await chat.ask(app.provider, "Go")).drip(paragraphs(1, 80), 5);
  await expect(chat.answer).toContainText("Paragraph 80 of the reply.");
  await expect.poll(gap).toBe(0);
  await chat.scroller.hover();
  await chat.page.mouse.wheel(0, -400);
  await expect.poll(gap).toBe(400);
  const held = await top();
  await exchange.drip(paragraphs(81, 120), 5);
  await expect(chat.answer).toContainText("Paragraph 120");
  expect(await top()).toBe(held);
  await chat.page.mouse.wheel(0, 50_000);
  await expect.poll(gap).toBe(0);
  // The page hears of a scroll in the frame after it.
  await chat.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  (await exchange.drip(paragraphs(121, 160), 5)).finish();
  await chat.finished();
  await expect.poll(gap).toBe(0);
});

test("a selection in the paragraph that is growing holds to the end, and so does the view", async ({ chat, app }) => {
  const exchange = (await chat.ask(app.provider, "Go")).say("Marvellous words are");
  await chat.answer.getByText("Marvellous").dblclick({ position: { x: 10, y: 10 } });
  (await exchange.drip([" **bold**", " here.\n\n", ...paragraphs(1, 150)], 3)).finish();
  await chat.finished();
  expect(await chat.scroller.evaluate((view) => [getSelection().toString().trim(), view.scrollTop])).toEqual([
    "Marvellous",
    0,
  ]);
});

test("a new chat that gets its address leaves the focus where the user has put it", async ({ chat, app }) => {
  const arrival = Promise.withResolvers();
  await chat.page.route(`${app.parlor.url}/`, (route) => arrival.promise.then(() => route.continue()));
  await chat.send("Marvellous");
  await chat.questions.getByText("Marvellous").dblclick();
  const watched = chat.page.waitForResponse("**/api/page/threads/**");
  arrival.resolve();
  await watched;
  await chat.finished();
  expect(await chat.page.evaluate(() => getSelection().toString().trim())).toBe("Marvellous");
  await expect(chat.composer).not.toBeFocused();
});

test("a long code block that grows keeps its lines and its selection to the end", async ({ chat, app }) => {
  const lines = Array.from({ length: 300 }, (_, n) => `let line${n} = "some words, to fill it";\n`);
  const exchange = await (await chat.ask(app.provider, "Go")).say("```js\n").drip(lines, 5);
  const code = chat.answer.locator("pre");
  await expect(code).toContainText("line299");
  const { height } = await code.boundingBox();
  const selected = await code.evaluate((block) => {
    const pieces = [...block.querySelectorAll(".code-piece")].map(({ firstChild }) => firstChild);
    getSelection().setBaseAndExtent(pieces.at(-1), 3, pieces[0], 4);
    return getSelection().toString();
  });
  expect(lines.join("")).toContain(selected);
  expect(selected.length).toBeGreaterThan(1500);
  exchange.say("```\nDone.").finish();
  await chat.finished();
  expect(await code.evaluate(() => getSelection().toString())).toBe(selected);
  expect((await code.boundingBox()).height).toBeCloseTo(height, 0);
});

test("in a chat of 600 messages, typing and Stop work while a reply streams, and the start can be reached", async ({
  chat,
  app,
}) => {
  const conversationId = await app.api.newConversation("Long");
  const messages = Array.from({ length: 599 }, (_, n) => ({
    role: n % 2 ? "assistant" : "user",
    content: `Message ${n}, with **some** words.`,
  }));
  await app.api.ok("POST", "/generate", { conversationId, messages });
  await chat.open(`${app.parlor.url}/c/${conversationId}`);
  await expect(chat.page.getByRole("article")).toHaveCount(50);
  for (let shown = 100; shown <= 600; shown += 50) {
    await chat.scroller.evaluate((view) => view.scrollTo(0, 0));
    await expect(chat.page.getByRole("article")).toHaveCount(shown);
    await expect(chat.page.getByRole("article").nth(50)).toBeInViewport();
  }
  const exchange = await chat.ask(app.provider, "More");
  void exchange.drip(paragraphs(1, 5000), 5);
  await chat.composer.pressSequentially("typed meanwhile");
  await chat.button("Stop").click();
  await chat.finished();
  await expect(chat.composer).toHaveValue("typed meanwhile");
  await expect(chat.page.getByRole("article")).toHaveCount(602);
});
