import { expect } from "@playwright/test";
import iconv from "iconv-lite";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { says } from "@/testing/fakes/tool-scripts";
import { pdfOf, readDocument, scannedPage } from "@/testing/fixtures/documents";
import { test } from "@/testing/harness/browser-test";

const pick = (page, name, buffer = readDocument(name)) =>
  page.locator("input[type=file]").setInputFiles({ name, mimeType: "application/octet-stream", buffer });

test("what was left out of a file is said before it is sent, and an unsure encoding can be chosen", async ({
  chat,
}) => {
  const { page } = chat;
  await pick(page, "talk.pptx");
  await expect(page.getByText("These slides are hidden, and were left out: 2.")).toBeVisible();
  await pick(page, "names.txt", iconv.encode("Śląsk", "iso-8859-2"));
  await expect(page.getByText("Some letters may be wrong")).toBeVisible();
  await chat.button("Check the text").click();
  await page.getByRole("combobox", { name: "Read as" }).selectOption("iso-8859-2");
  await expect(page.getByRole("region", { name: "What was read" })).toHaveText("Śląsk");
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Close").click();
  await expect(page.getByText("Some letters may be wrong")).toBeHidden();
  await page.getByRole("button", { name: /^talk\.pptx/ }).click();
  await expect(page.getByRole("dialog")).toContainText(/Presentation · .* · 3 slides/);
});

test("a scan's recognition shows its progress, can be stopped, and goes on", async ({ chat, app }) => {
  const { page } = chat;
  const pages = await Promise.all(Array.from({ length: 18 }, (_, index) => scannedPage(`Berth ${index + 1} is free`)));
  await pick(page, "berths.pdf", pdfOf(pages));
  await expect(page.getByRole("progressbar", { name: "Text recognition" })).toBeVisible();
  await chat.button("Stop").click();
  await chat.button("Recognize their text").click();
  app.provider.next(says("Berth 18."));
  await chat.send("Which is the last?");
  await expect(chat.answer).toHaveText("Berth 18.", { timeout: 60_000 });
  expect(app.provider.requests[0].body.messages.at(-1).content).toContain("Berth 18 is free");
});

test("a PDF's pages go as they are only if the user asks for that", async ({ chat, app }) => {
  const { page } = chat;
  const baseUrl = `${app.provider.url}/v1`;
  await app.api.ok("DELETE", "/providers/openai");
  await app.api.ok("PUT", "/providers/anthropic", { preset: "anthropic", baseUrl, apiKey: "key" });
  await page.reload();
  await pick(page, "handbook.pdf");
  const offer = page.getByRole("checkbox", { name: /^Send the pages of handbook\.pdf/ });
  await expect(offer).not.toBeChecked();
  await Promise.all([page.waitForResponse((response) => response.request().method() === "PATCH"), offer.check()]);
  app.provider.next((exchange) => exchange.answer(400, { error: { message: "Enough" } }));
  await chat.send("Read it");
  await expect.poll(() => app.provider.requests[0]?.body.messages[0].content[0].type).toBe("document");
});
