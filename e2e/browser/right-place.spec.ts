import { expect } from "@playwright/test";
import { largeExport } from "@/bench/large-export";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { LocalService } from "@/testing/fakes/local-service";
import { ChatScreen, test } from "@/testing/harness/browser-test";

const storedIn = (page) => page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }]));

test("a tab whose browser somebody else has signed in on saves nothing to them, and stops showing its chats", async ({
  context,
  chat,
  app: { parlor },
}) => {
  await chat.send("My secret");
  await chat.finished();
  await parlor.run(["user", "add", "next@example.com"]).output();
  const next = await parlor.client("--user", "next@example.com");
  await chat
    .button("New chat")
    .or(chat.sidebar.getByRole("link", { name: "New chat" }))
    .first()
    .click();
  await expect(chat.questions).toHaveCount(0);
  await chat.composer.fill("Only for me");
  // This shares the tab's cookies, and goes unnoticed by it.
  await context.request.get(await parlor.run(["login", "--user", "next@example.com"]).output());
  await chat.composer.press("Enter");
  await expect(chat.page.getByRole("heading", { name: "Somebody else has signed in" })).toBeVisible();
  await expect(chat.page.getByText("secret")).toHaveCount(0);
  expect((await next.ok("GET", "/conversations")).items).toEqual([]);
  await chat.button("Open Parlor again").click();
  await expect(chat.composer).toHaveValue("");
});

test("signing out takes every tab along, and clears their drafts", async ({ context, chat, app: { parlor } }) => {
  await chat.composer.fill("A private draft");
  const settings = new ChatScreen(await context.newPage());
  await settings.open(parlor.url);
  await settings.composer.fill("Another private draft");
  await settings.page.goto(`${parlor.url}/settings?tab=account`);
  expect(await storedIn(chat.page)).toContain("private");
  await settings.button("Sign out").click();
  for (const { page } of [chat, settings]) {
    await expect(page).toHaveURL(/sign-in/);
    expect(await storedIn(page)).not.toContain("private");
  }
});

test("somebody who was taken out of a workspace is told, and their message goes to no other", async ({
  chat,
  app: { api, parlor },
}) => {
  const { id: userId } = await api.ok("GET", "/account");
  const lab = await api.ok("POST", "/workspaces", { name: "Lab" });
  await chat.open(parlor.url);
  await Promise.all([chat.page.waitForEvent("load"), chat.sidebar.getByRole("combobox").selectOption(lab.id)]);
  await expect(chat.composer).toBeFocused();
  await api.ok("DELETE", `/workspaces/${lab.id}/members/${userId}`);
  await chat.send("For the lab");
  await expect(chat.page.getByText("That was not done, because you are no longer in this workspace.")).toBeVisible();
  await expect(chat.composer).toHaveValue("For the lab");
  await chat.sidebar.getByRole("link", { name: "All chats" }).click();
  const downloading = chat.page.waitForEvent("download");
  await chat.page.getByRole("link", { name: "Export all" }).click();
  expect(await (await downloading).failure()).not.toBeNull();
  expect((await api.ok("GET", "/conversations")).items).toEqual([]);
});

test("a message sent from far up in a long chat is shown with its reply, which can be stopped", async ({
  chat,
  app: { api, parlor, provider },
}) => {
  await api.ok("POST", "/import", Buffer.concat([...largeExport(0, 1, 200)]));
  const [{ id }] = (await api.ok("GET", "/conversations")).items;
  const early = (await api.messages(id))[40];
  const openHit = async () => {
    await chat.open(`${parlor.url}/c/${id}?message=${early.id}`);
    await expect(chat.page.locator(`[data-id="${early.id}"]`)).toBeInViewport();
  };
  await openHit();
  // A slow read of the middle must not replace the end.
  await chat.page.route(/around=/, async (route) => {
    const response = await route.fetch();
    await chat.page.waitForTimeout(700);
    await route.fulfill({ response });
  });
  const held = provider.hold();
  await chat.send("From above");
  (await held).say("Still writing");
  await expect(chat.answer).toHaveText("Still writing");
  await chat.page.waitForTimeout(1000);
  await expect(chat.questions.last()).toContainText("From above");
  await expect(chat.answer).toBeInViewport();
  await chat.page.unrouteAll({ behavior: "wait" });

  await openHit();
  await chat.button("Stop").click();
  await expect.poll(async () => (await api.messages(id)).at(-1).status).toBe("stopped");
});

