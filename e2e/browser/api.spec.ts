import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { LocalService } from "@/testing/fakes/local-service";
import { ApiClient } from "@/testing/harness/api-client";
import { test } from "@/testing/harness/browser-test";

test("a key is made with scopes, shown once, and revoked", async ({ chat: { page }, chat, app }) => {
  await page.goto(`${app.parlor.url}/settings?tab=api`);
  await chat.button("New key").click();
  await page.getByLabel("Name", { exact: true }).fill("Help desk");
  await page.getByLabel("Full access").uncheck();
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Make the key").click();
  const key = await page.getByRole("dialog", { name: "Your new key" }).locator("code").innerText();
  const api = new ApiClient(app.parlor.url, key);
  expect([(await api.call("GET", "/tasks")).status, (await api.call("GET", "/conversations")).status]).toEqual([
    200, 403,
  ]);
  await page.reload();
  const row = page.getByRole("group", { name: "Help desk" });
  await expect(row).toContainText("In Parlor · Ask models, extract and submit tasks · Last used");
  expect(await page.content()).not.toContain(key);
  page.once("dialog", (dialog) => dialog.accept());
  await row.getByRole("button", { name: "Revoke" }).press("Enter");
  await expect(row).toContainText("Revoked");
  await expect(row).toBeFocused();
  expect((await api.call("GET", "/tasks")).status).toBe(401);
});

test("a webhook's failed delivery is shown, and sent again", async ({ chat: { page }, chat, app }) => {
  const service = await new LocalService().start();
  service.handle = (visit) => visit.send("", service.visits.length === 1 ? 503 : 200);
  await page.goto(`${app.parlor.url}/settings?tab=api`);
  await chat.button("New webhook").click();
  await page.getByLabel("Address").fill(service.url);
  await chat.button("Save").click();
  await expect(page.getByRole("dialog")).toContainText("whsec_");
  await chat.button("Done").click();
  await chat.button("Deliveries").click();
  await expect(page.getByRole("group", { name: "attempt 1" })).toContainText(/It answered 503.*Next attempt/);
  await chat.button("Send again").click();
  await expect(page.getByRole("group", { name: "attempt 2" })).toContainText("200");
  expect(await seriousFindings(page)).toEqual([]);
  service.stop();
});

test("tasks are listed live, read and cancelled", async ({ chat: { page }, chat, app }) => {
  await app.api.ended(await app.api.submit("generate", { prompt: "Short one" }));
  const held = app.provider.hold();
  await app.api.submit("generate", { prompt: "Long one", maxTokens: 10 });
  await page.goto(`${app.parlor.url}/settings?tab=tasks`);
  const exchange = (await held).say("x".repeat(20));
  await chat.button(/Long one.*Running 50%/).click();
  await chat.button("Cancel the task").click();
  await expect(page.getByRole("dialog")).toContainText("Cancelled");
  await expect.poll(() => exchange.closed).toBe(true);
  await chat.button("Close").click();
  await chat.button(/Short one/).click();
  await expect(page.getByRole("dialog")).toContainText("You said: Short one");
});

test("the reference comes from Parlor alone, and can try a call", async ({ chat: { page }, chat, app }) => {
  const origins = new Set();
  page.on("request", (request) => request.url().startsWith("http") && origins.add(new URL(request.url()).origin));
  await page.goto(`${app.parlor.url}/reference`);
  await page.getByText("Ask a model and wait for the whole reply").click();
  await expect(page.getByPlaceholder("Idempotency-Key")).toBeVisible();
  await chat.button("Try it out").click();
  await chat.button("Execute").click();
  await expect(page.locator(".live-responses-table")).toContainText("You said: Why is the sky blue?");
  expect([...origins]).toEqual([app.parlor.url]);
});
