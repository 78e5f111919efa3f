import { expect } from "@playwright/test";
import { says } from "@/testing/fakes/tool-scripts";
import { test } from "@/testing/harness/browser-test";

const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

test("a project gets instructions, a model and files, and a chat begun on its page takes them @main", async ({
  app,
  chat,
}) => {
  const { page } = chat;
  await chat.button("New project").click();
  await page.getByRole("textbox", { name: "New project" }).pressSequentially("Harbour\n");
  await expect(page.getByRole("heading", { name: "Harbour" })).toBeVisible();
  await chat.button("Edit").click();
  await page.getByRole("textbox", { name: "Instructions" }).pressSequentially("Speak of boats.");
  await page.getByLabel("Model", { exact: true }).selectOption("openai/beta");
  await chat.button("Save").click();
  await expect(page.getByRole("region", { name: "Instructions" })).toContainText("Speak of boats.");
  const files = page.getByRole("region", { name: "Files" });
  await files
    .locator("input")
    .setInputFiles([textFile("tides.txt", "High tide is at six."), textFile("empty.txt", " ")]);
  await expect(files.getByRole("alert")).toContainText("empty.txt");
  await expect(files.getByRole("listitem")).toHaveText([/tides.txt/]);

  await chat.sidebar.getByRole("button", { name: "New chat" }).click();
  await expect(chat.composer).toBeFocused();
  app.provider.next(says("At six [1]."));
  await chat.send("When is high tide?");
  await page.waitForURL(/\/c\//);
  await chat.finished();
  const { body, transcript } = app.provider.requests[0];
  expect([body.model, transcript.join()]).toEqual([
    "beta",
    expect.stringMatching(/Speak of boats[^]*High tide is at six/),
  ]);
  await chat.answer.getByRole("button", { name: "1" }).click();
  await expect(page.getByRole("dialog", { name: "tides.txt" })).toContainText("High tide is at six.");
  await page.keyboard.press("Escape");

  await page.getByRole("main").getByRole("link", { name: "Harbour" }).click();
  await expect(page.getByRole("main").getByRole("link", { name: "A scripted title" })).toBeVisible();
  await expect(chat.replies).toHaveCount(0);
  await chat.sidebar.getByRole("link", { name: "Chat outside this project" }).click();
  await page.waitForURL(`${app.parlor.url}/`);
  await chat.send("Elsewhere");
  await chat.finished();
  expect(app.provider.requests[1].transcript).toEqual(["user: Elsewhere"]);
});

test("moving a chat in and out says what changes", async ({ app, chat }) => {
  await app.api.ok("POST", "/folders", { name: "Harbour", settings: { system: "Speak of boats." } });
  await app.api.newConversation("Tides");
  async function moveTo(name) {
    await chat.sidebar.getByRole("link", { name: "Tides" }).hover();
    await chat.sidebar.getByRole("button", { name: /Tides/ }).click();
    await chat.page.getByRole("menuitem", { name: "Move to project" }).click();
    await expect(chat.page.getByRole("dialog")).toContainText("follow its instructions");
    await chat.button(name).click();
  }
  await moveTo("Harbour");
  await expect(chat.page.getByText("It now gets the instructions and files of “Harbour”")).toBeVisible();
  await moveTo("No project");
  await expect(chat.page.getByText("It no longer gets the instructions, files and chats of “Harbour”")).toBeVisible();
});

test("a plain folder opens at its old address, and a draft survives its deletion", async ({ app, chat }) => {
  const { id } = await app.api.ok("POST", "/folders", { name: "Recipes" });
  await chat.open(`${app.parlor.url}/history?folder=${id}`);
  await expect(chat.page.getByText("This folder only keeps chats together.")).toBeVisible();
  await chat.composer.fill("Bread");
  await app.api.ok("DELETE", `/folders/${id}`);
  await expect(chat.page.getByText("This project has been deleted.")).toBeVisible();
  await chat.button("Send").click();
  await expect(chat.page.locator(".chat-foot").getByRole("alert")).toContainText("no such folder");
  await expect(chat.composer).toHaveValue("Bread");
  await expect(chat.sidebar.getByRole("link", { name: "New chat", exact: true })).toHaveAttribute("href", "/");
});
