import { expect } from "@playwright/test";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { ChatScreen, test as base } from "@/testing/harness/browser-test";
import { freePort } from "@/testing/harness/free-port";
import { Parlor } from "@/testing/harness/parlor";

const test = base.extend({
  /** Opens the page of a new installation that has these settings and no provider. */
  async visit({ page, context }, use) {
    let parlor;
    await use(async (settings, member) => {
      parlor = await (await Parlor.create(settings)).start();
      const link = await parlor.run(["login"]).output();
      if (!member) return new ChatScreen(page).open(link);
      await parlor.run(["user", "add", member]).output();
      return new ChatScreen(page).open(await parlor.run(["login", "--user", member]).output());
    });
    await context.close();
    await parlor.server.stop();
    expect(parlor.faults()).toEqual([]);
  },
});

test("three cards say what there is to choose, and a download with no network says so", async ({ page, visit }) => {
  const chat = await visit({ PARLOR_LOCAL_MEMORY_MB: "4000" });
  await expect(page.getByRole("main").getByRole("heading", { level: 2 })).toHaveText([
    "Run a model on this computer",
    "Paste a key",
    "Use Ollama, LM Studio or llama.cpp",
  ]);
  await expect(page.getByText("None is running.")).toBeVisible();
  await expect(page.getByLabel("Base URL")).toBeHidden();
  await expect(page.getByText(/demo/i)).toBeHidden();
  await chat.button("Download and start").click();
  await expect(page.getByRole("main").getByRole("alert")).toContainText("Check that this computer is online");
  expect(await seriousFindings(page)).toEqual([]);
});

test("a key says whose it is, is tried before it is saved, and ends in the composer", async ({
  page,
  visit,
  provider,
}) => {
  provider.key = "gsk_right";
  const chat = await visit();
  await page.getByLabel("API key").fill("sk-0123456789abcdef");
  await expect(page.getByLabel("Whose key is it?")).toHaveValue("");
  await page.getByLabel("API key").fill("gsk_wrong");
  await expect(page.getByLabel("Whose key is it?")).toBeHidden();
  await page.getByText("Advanced").click();
  await page.getByLabel("Base URL").fill(`${provider.url}/v1`);
  await chat.button("Connect to Groq").click();
  await expect(page.getByRole("main").getByRole("alert")).toContainText("Groq refused the API key");
  await page.getByLabel("API key").fill('GROQ_API_KEY="gsk_right"');
  await page.keyboard.press("Enter");
  await expect(chat.button("Model: alpha")).toBeVisible();
  await expect(chat.composer).toBeFocused();
  await chat.send("Hello");
  await expect(chat.answer).toHaveText("You said: Hello");
});

test("a llama.cpp that comes up while the page is open is one click away", async ({ page, visit, provider }) => {
  provider.modelList = "Not yet";
  const chat = await visit({ PARLOR_NEARBY_SERVERS: `${provider.url},127.0.0.1:${await freePort()}` });
  await expect(page.getByText("None is running.")).toBeVisible();
  provider.modelList = JSON.stringify({ data: [{ id: "small.gguf", owned_by: "llamacpp" }] });
  await chat.button("Use llama.cpp").click();
  await expect(chat.button("Model: small.gguf")).toBeVisible();
  await expect(chat.composer).toBeFocused();
});

test("an Ollama with no model offers to pull one, with a progress bar", async ({ page, visit, provider: ollama }) => {
  ollama.models = [];
  const chat = await visit({ OLLAMA_HOST: ollama.url });
  const held = ollama.hold();
  await chat.button("Pull llama3.2:1b").click();
  const exchange = (await held).write({ status: "pulling", digest: "a", completed: 4e8, total: 1e9 });
  await expect(page.getByRole("progressbar")).toHaveJSProperty("position", 0.4);
  ollama.models = ["llama3.2:1b"];
  exchange.write({ status: "success" }).response.end();
  await expect(chat.button("Model: llama3.2:1b")).toBeVisible();
});

test("a member is sent to the admin, and offered nothing", async ({ page, visit }) => {
  await visit({}, "member@example.com");
  await expect(page.getByText("Ask whoever runs this Parlor")).toBeVisible();
  await expect(page.getByRole("main").getByRole("heading", { level: 2 })).toHaveCount(0);
});
