import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { codeOf } from "@/testing/fakes/authenticator";
import { ChatScreen, test } from "@/testing/harness/browser-test";

test("two-step sign-in is turned on and asked for, and the other browser is then signed out", async ({
  browser,
  chat,
  app: { parlor },
}) => {
  const { page } = chat;
  const dialog = page.getByRole("dialog");
  await page.goto(`${parlor.url}/settings?tab=account`);
  await page.getByRole("textbox", { name: "E-mail" }).fill("owner@example.com");
  await page.getByRole("textbox", { name: "New password" }).fill("a long password");
  await chat.button("Set the password").click();
  await chat.button("Turn on").click();
  await dialog.getByLabel("Current password").fill("a long password");
  await chat.button("Next").click();
  const key = await dialog.locator("code").innerText();
  const uri = `otpauth://totp/?secret=${key.replaceAll(" ", "")}`;
  expect(await seriousFindings(page)).toEqual([]);
  await dialog.getByLabel("The code that the app shows").fill(codeOf(uri));
  await page.keyboard.press("Enter");
  await expect(dialog.getByRole("listitem")).toHaveCount(10);
  await chat.button("Done").click();
  await expect(page.getByText("It is on. 10 recovery codes are left.")).toBeVisible();

  const phone = new ChatScreen(await (await browser.newContext()).newPage());
  await phone.page.goto(parlor.url);
  await phone.page.getByLabel("E-mail").fill("owner@example.com");
  await phone.page.getByLabel("Password").fill("a long password");
  await phone.button("Sign in").click();
  const code = phone.page.getByLabel("Code from your authenticator app");
  await expect(code).toBeFocused();
  await code.fill(codeOf(uri, 9));
  await phone.button("Sign in").click();
  await expect(phone.page.getByText("The code is wrong.")).toBeVisible();
  await code.fill(codeOf(uri, 1));
  await phone.button("Sign in").click();
  await expect(phone.composer).toBeVisible();

  await page.reload();
  await expect(page.getByText(/^This browser · /)).toBeVisible();
  await chat.button(/^Sign out .* on Linux/).click();
  await expect(chat.button(/^Sign out .* on Linux/)).toHaveCount(0);
  await phone.page.reload();
  await expect(phone.button("Sign in")).toBeVisible();
});
