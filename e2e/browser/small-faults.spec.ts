import { expect } from "@playwright/test";
import { ChatScreen, test } from "@/testing/harness/browser-test";
import { addMember } from "@/testing/harness/people";

/** Does something that makes the browser ask, answers that, and returns the question. */
async function answering(page, accepts, act) {
  const asked = page.waitForEvent("dialog").then(async (dialog) => {
    await (accepts ? dialog.accept() : dialog.dismiss());
    return dialog.message() || dialog.type();
  });
  await act();
  return asked;
}

test("a double click makes one share link, and restores a version once @main", async ({ chat, app }) => {
  const { page } = chat;
  await chat.send("Hello");
  await chat.finished();
  await chat.button("Share").click();
  await chat.button("Create a link").dblclick({ delay: 60 });
  await expect(page.getByLabel("Link", { exact: true })).toHaveCount(1);

  const { id } = await app.api.ok("POST", "/templates", { name: "Twice", text: "First" });
  await app.api.ok("PUT", `/templates/${id}`, { name: "Twice", text: "Second", version: 1 });
  await page.goto(`${app.parlor.url}/library`);
  await chat.button("Options for Twice").click();
  await page.getByRole("menuitem", { name: "Versions" }).click();
  await chat.button("Restore").dblclick();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect(await app.api.ok("GET", `/templates/${id}`)).toMatchObject({ version: 3, text: "First" });
  expect((await app.api.ok("GET", "/shares")).items).toHaveLength(1);
});

test("Escape, pressed again and again, and a reload both ask before typed text is dropped", async ({ chat, app }) => {
  const { page } = chat;
  await page.goto(`${app.parlor.url}/library?tab=knowledge`);
  await expect(page.getByText("There are none yet.")).toBeVisible();
  await chat.button("New collection").click();
  await page.keyboard.type("Half a na");
  for (let times = 0; times < 3; times++)
    expect(await answering(page, false, () => page.keyboard.press("Escape"))).toContain("without saving");
  expect(await answering(page, false, () => page.evaluate(() => void setTimeout(() => location.reload())))).toBe(
    "beforeunload",
  );
  await expect(page.getByLabel("Name", { exact: true })).toHaveValue("Half a na");
  await answering(page, true, () => page.keyboard.press("Escape"));
  await expect(page.getByRole("dialog")).toHaveCount(0);
});

test("a key stays when the kind of provider is changed", async ({ chat: { page }, app }) => {
  await page.goto(`${app.parlor.url}/settings?add`);
  await expect(page).toHaveURL(/tab=providers$/);
  await page.getByLabel("API key").fill("sk-typed");
  await page.getByLabel("Provider", { exact: true }).selectOption("anthropic");
  await expect(page.getByLabel("API key")).toHaveValue("sk-typed");
  await expect(page.getByLabel("Name", { exact: true })).toHaveValue("anthropic");
});

test("an error shows in front of its dialog, and a collection that is shared offers no changes", async ({
  chat,
  app,
  browser,
}) => {
  const { page } = chat;
  const file = await app.api.addFile("rules.txt", "Some rules.");
  const { id } = await app.api.indexed(
    (await app.api.ok("POST", "/collections", { name: "Handbook", fileIds: [file.id] })).id,
  );
  await addMember(app.parlor, "member@example.com");
  await app.api.ok("PUT", `/collections/${id}/shared`, { shared: true });
  const member = new ChatScreen(await (await browser.newContext()).newPage());
  await member.open(await app.parlor.run(["login", "--user", "member@example.com"]).output());
  for (const screen of [member, chat]) {
    await screen.page.goto(`${app.parlor.url}/library?tab=knowledge`);
    await screen.button(/^Handbook/).click();
    await expect(screen.button(/^rules.txt/)).toBeVisible();
  }
  await expect(member.page.getByRole("dialog")).toContainText("only its owner can change it");
  await expect(member.page.getByRole("dialog").getByRole("button")).toHaveText([/rules.txt/, ""]);

  await page.route("**/files/*", (route) => route.abort());
  await answering(page, true, () => chat.button("Remove rules.txt").click());
  await page.locator(".toast", { hasText: "cannot be reached" }).getByRole("button", { name: "Close" }).click();
  await expect(page.getByRole("dialog")).toBeVisible();
});

