import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { serveNotes } from "@/testing/fakes/notes-server";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { retype, test as base } from "@/testing/harness/browser-test";
import { addMember } from "@/testing/harness/people";

const test = base.extend({
  async notes({ app: _app }, use) {
    const notes = await serveNotes();
    await use(notes);
    notes.stop();
  },
});

const cardOf = (page) => page.getByRole("group", { name: "notes", exact: true });
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

async function logIn(page, account, answer = "Allow") {
  await page.getByLabel("Account", { exact: true }).fill(account);
  await button(page, answer).click();
}

async function addNotes(page, app, notes) {
  await app.api.ok("POST", "/mcp-servers", { name: "notes", url: `${notes.url}/mcp` });
  await page.goto(`${app.parlor.url}/settings?tab=tools`);
}

async function connect(page, account = "ada") {
  await button(cardOf(page), "Connect").click();
  await logIn(page, account);
  await expect(cardOf(page)).toContainText(/Connected.*2 tools/);
}

test("an address is pasted, connected and disconnected @main", async ({ chat: { page }, app, notes }) => {
  await page.goto(`${app.parlor.url}/settings?tab=tools`);
  await button(page, "Add a server").click();
  await retype(page.getByLabel("Address", { exact: true }), `${notes.url}/mcp`);
  await button(page.getByRole("dialog"), "Connect").click();
  await logIn(page, "ada");
  const card = page.getByRole("group", { name: "server", exact: true });
  const tool = page.getByRole("group", { name: "Whoami (Server)" });
  await expect(card).toContainText(/Connected.*2 tools/);
  await expect(tool).toBeVisible();
  await expect(card.getByRole("alert")).toBeHidden();
  expect(await seriousFindings(page)).toEqual([]);
  await button(card, "Disconnect").click();
  await expect(card).toContainText("Not connected");
  await expect(tool).toBeHidden();
});

test("a member connects with their own account, and cannot change the server", async ({
  chat: { page },
  app,
  notes,
}) => {
  await addNotes(page, app, notes);
  await connect(page);
  const bob = await addMember(app.parlor, "bob@example.com");
  await page.context().clearCookies();
  await page.goto(await app.parlor.run(["login", "--user", "bob@example.com"]).output());
  await page.goto(`${app.parlor.url}/settings?tab=tools`);
  await expect(cardOf(page).getByRole("button")).toHaveText(["Connect"]);
  await connect(page, "bob");
  for (const api of [bob, app.api]) await api.ok("POST", "/tools/notes__whoami/run", {});
  expect(notes.calls).toEqual(["whoami by bob", "whoami by ada"]);
});

test("a sign-in that is declined, fails or hangs says so", async ({ chat: { page }, app, notes }) => {
  await addNotes(page, app, notes);
  await button(cardOf(page), "Connect").click();
  await logIn(page, "ada", "Deny");
  await expect(cardOf(page).getByRole("alert")).toHaveText("The sign-in was declined.");
  notes.authorization.faults.set("/register", (_request, response) => response.sendStatus(500));
  await button(cardOf(page), "Connect").click();
  await expect(page.getByText("did not let Parlor register (HTTP 500)")).toBeVisible();
  notes.authorization.faults.set("/register", () => undefined);
  await button(cardOf(page), "Connect").click();
  await expect(button(cardOf(page), "Connecting…")).toBeVisible();
  await expect(page.getByText("did not answer within 10 s")).toBeVisible({ timeout: 30_000 });
  notes.authorization.faults.clear();
  await connect(page);
  await expect(cardOf(page).getByRole("alert")).toBeHidden();
});

test("a chat whose server is not signed in to offers the sign-in", async ({ chat, app, notes }) => {
  await addNotes(chat.page, app, notes);
  await expect(cardOf(chat.page)).toContainText("Not connected");
  const { id } = await app.api.ok("POST", "/conversations", { settings: { tools: ["notes__*"] } });
  await chat.open(`${app.parlor.url}/c/${id}`);
  await chat.send("Who am I?");
  await expect(chat.replies.last()).toContainText("You need to sign in to notes.");
  await chat.button("Sign in").click();
  await logIn(chat.page, "ada");
  await expect(chat.page).toHaveURL(`${app.parlor.url}/c/${id}`);
  expect((await app.api.ok("GET", "/mcp-connections")).items[0].status).toBe("connected");
});

