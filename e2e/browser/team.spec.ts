import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { ChatScreen, test } from "@/testing/harness/browser-test";

test("one person becomes a team: a password, an invitation, sharing, a workspace, usage and the audit log", async ({
  browser,
  context,
  chat: owner,
  app: { parlor },
}) => {
  const { page } = owner;
  await expect(owner.sidebar.getByRole("link", { name: "Team" }).or(owner.sidebar.getByRole("combobox"))).toHaveCount(
    0,
  );
  await page.goto(`${parlor.url}/settings?tab=account`);
  await expect(page.getByText(/A chat goes to the provider/)).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole("link", { name: "Invite others" }).click();
  await expect(page.getByText("Before you invite others")).toBeVisible();
  await page.getByRole("textbox", { name: "E-mail" }).fill("owner@example.com");
  await page.getByRole("textbox", { name: "New password" }).fill("a long password");
  await owner.button("Set the password").click();
  await owner.button("Invite somebody").click();
  await owner.button("Make the link").click();
  const link = await page.getByRole("dialog").locator("code").innerText();

  const member = new ChatScreen(await (await browser.newContext()).newPage());
  await member.page.goto(link);
  await member.page.getByLabel("E-mail").fill("member@example.com");
  await member.page.getByLabel("Password").fill("another long one");
  await member.button("Make an account").click();
  await member.send("Hello");
  await expect(member.answer).toHaveText("You said: Hello");

  await page.goto(`${parlor.url}/library?tab=personas`);
  await owner.button("Share Support with the workspace").click();
  await expect(page.getByText("Shared", { exact: true })).toBeVisible();
  await member.page.goto(`${parlor.url}/library?tab=personas`);
  await expect(member.page.getByText("Shared with you")).toBeVisible();

  await page.goto(`${parlor.url}/settings?tab=usage`);
  await expect(page.getByRole("table")).toBeVisible();
  await page.getByLabel("By", { exact: true }).selectOption("User");
  await expect(page.getByRole("row", { name: /member@example.com/ })).toContainText("unknown");
  expect(await seriousFindings(page)).toEqual([]);
  await page.goto(`${parlor.url}/team?tab=audit`);
  await expect(page.getByText("member@example.com joined.")).toBeVisible();
  await page.getByRole("link", { name: "Workspaces" }).click();
  await owner.button("New workspace").click();
  await page.getByLabel("Name").fill("Lab");
  await owner.button("Save").click();
  await expect(owner.sidebar.getByLabel("Workspace")).toBeVisible();
  const otherTab = new ChatScreen(await context.newPage());
  await otherTab.page.goto(parlor.url);
  await otherTab.composer.fill("Not for the lab");
  await expect(otherTab.sidebar.getByLabel("Workspace")).toBeVisible();
  await owner.sidebar.getByLabel("Workspace").selectOption("Lab");
  for (const { sidebar, composer } of [owner, otherTab]) {
    await expect(composer).toHaveValue("");
    await expect(sidebar.getByLabel("Workspace").locator(":checked")).toHaveText("Lab");
  }
  await otherTab.page.close();

  await member.page.goto(`${parlor.url}/settings?tab=account`);
  await member.button("Sign out everywhere").click();
  await member.page.waitForURL(/sign-in/);
  await member.page.getByLabel("E-mail").fill("member@example.com");
  await member.page.getByLabel("Password").fill("a wrong guess");
  await member.button("Sign in").click();
  await expect(member.page.getByText("The address or the password is wrong.")).toBeVisible();
  await member.page.getByLabel("Password").fill("another long one");
  await member.button("Sign in").click();
  await expect(member.sidebar.getByRole("link", { name: "A scripted title" })).toBeVisible();
  await member.page.context().close();
});

test("a retention rule is not saved while its preview fails", async ({ chat: { page }, chat, app }) => {
  const savedDays = async (): Promise<unknown> => (await app.api.ok("GET", "/account")).retentionDays;
  await page.route("**/retention/preview?*", (route) => route.abort());
  await page.goto(`${app.parlor.url}/settings?tab=account`);
  await page.getByLabel("idle days").fill("3000");
  await expect(page.getByText("could not count the chats")).toBeVisible();
  await chat.button("Save").click();
  await expect(page.getByRole("main").getByRole("alert")).toContainText("cannot be reached");
  expect(await savedDays()).toBeNull();

  await page.unrouteAll();
  await chat.button("Save").click();
  await expect.poll(savedDays).toBe(3000);
});
