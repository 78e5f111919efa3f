import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { LocalService } from "@/testing/fakes/local-service";
import { serveShouter } from "@/testing/fakes/mcp-servers";
import { calls, offeredIn, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { test } from "@/testing/harness/browser-test";

const group = (scope, name) => scope.getByRole("group", { name, exact: true });

const openTools = (page, { url }) => page.goto(`${url}/settings?tab=tools`);

test("a reminder in ten minutes takes two steps and an approval, which survives a reload @main", async ({
  chat,
  app,
}) => {
  const values = { text: "take the bread out", inMinutes: 10 };
  app.provider.next(calls(["date_time"]), calls(["set_reminder", values]), says("I will remind you."));
  await chat.send("Set a reminder in ten minutes");
  const card = group(chat.page, "Reminders");
  await expect(card).toContainText("Remind you to take the bread out in 10 minutes?");
  await expect(chat.button("Send")).toBeVisible();
  await chat.page.reload();
  await expect(card.locator("pre")).toBeHidden();
  await card.getByText("Technical details").click();
  await expect(card.locator("pre")).toHaveText(JSON.stringify(values, null, 2));
  expect(await seriousFindings(chat.page)).toEqual([]);
  expect((await app.api.ok("GET", "/reminders")).items).toEqual([]);

  const beforeApproval = Date.now();
  await chat.button("Approve").click();
  await expect(chat.answer).toHaveText("I will remind you.");
  await card.getByRole("button", { name: "Set a reminder to take the bread out in 10 minutes" }).click();
  await expect(group(card, "Result")).toContainText("dueAt");
  const { items } = await app.api.ok("GET", "/reminders");
  expect(items).toMatchObject([{ text: values.text, firedAt: null }]);
  const countedFrom = Date.parse(items[0].dueAt) - 10 * 60_000;
  expect(countedFrom).toBeGreaterThanOrEqual(beforeApproval);
  expect(countedFrom).toBeLessThanOrEqual(Date.now());
  await chat.page.goto(`${app.parlor.url}/settings?tab=reminders`);
  await group(chat.page, values.text).getByRole("button", { name: "Delete" }).click();
  await expect(chat.page.getByText("None is set.")).toBeVisible();
});

test("a reminder that fires shows in the page and as one notification, until it is dismissed", async ({
  chat,
  app,
}) => {
  const notified = [];
  await chat.page.exposeFunction("noted", (body) => notified.push(body));
  await chat.page.addInitScript(
    `window.Notification = class { static permission = "granted"; constructor(_, { body }) { noted(body); } }`,
  );
  await chat.page.reload();
  await app.api.ok("POST", "/tools/set_reminder/run", { arguments: { text: "<b>Tea</b>", inMinutes: 0.02 } });
  const banner = chat.page.getByRole("complementary", { name: "Reminder" });
  await expect(banner).toContainText("<b>Tea</b>");
  await expect.poll(() => notified).toHaveLength(1);
  await chat.page.reload();
  await banner.getByRole("button", { name: "Dismiss" }).click();
  await expect(banner).toBeHidden();
  expect(notified).toEqual(["<b>Tea</b>"]);
});

test("typing on instead of approving leaves the tool not run", async ({ chat, app }) => {
  app.provider.next(calls(["set_reminder", { text: "a\u202eb", inMinutes: 5 }]));
  await chat.send("Remind me");
  await expect(group(chat.page, "Reminders").getByRole("alert")).toContainText("a\\u202eb");
  await chat.send("never mind");
  await expect(chat.answer).toHaveText("You said: never mind");
  await expect(group(chat.page, "Reminders")).toContainText("Not run");
  expect((await app.api.ok("GET", "/reminders")).items).toEqual([]);
});

test("an HTTP tool is made in Settings, run by hand, chosen for a chat and seen running", async ({ chat, app }) => {
  const { page } = chat;
  const service = await new LocalService().start();
  await openTools(page, app.parlor);
  await chat.button("Add a tool").click();
  await page.getByLabel("Name").fill("find parcel");
  await page.getByLabel("Description").fill("Finds a parcel.");
  await page.getByLabel("Address", { exact: true }).fill(`${service.url}/parcels/{code}`);
  await page.getByLabel("Secret headers").fill("X-Key: abcdefgh");
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await group(page, "Find parcel").getByRole("button", { name: "Try it" }).click();
  await page.getByRole("textbox", { name: "Code" }).fill("A 1");
  await chat.button("Run").click();
  await expect(group(page, "Result")).toContainText('"ok": true');
  expect([service.visits[0].target, service.visits[0].headers["x-key"]]).toEqual(["/parcels/A%201", "abcdefgh"]);
  await page.keyboard.press("Escape");
  expect(await seriousFindings(page)).toEqual([]);

  await chat.open(app.parlor.url);
  await chat.add("Chat settings");
  await page.getByRole("dialog").getByText("Tools", { exact: true }).click();
  await page.getByLabel("Find parcel").check();
  await page.getByLabel("Reminders").uncheck();
  await chat.button("Save").click();
  service.hold();
  app.provider.next((exchange) => calls(["find_parcel", { code: "B" }])(exchange.say("Looking.")), says("In Oslo."));
  await chat.send("Where is B?");
  await expect(group(page, "Find parcel")).toContainText("Running…");
  await expect.poll(() => service.visits.length).toBe(2);
  service.visits[1].send({ city: "Oslo" });
  await expect(chat.replies.locator("> .markdown, > .tool-card")).toHaveText([
    "Looking.",
    "Used Find parcel",
    "In Oslo.",
  ]);
  expect([offeredIn(app.provider.requests[0]), resultsIn(app.provider.requests[1])]).toEqual([
    [
      "date_time",
      "calculator",
      "remember",
      "run_javascript",
      "write_document",
      "edit_document",
      "read_document",
      "find_parcel",
    ],
    ['{"city":"Oslo"}'],
  ]);
  service.stop();
});

test("an MCP server is added, tested and switched off in Settings", async ({ chat, app }) => {
  const { page } = chat;
  const { host, stop } = await serveShouter();
  await openTools(page, app.parlor);
  await chat.button("Add a server").click();
  await page.getByLabel("Name").fill("loud");
  await page.getByLabel("Address", { exact: true }).fill(`http://${host}/mcp`);
  await page.getByRole("dialog").getByRole("button", { name: "Connect" }).click();
  const server = group(page, "loud");
  await expect(server).toContainText(/Ready.*1 tool/);
  await expect(group(page, "Shout (Loud)").getByLabel("Permission")).toHaveValue("ask");
  stop();
  await server.getByRole("button", { name: "Test" }).click();
  await expect(server.getByRole("alert")).toBeVisible();
  await server.getByRole("button", { name: "Switch off" }).click();
  await expect(server).toContainText("Disabled");
  await expect(group(page, "Shout (Loud)")).toBeHidden();
});

test("a temporary chat has the default tools, shows their cards, and sends their results again", async ({
  chat,
  app,
}) => {
  await chat.open(`${app.parlor.url}/temporary`);
  app.provider.next(calls(["calculator", { expression: "6*7" }]), says("It is 42."), says("Yes."));
  await chat.send("Six sevens?");
  await expect(chat.answer).toHaveText("It is 42.");
  await expect(group(chat.page, "Calculator")).toBeVisible();
  await chat.finished();
  await chat.send("Sure?");
  await expect(chat.answer).toHaveText("Yes.");
  expect(app.provider.requests[2].body.messages.map(({ role }) => role)).toEqual([
    "user",
    "assistant",
    "tool",
    "assistant",
    "user",
  ]);
});

test("a chat starts with a few tools, unless its model is small", async ({ chat, app }) => {
  const { provider, api } = app;
  const sized = (id, parameters) => ({ id, meta: { n_params: parameters } });
  provider.modelList = JSON.stringify({ data: [sized("small", 2e9), sized("large", 8e9)] });
  // With a key of its own, it does not share the list that Parlor has just read from this address.
  await api.ok("PUT", "/providers/llamacpp", { preset: "llamacpp", baseUrl: `${provider.url}/v1`, apiKey: "own" });
  for (const name of ["small", "large"]) {
    await api.ok("PATCH", "/preferences", { model: `llamacpp/${name}` });
    await chat.open(app.parlor.url);
    await expect(chat.button(`Model: ${name}`)).toBeVisible();
    await chat.send("Hello");
    await expect(chat.answer).toHaveText("You said: Hello");
  }
  expect(provider.requests.map(({ body }) => Boolean(body.tools))).toEqual([false, true]);
});

test("an approval of any other tool lists its inputs in words", async ({ chat, app }) => {
  const parameters = { type: "object", properties: { order_id: {}, notifyBuyer: {}, items: {} } };
  const tool = {
    name: "cancel_order",
    description: "Cancels.",
    method: "POST",
    url: "https://example.com",
    parameters,
  };
  await app.api.ok("POST", "/http-tools", tool);
  await app.api.ok("PATCH", "/defaults", { tools: ["cancel_order"] });
  app.provider.next(calls(["cancel_order", { order_id: "A-7", notifyBuyer: true, items: ["kettle"] }]));
  await chat.send("Cancel it");
  const card = group(chat.page, "Cancel order");
  await expect(card.getByRole("alert")).toHaveText("Use Cancel order?");
  await expect(card.locator("dl > div")).toHaveText(["Order idA-7", "Notify buyerYes", "Itemskettle"]);
});

test("a new chat remembers at once, says so, and undoes it @main", async ({ chat, app }) => {
  const facts = async () => (await app.api.ok("GET", "/facts")).items.map(({ text }) => text);
  app.provider.next(calls(["remember", { fact: "Is vegetarian" }]), says("Noted."));
  await chat.send("Remember that I am vegetarian");
  const card = group(chat.page, "Memory");
  await expect(card).toHaveText("Remembered “Is vegetarian”Saved · Undo");
  expect(await facts()).toEqual(["Is vegetarian"]);
  await card.getByRole("button", { name: "Undo" }).click();
  await expect(card).toContainText("No longer saved");
  expect(await facts()).toEqual([]);
});

test("remembering asks after a tool's result, and for a user who has chosen to be asked", async ({ chat, app }) => {
  app.provider.next(calls(["date_time"]), calls(["remember", { fact: "Planted" }]));
  await chat.send("What time is it?");
  await expect(chat.page.getByText("Remember “Planted”?")).toBeVisible();

  await openTools(chat.page, app.parlor);
  const permission = group(chat.page, "Memory").getByLabel("Permission");
  await expect(permission.locator(":checked")).toHaveText("Allow, with Undo");
  await Promise.all([chat.page.waitForResponse("**/permission"), permission.selectOption("Ask first")]);
  app.provider.next(calls(["remember", { fact: "Asked" }]));
  await (await chat.open(app.parlor.url)).send("Remember this");
  await expect(chat.page.getByText("Remember “Asked”?")).toBeVisible();
  expect((await app.api.ok("GET", "/facts")).items).toEqual([]);
});