test("after a lost answer, the same text with another file is another message", async ({ chat, app: { api } }) => {
  await chat.send("Hello");
  await chat.finished();
  const attach = async (name) => {
    await chat.page
      .locator("input[type=file]")
      .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(name) });
    await expect(chat.button(`Remove ${name}`)).toBeVisible();
  };
  await attach("a.txt");
  await chat.page.route(
    /\/c\//,
    async (route) => {
      if (route.request().method() !== "POST") return route.continue();
      await route.fetch();
      await route.abort();
    },
    { times: 1 },
  );
  await chat.send("Read this");
  await expect(chat.composer).toHaveValue("Read this");
  await expect(chat.replies).toHaveCount(2);
  await chat.finished();
  await chat.button("Remove a.txt").click();
  await attach("b.txt");
  await chat.button("Send").click();
  await expect(chat.replies).toHaveCount(3);
  const attached = (await api.messages(chat.conversationId)).flatMap(({ attachments }) => attachments);
  expect(attached.map(({ name }) => name)).toEqual(["a.txt", "b.txt"]);
  for (const { fileId } of attached) expect((await api.call("GET", `/files/${fileId}`)).status).toBe(200);
});

test("extracting from a message with a file reads the file", async ({ chat, app: { api, parlor, provider } }) => {
  const conversationId = await api.newConversation("Invoice");
  const { id } = await api.addFile("invoice.txt", "Total: 42 euros");
  await api.ok("POST", "/generate", { conversationId, prompt: "See this", fileIds: [id] });
  const [message] = await api.messages(conversationId);
  await chat.page.goto(`${parlor.url}/extract?conversation=${conversationId}&message=${message.id}`);
  await expect(chat.page.getByText("and its attachments: invoice.txt")).toBeVisible();
  await chat.page.getByRole("combobox", { name: "Schema", exact: true }).selectOption("order");
  const held = provider.hold();
  await chat.button("Extract").click();
  expect((await held).transcript.join()).toMatch(/See this[^]*Total: 42 euros/);
});

test("a person's dialog that cannot be saved changes no workspace", async ({ chat, app: { api, parlor } }) => {
  const lab = await api.ok("POST", "/workspaces", { name: "Lab" });
  const { id } = await api.ok("POST", "/users", { email: "ann@example.com" });
  await api.ok("POST", "/users", { email: "taken@example.com" });
  await api.ok("PUT", `/workspaces/${lab.id}/members/${id}`);
  const workspaces = async () => (await api.ok("GET", "/users")).items.find((user) => user.id === id).workspaceIds;
  await chat.page.goto(`${parlor.url}/team`);
  await chat.page.getByLabel("E-mail").fill("owner@example.com");
  await chat.page.getByLabel("New password").fill("a long password");
  await chat.button("Set the password").click();
  await chat.page
    .getByRole("button", { name: /ann@example.com/ })
    .first()
    .click();
  await chat.page.getByRole("menuitem", { name: "Edit" }).click();
  const dialog = chat.page.getByRole("dialog");
  await dialog.getByLabel("Lab").uncheck();
  await dialog.getByLabel("E-mail").fill("taken@example.com");
  await chat.button("Save").click();
  await expect(dialog.getByRole("alert")).toBeVisible();
  expect(await workspaces()).toHaveLength(2);
  await dialog.getByLabel("E-mail").fill("ann@example.com");
  await chat.button("Save").click();
  await expect(dialog).toHaveCount(0);
  expect(await workspaces()).toEqual(["default"]);
});

test("a tool's permission is shown as it is after its method changes, and its large result loads on a click", async ({
  chat,
  app: { api, parlor, provider },
}) => {
  const service = await new LocalService().start();
  service.handle = (visit) => visit.send({ filling: "x".repeat(200_000), end: "the very end" });
  await api.ok("POST", "/http-tools", { name: "report", description: "A report.", url: service.url, method: "POST" });
  const { page } = chat;
  await page.goto(`${parlor.url}/settings?tab=tools`);
  const permission = page.getByRole("group", { name: "Report", exact: true }).getByRole("combobox");
  await expect(permission).toHaveValue("ask");
  await page.getByRole("group", { name: "POST report" }).getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("Method").selectOption("GET");
  await chat.button("Save").click();
  await expect(permission).toHaveValue("always");

  const conversationId = await api.newConversation("Report");
  provider.next(calls(["report"]), says("Read."));
  await api.ok("POST", "/generate", { conversationId, prompt: "Go", tools: ["report"] });
  service.stop();
  const loads = [];
  page.on("request", (request) => request.url().includes("/blobs/") && loads.push(request.url()));
  await chat.open(`${parlor.url}/c/${conversationId}`);
  await expect(chat.answer).toHaveText("Read.");
  expect(loads).toEqual([]);
  await chat.button(/^Used Report/).click();
  await chat.button(/^Show all 200,/).click();
  await expect(page.getByRole("group", { name: "Result" })).toContainText("the very end");
});
