import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { test } from "@/testing/harness/browser-test";

test("a slash opens the templates; one is filled in, previewed and sent with its example", async ({ chat, app }) => {
  const { page } = chat;
  await page.keyboard.type("/answer fr");
  await expect(page.getByRole("option")).toHaveCount(1);
  await page.keyboard.press("Enter");
  await page.getByLabel("Text", { exact: true }).fill("It opens at {nine}.");
  await page.getByLabel("question").fill("When?");
  await expect(page.getByRole("region", { name: "Preview" })).toContainText("It opens at {nine}.");
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole("dialog").getByRole("button", { name: "Send" }).click();
  await chat.finished();
  expect(app.provider.requests[0].transcript).toEqual([
    expect.stringContaining("The museum"),
    expect.stringMatching(/^assistant: /),
    expect.stringMatching(/\{nine\}[^]*Question: When\?$/),
  ]);
});

test("a slash that was meant as text stays text", async ({ chat }) => {
  await chat.page.keyboard.type("/");
  await expect(chat.page.getByRole("option").first()).toBeVisible();
  await chat.page.keyboard.type("etc/hosts");
  await expect(chat.page.locator(".inline-list")).toBeHidden();
  await chat.page.keyboard.press("Enter");
  await expect(chat.answer).toHaveText("You said: /etc/hosts");
});

test("a persona is made, chosen for a chat, and seen in what was sent; its summary is marked and edited", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await page.getByRole("link", { name: "Library" }).click();
  await page.getByRole("link", { name: "Personas" }).click();
  await chat.button("New persona").click();
  await page.getByLabel("Name", { exact: true }).fill("Pirate");
  await page.getByLabel("Instructions", { exact: true }).fill("Talk like a pirate.");
  await page.getByLabel("Model", { exact: true }).selectOption("openai/beta");
  await page.getByText("How much of the chat it is sent", { exact: true }).click();
  await page.getByLabel("Most messages").fill("4");
  await chat.button("Save").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);

  await page.getByRole("link", { name: "New chat" }).first().click();
  await chat.add("Chat settings");
  await page.getByLabel("Persona", { exact: true }).selectOption({ label: "Pirate" });
  await page.getByText("Fine-tuning the replies", { exact: true }).click();
  await page.getByLabel("Temperature").fill("0");
  await chat.button("Save").click();
  await expect(chat.button("Model: beta")).toBeVisible();
  for (const text of ["One", "Two"]) {
    await chat.send(text);
    await expect(chat.answer).toHaveText(`You said: ${text}`);
    await chat.finished();
  }
  await chat.button("Summarized up to here").click();
  await page.getByLabel("It stands for the first 2 messages").fill("The parrot is green.");
  await chat.button("Save").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await chat.send("Three");
  await expect(chat.answer).toHaveText("You said: Three");
  await chat.finished();

  await chat.button("What was sent").last().click();
  const inspector = page.getByRole("dialog", { name: "What was sent" });
  await expect(inspector.locator("[data-sent] pre")).toHaveText(
    app.provider.requests[2].body.messages.map(({ content }) => content),
  );
  await expect(inspector.locator("[data-sent=system]")).toContainText(
    /Persona.*Talk like a pirate[^]*The parrot is green/,
  );
  await expect(inspector.getByRole("row", { name: "temperature 0 This chat" })).toBeVisible();
  await expect(inspector).toContainText("Older messages left out: 2");
  expect(await seriousFindings(page)).toEqual([]);
});

test("an edit that another has overtaken is kept, and an old version is restored", async ({ chat, app }) => {
  const { page } = chat;
  const { id } = await app.api.ok("POST", "/templates", { name: "Contested", text: "First" });
  await page.goto(`${app.parlor.url}/library`);
  await chat.button("Contested").click();
  await page.getByLabel("Text", { exact: true }).fill("Mine");
  await app.api.ok("PUT", `/templates/${id}`, { name: "Contested", text: "Theirs", version: 1 });
  await chat.button("Save").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("changed elsewhere");
  await chat.button("Save").click();
  await chat.button("Options for Contested").click();
  await page.getByRole("menuitem", { name: "Versions" }).click();
  await expect(page.locator(".shown-text")).toHaveText(["Mine", "Theirs", "First"]);
  await chat.button("Restore").last().click();
  await expect.poll(() => app.api.ok("GET", `/templates/${id}`)).toMatchObject({ version: 4, text: "First" });
});

test("a guard that is switched on in Settings refuses a message and leaves the draft", async ({ chat, app }) => {
  const { page } = chat;
  await page.goto(`${app.parlor.url}/settings?tab=installation`);
  await page.getByRole("checkbox", { name: /^Content filter/ }).check();
  await page.getByRole("textbox", { name: "Blocked terms" }).fill("zebra");
  await chat.button("Save").click();
  await expect(page.getByText("Saved.")).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await (await chat.open(app.parlor.url)).send("A zebra");
  await expect(page.getByText('blocked term "zebra"')).toBeVisible();
  await expect(chat.composer).toHaveValue("A zebra");
});

test("a temporary chat shows what was sent too", async ({ chat, app }) => {
  await (await chat.open(`${app.parlor.url}/temporary`)).send("Off the record");
  await chat.button("What was sent").click();
  await expect(chat.page.locator("[data-sent=user] pre")).toHaveText("Off the record");
});
