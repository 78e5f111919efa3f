import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { test } from "@/testing/harness/browser-test";

test("a plan of three steps, with a tool and a sub-plan, is made, run and read", async ({
  chat: { page },
  chat,
  app,
}) => {
  await app.api.ok("POST", "/plans", {
    name: "Polish",
    toolName: "polish",
    parameters: [{ name: "text" }],
    steps: [{ name: "shine", prompt: "Polish {text}" }],
  });
  await page.getByRole("link", { name: "Plans" }).click();
  await chat.button("New plan").click();
  await page.getByLabel("Name", { exact: true }).fill("Quote");
  await chat.button("Add an input").click();
  await page.getByLabel("Name of the input").fill("order");
  for (const [index, [name, prompt, tool]] of [
    ["total", "Add up {order}", "calculator"],
    ["letter", "Write {total}", "polish"],
    ["subject", "Title {later}"],
  ].entries()) {
    if (index > 0) await chat.button("Add a step").click();
    const step = page.getByRole("group", { name: `Step ${index + 1}` });
    await step.getByLabel("Name of the step").fill(name);
    await step.getByLabel("Prompt").fill(prompt);
    if (!tool) continue;
    await step.getByText("Persona, model, tools and more").click();
    await step.getByText("Tools", { exact: true }).click();
    await step.getByRole("checkbox", { name: new RegExp(`^${tool}`, "i") }).check();
  }
  await chat.button("Save").click();
  await expect(page.locator("form").getByRole("alert")).toContainText("reads {later}");
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByLabel("Prompt").last().fill("Title {letter}");
  await chat.button("Save").click();

  app.provider.next(calls(["calculator", { expression: "2*21" }]), says("42"), calls(["polish", { text: "42 euros" }]));
  const held = app.provider.hold();
  await chat.button("Run Quote").click();
  await page.getByRole("textbox", { name: "order" }).fill("two at 21");
  await page.getByRole("dialog").getByRole("button", { name: "Run" }).click();
  const timeline = page.getByRole("list", { name: "Timeline" });
  await expect(timeline.getByRole("button", { name: /^shine running/ })).toBeVisible();
  await expect(timeline.getByRole("button", { name: /^subject not begun/ })).toBeVisible();
  app.provider.next(says("Dear customer"), says("Your **quote**"));
  (await held).say("Forty-two euros").finish();
  await expect(page.getByRole("region", { name: "Result" }).locator("strong")).toHaveText("quote");
  await expect(timeline.getByRole("button", { name: /^Quote.*108 tokens/ })).toBeVisible();
  await expect(timeline.getByRole("button", { name: /^letter.*54 tokens/ })).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await timeline
    .getByRole("button", { name: /was sent/ })
    .first()
    .click();
  await expect(page.getByRole("dialog")).toContainText("Add up two at 21");
  await expect(page.getByRole("dialog").getByRole("combobox")).toHaveValue("0");
});

test("a goal is drafted into the form", async ({ chat: { page }, chat, app }) => {
  app.provider.next(
    says(
      '{"name": "Posts", "parameters": [{"name": "product"}], "steps": [{"name": "post", "prompt": "Praise {product}"}]}',
    ),
  );
  await page.goto(`${app.parlor.url}/plans`);
  await chat.button("New plan").click();
  await page.getByText("Describe a goal").click();
  await page.getByLabel("Goal").fill("Posts about a product");
  await chat.button("Draft the plan").click();
  await expect(page.getByLabel("Prompt")).toHaveValue("Praise {product}");
  await chat.button("Save").click();
  await expect(chat.button("Run Posts")).toBeVisible();
});

test("a plan that a chat calls asks for its approval in the chat", async ({ chat: { page }, chat, app }) => {
  await app.api.ok("POST", "/plans", {
    name: "Note",
    toolName: "note",
    steps: [{ name: "keep", prompt: "Keep it", tools: ["remember"] }],
  });
  await app.api.ok("PATCH", "/defaults", { tools: ["note"] });
  app.provider.next(calls(["note"]), calls(["remember", { fact: "Likes tea" }]), says("Kept"), says("All done"));
  await chat.send("Note this");
  await page.getByRole("group", { name: "Remember “Likes tea”?" }).getByRole("button", { name: "Approve" }).click();
  await expect(chat.answer).toHaveText("All done");
  await page.getByRole("group", { name: "note" }).getByRole("button").click();
  await page.getByRole("link", { name: "Open the record of Note" }).click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText("Kept");
});