test("the address of a web page is said not to be a server's", async ({ chat: { page }, app, notes }) => {
  notes.authorization.faults.set("/about", (_request, response) => response.send("<h1>About us</h1>"));
  await app.api.ok("POST", "/mcp-servers", { name: "notes", url: new URL("/about", notes.authorization.url).href });
  await page.goto(`${app.parlor.url}/settings?tab=tools`);
  await expect(cardOf(page).getByRole("alert")).toContainText("does not answer as an MCP server does");
});

test("an expired sign-in asks again in the chat, and the reply goes on @main", async ({ chat, app, notes }) => {
  const { page } = chat;
  await addNotes(page, app, notes);
  await connect(page);
  const { id } = await app.api.ok("POST", "/conversations", { settings: { tools: ["notes__*"] } });
  await chat.open(`${app.parlor.url}/c/${id}`);
  notes.expire({ forGood: true });
  app.provider.next(calls(["notes__whoami"]), says("You are Ada."));
  await chat.send("Who am I?");
  await chat.button("Approve").click();
  await expect(page.getByText("Sign in to notes to go on")).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByLabel("Message", { exact: true }).fill("A draft");
  await button(page, "Sign in").click();
  await logIn(page, "ada", "Deny");
  await expect(page.getByText("The sign-in was declined.")).toBeVisible();
  await button(page, "Sign in").click();
  await logIn(page, "ada");
  await expect(page.getByText("You are Ada.").first()).toBeVisible();
  await expect(page.getByLabel("Message", { exact: true })).toHaveValue("A draft");
  expect(notes.calls).toEqual(["whoami by ada"]);

  notes.expire({ forGood: true });
  app.provider.next(calls(["notes__whoami"]), says("I could not look."));
  await chat.send("And now?");
  await chat.button("Approve").click();
  await button(page, "Go on without it").click();
  await expect(page.getByText("I could not look.").first()).toBeVisible();
});

test("a server's prompts are under /, and its resources can be attached", async ({ chat, app, notes }) => {
  const { page } = chat;
  const field = page.getByLabel("Message", { exact: true });
  await addNotes(page, app, notes);
  await connect(page);
  await chat.open(app.parlor.url);
  await field.pressSequentially("/");
  await expect(page.getByRole("option", { name: /standup/ })).toBeInViewport();
  await field.pressSequentially("standup");
  await page.getByRole("option", { name: /standup/ }).click();
  await expect(field).toHaveValue("What is next?");
  await field.fill("");
  await field.pressSequentially("/weekly");
  await page.getByRole("option", { name: /Weekly digest/ }).click();
  await page.getByLabel("Topic").fill("bees");
  await button(page, "Insert").click();
  await expect(field).toHaveValue("Sum up ada's notes on bees.");

  async function openResources() {
    await chat.button("Add files, tools and more").click();
    await page.getByRole("menuitem", { name: "Attach from notes" }).click();
  }
  await openResources();
  await expect(page.getByRole("button", { name: /^Diary/ })).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole("button", { name: /^Diary/ }).click();
  await openResources();
  await page.getByRole("button", { name: /^Note by number/ }).click();
  await page.getByLabel("Address", { exact: true }).fill("notes://number/7");
  await button(page, "Attach").click();
  await expect(page.getByRole("list", { name: "Attached files" }).getByRole("listitem")).toHaveCount(2);
  await chat.button("Send").click();
  await expect.poll(() => JSON.stringify(app.provider.requests.at(-1)?.body ?? "")).toMatch(/The diary of ada.*Note 7/);

  notes.expire({ forGood: true });
  await openResources();
  await button(page.getByRole("dialog"), "Sign in").click();
  await expect(page.getByLabel("Account", { exact: true })).toBeVisible();
});
