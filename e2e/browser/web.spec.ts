import { expect } from "@playwright/test";
import { FakeWeb, SEARCH_KEYS } from "@/testing/fakes/fake-web";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { test as base } from "@/testing/harness/browser-test";

const test = base.extend({
  async web({ browserName: _ }, use) {
    const web = await new FakeWeb().start();
    await use(web);
    web.stop();
  },
});

const searchSwitch = ({ page }) => page.getByRole("switch", { name: "Search" });
const activity = ({ replies }) => replies.last().getByRole("group", { name: "Web search" });

async function paste({ composer }, text) {
  await composer.fill(text);
  await composer.evaluate((field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

test("the Search switch leads an admin through set-up, with a test that says what is wrong", async ({ chat, web }) => {
  const dialog = chat.page.getByRole("dialog", { name: "Web search" });
  await expect(chat.chips.first()).toBeVisible();
  await searchSwitch(chat).click();
  await dialog.getByText("Tavily").click();
  await dialog.getByText("More options").click();
  await dialog.getByLabel("Address").fill(`${web.url}/tavily`);
  await dialog.getByLabel("API key").fill("tvly-wrong");
  await chat.button("Test").click();
  await expect(dialog.getByRole("alert")).toContainText("Tavily refused the key");
  await dialog.getByLabel("API key").fill(SEARCH_KEYS.tavily);
  await chat.button("Test").click();
  await expect(dialog.getByRole("status")).toContainText("It works: 2 results");
  await chat.button("Save").click();
  await expect(searchSwitch(chat)).toBeChecked();
});

test("a reply shows its search live, names a failed page, and ends with citations @main", async ({
  app,
  chat,
  web,
}) => {
  await app.api.ok("PUT", "/web-search", web.setting("brave"));
  await chat.open(app.parlor.url);
  await chat.send("Hello");
  await chat.finished();
  expect(offeredIn(app.provider.requests[0])).not.toContain("web_search");

  const { "/tides": tides } = web.pages;
  const held = Promise.withResolvers();
  web.pages["/tides"] = held.resolve;
  web.pages["/closed"] = (visit) => visit.send("No", 403);
  app.provider.next(calls(["web_search", { query: "Skarvik tide" }]), says("At 6:42 [1], and then the ferry [2]."));
  await searchSwitch(chat).click();
  await chat.send("When is high tide at Skarvik?");
  await expect(activity(chat)).toContainText("Reading 3 pages…");
  await expect(activity(chat).getByRole("listitem").filter({ hasText: "Result closed" })).toContainText("HTTP 403");
  tides(await held.promise);
  await chat.finished();

  await chat.page.reload();
  await expect(searchSwitch(chat)).toBeChecked();
  await expect(activity(chat)).toHaveText("Searched the web for “Skarvik tide”2 pages read");
  await expect(chat.answer.getByRole("link", { name: "2" })).toHaveAttribute("href", `${web.url}/ferry`);
  await expect(chat.replies.last()).toContainText("could not be read");
  await chat.replies.last().locator("summary").click();
  await expect(chat.replies.last().locator(".web-sources a")).toHaveText([
    "Result tides",
    "Result ferry",
    "Result closed",
  ]);
});

test("citations of a file and of a page each lead to their own source", async ({ app, chat, web }) => {
  await app.api.ok("PUT", "/web-search", web.setting("searxng"));
  const id = await app.api.addCollection(["notes.txt", "High tide at Skarvik floods the quay."]);
  await chat.open(`${app.parlor.url}/?knowledge=${id}`);
  await expect(chat.chips.first()).toHaveText("notes.txt");
  await searchSwitch(chat).click();
  app.provider.next(calls(["web_search", { query: "Skarvik tide" }]), says("It floods [1] at 6:42 [2]."));
  await chat.send("When is high tide at Skarvik?");
  await expect(chat.answer.getByRole("link", { name: "2" })).toHaveAttribute("href", `${web.url}/tides`);
  await chat.finished();
  await chat.answer.getByRole("button", { name: "1" }).click();
  await expect(chat.page.getByRole("dialog", { name: "notes.txt" })).toContainText("floods the quay");

  await chat.page.keyboard.press("Escape");
  await chat.page.evaluate(() => {
    navigator.clipboard.write = async ([item]) =>
      void (window.copied = await (await item.getType("text/plain")).text());
  });
  await chat.replies.last().getByRole("button", { name: "Copy" }).click();
  await expect.poll(() => chat.page.evaluate(() => window.copied)).toContain(`[2] Result tides: ${web.url}/tides`);

  const [{ id: conversationId }] = (await app.api.ok("GET", "/conversations")).items;
  await chat.page.goto((await app.api.ok("POST", `/conversations/${conversationId}/shares`)).url);
  await expect(chat.page.locator(".markdown")).toHaveText("It floods at 6:42 2.");
  await expect(chat.page.getByRole("link", { name: "2", exact: true })).toHaveCSS("min-width", "20px");
});

test("a search that hangs can be stopped, and one that fails is named", async ({ app, chat, web }) => {
  await app.api.ok("PUT", "/web-search", web.setting("brave"));
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/alpha"], tools: false });
  await chat.open(app.parlor.url);
  web.onSearch = () => undefined;
  await searchSwitch(chat).click();
  await chat.send("Tides");
  await expect(activity(chat)).toContainText("Searching the web for “Tides”…");
  await chat.button("Stop").click();
  await chat.finished();
  await expect(activity(chat)).toContainText("Did not finish searching");
  web.onSearch = (visit) => visit.send("", 429);
  await chat.button("Retry").click();
  await expect(chat.replies.last()).toContainText("The web was not searched. Brave is limiting searches");
});

test("a pasted address is fetched only when asked, and goes with the message", async ({ app, chat, web }) => {
  await paste(chat, `${web.url}/tides`);
  const offer = chat.button(/^Attach this page/);
  await expect(offer).toBeVisible();
  expect(web.visits).toEqual([]);
  await offer.click();
  await expect(chat.button(/^Tide tables.md/)).toBeVisible();

  await chat.add("Attach a web page");
  await chat.page.getByLabel("Address").fill(`${web.url}/gone`);
  await chat.button("Attach").click();
  await expect(chat.page.getByRole("alert").filter({ hasText: "has no such page" })).toBeVisible();
  web.pages["/slow"] = () => undefined;
  await paste(chat, `${web.url}/slow`);
  await offer.click();
  await expect(chat.button("Send")).toBeDisabled();
  await chat.button(/^Cancel/).click();

  await chat.send("When is high tide?");
  await chat.finished();
  expect(app.provider.requests[0].body.messages.at(-1).content).toContain("6:42");
});

test("a temporary chat searches too", async ({ app, chat, web }) => {
  await app.api.ok("PUT", "/web-search", web.setting("tavily"));
  await chat.open(`${app.parlor.url}/temporary`);
  await searchSwitch(chat).click();
  app.provider.next(calls(["web_search", { query: "Skarvik tide" }]), says("At 6:42 [1]."));
  await chat.send("When is high tide at Skarvik?");
  await expect(chat.answer.getByRole("link", { name: "1" })).toHaveAttribute("href", `${web.url}/tides`);
  await expect(activity(chat)).toContainText("2 pages read");
  await chat.finished();

  app.provider.next(says("At 9:15 [2]."));
  await chat.send("And the ferry?");
  await expect(chat.replies.last().getByRole("link", { name: "2" })).toHaveAttribute("href", `${web.url}/ferry`);
  const [, first, second] = app.provider.requests.filter(({ body }) => body.messages);
  expect(resultsIn(second)).toEqual(resultsIn(first));
});