test("a schedule is explained as it is typed, and its result arrives unread", async ({ chat: { page }, chat, app }) => {
  await page.goto(`${app.parlor.url}/plans?tab=schedules`);
  await chat.button("New schedule").click();
  await page.getByLabel("Name", { exact: true }).fill("Morning word");
  const meaning = page.getByRole("status", { name: "The next times" });
  await page.getByLabel("Repeat").selectOption("Custom (cron)");
  await page.getByLabel("Cron expression").fill("0 0 31 2 *");
  await expect(meaning).toContainText("can never fire");
  await page.getByLabel("Repeat").selectOption("Every week");
  await page.getByLabel("On", { exact: true }).selectOption("Friday");
  await page.getByLabel("At", { exact: true }).fill("17:45");
  await expect(meaning).toContainText(/only on Friday(Friday, [^:]*5:45\sPM){3}/);
  await page.getByRole("textbox", { name: "Prompt" }).fill("A word, please");
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Save").click();
  await expect(page.getByRole("group", { name: "Morning word" })).toContainText(/Every Friday at 5:45\sPM/);
  await chat.button("Options for Morning word").click();
  await page.getByRole("menuitem", { name: "Run now" }).click();
  await chat.sidebar.getByRole("link", { name: "Unread Morning word" }).click();
  await expect(chat.answer).toHaveText("You said: A word, please");
  await expect(chat.sidebar.getByRole("img", { name: "Unread" })).toHaveCount(0);
});

test("the focus follows a step that is added or moved, and leaving the page asks first", async ({
  chat: { page },
  chat,
  app,
}) => {
  await page.goto(`${app.parlor.url}/plans`);
  await chat.button("Options for Meeting follow-up").press("Enter");
  await page.getByRole("menuitem", { name: "Edit" }).press("Enter");
  await chat.button("Add a step").press("Enter");
  await expect(page.getByLabel("Name of the step").last()).toBeFocused();
  await chat.button("Move up").first().press("Enter");
  await expect(page.getByRole("group", { name: "Step 1" })).toBeFocused();
  const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss().then(() => dialog.message()));
  await chat.sidebar.getByRole("link", { name: "Library" }).click();
  expect(await asked).toBe("Leave without saving your changes?");
  await expect(page).toHaveURL(/plans\/edit/);
});

test("a failed plan is edited from its record, and Retry offers the newer version", async ({ chat, app }) => {
  const { page } = chat;
  const steps = [
    { name: "first", prompt: "One" },
    { name: "second", prompt: "Two after {first}" },
  ];
  const { id: planId } = await app.api.ok("POST", "/plans", { name: "Shaky", steps });
  app.provider.next(says("1"), (exchange) => exchange.answer(400, { error: { message: "No" } }));
  const { taskId } = await app.api.ok("POST", "/tasks", { type: "plan", input: { planId } });
  await page.goto(`${app.parlor.url}/plans/${taskId}`);
  await page.getByRole("link", { name: "Edit the plan" }).click();
  await page.getByLabel("Prompt").last().fill("Mended after {first}");
  await chat.button("Save").click();
  await expect(chat.button("Run Shaky")).toBeVisible();
  await page.goto(`${app.parlor.url}/plans/${taskId}`);
  await expect(chat.button("Retry with version 1, as it was")).toBeVisible();
  await chat.button("Retry with version 2").click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText("You said: Mended after 1");
  expect(app.provider.requests).toHaveLength(3);
});

test("the focus passes from a deleted row to the next", async ({ chat: { page }, chat, app }) => {
  for (const name of ["Row one", "Row two"])
    await app.api.ok("POST", "/plans", { name, steps: [{ name: "only", prompt: "Hi" }] });
  await page.goto(`${app.parlor.url}/plans`);
  page.once("dialog", (dialog) => dialog.accept());
  await chat.button("Options for Row one").press("Enter");
  await page.getByRole("menuitem", { name: "Delete" }).press("Enter");
  await expect(page.locator(".items > *", { hasText: "Row two" })).toBeFocused();
});