test("deleting or renaming names what would break, and declining changes nothing", async ({ chat, app }) => {
  const { page } = chat;
  const { api, parlor } = app;
  await api.ok("POST", "/templates", { name: "Tone", text: "Be kind." });
  await api.ok("POST", "/templates", { name: "Letter", text: "{> tone} Write." });
  const plan = await api.ok("POST", "/plans", { name: "Digest", steps: [{ name: "only", prompt: "Hi" }] });
  const task = { type: "plan", input: { planId: plan.id } };
  await api.ok("POST", "/schedules", { name: "Mondays", cron: "@yearly", timeZone: "UTC", task });

  await page.goto(`${parlor.url}/plans`);
  await chat.button("Options for Digest").click();
  const remove = () => page.getByRole("menuitem", { name: "Delete" }).click();
  expect(await answering(page, false, remove)).toContain("• The schedule “Mondays”");

  await page.goto(`${parlor.url}/library`);
  await chat.button("Tone").click();
  await page.getByLabel("Name", { exact: true }).fill("Manner");
  expect(await answering(page, false, () => chat.button("Save").click())).toContain("• The template “Letter”");
  await expect(page.getByRole("dialog")).toContainText("Nothing was changed.");
  expect((await api.call("GET", "/templates/Tone")).status).toBe(200);
  expect((await api.call("GET", `/plans/${plan.id}`)).status).toBe(200);
});

test("an HTTP tool's address is changed without JSON", async ({ chat, app }) => {
  const { page } = chat;
  const parameters = { type: "object", properties: { id: { type: "string" } }, required: ["id"] };
  await app.api.ok("POST", "/http-tools", {
    name: "find",
    description: "Finds.",
    url: "https://example.com/{id}",
    parameters,
  });
  await page.goto(`${app.parlor.url}/settings?tab=tools`);
  await page.getByRole("group", { name: "GET find" }).getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("Address", { exact: true }).fill("https://example.com/{shop}/orders/{number}");
  await chat.button("Save").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect((await app.api.ok("GET", "/http-tools")).items[0].parameters).toEqual({
    type: "object",
    properties: { shop: { type: "string" }, number: { type: "string" } },
    required: ["shop", "number"],
  });
});

test("Back and a command ask before they drop typed text, and merely opening the commands does not", async ({
  chat,
}) => {
  const { page } = chat;
  await chat.sidebar.getByRole("link", { name: "Plans" }).click();
  await page.getByText("New plan").click();
  const name = page.getByLabel("Name", { exact: true }).first();
  await name.fill("Half a plan");
  const goBack = () => page.evaluate(() => void setTimeout(() => history.back()));
  expect(await answering(page, false, goBack)).toContain("without saving");
  await page.keyboard.press("ControlOrMeta+k");
  await answering(page, false, () => page.getByRole("option", { name: "All chats" }).click());
  await expect(name).toHaveValue("Half a plan");
  await answering(page, true, goBack);
  await expect(page).toHaveURL(/\/plans$/);
});

test("Back from a hit in All chats finds the search as it was", async ({ chat, app }) => {
  const { page } = chat;
  await app.api.ok("POST", "/conversations", { title: "Owls" });
  await page.goto(`${app.parlor.url}/history`);
  await expect(page.getByRole("checkbox", { name: "Owls" })).toBeVisible();
  await page.getByRole("searchbox").fill("owl");
  await page.getByRole("main").locator("mark").click();
  await page.waitForURL(/\/c\//);
  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("owl");
});
