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
  await chat.button("Add a parameter").click();
  await page.getByLabel("Name of the parameter").fill("order");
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
    await step.getByRole("checkbox", { name: new RegExp(`^${tool}`) }).check();
  }
  await chat.button("Save").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("reads {later}");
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
  await page.getByRole("group", { name: "It asks to run remember" }).getByRole("button", { name: "Approve" }).click();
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
  await page.getByLabel("Cron expression").fill("0 0 31 2 *");
  await expect(meaning).toContainText("can never fire");
  await page.getByLabel("When").selectOption("Mondays at 9");
  await expect(meaning).toContainText(/At 09:00, only on Monday(Monday, [^:]*9:00\sAM){3}/);
  await page.getByRole("textbox", { name: "Prompt" }).fill("A word, please");
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Save").click();
  await chat.button("Options for Morning word").click();
  await page.getByRole("menuitem", { name: "Run now" }).click();
  await chat.sidebar.getByRole("link", { name: "Unread Morning word" }).click();
  await expect(chat.answer).toHaveText("You said: A word, please");
  await expect(chat.sidebar.getByRole("img", { name: "Unread" })).toHaveCount(0);
});

test("the focus follows a step that is added or moved, and returns to the menu's button", async ({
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
  page.once("dialog", (dialog) => dialog.accept());
  await page.keyboard.press("Escape");
  await expect(chat.button("Options for Meeting follow-up")).toBeFocused();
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
