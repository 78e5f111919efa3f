import { expect } from "@playwright/test";
import sharp from "sharp";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { prose } from "@/testing/fixtures/prose";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { test } from "@/testing/harness/browser-test";

const MAKERS = ["Acme", "Borealis", "Cobalt"];

/** 300 models, of which every tenth takes images and every fourth reasons. The price rises with the number. */
async function addRouter({ provider, api }) {
  const data = Array.from({ length: 300 }, (_, number) => ({
    id: `${MAKERS[number % 3].toLowerCase()}/model-${number}`,
    name: `${MAKERS[number % 3]}: Model ${number}`,
    context_length: number < 290 ? 131_072 : 1_000_000,
    pricing: { prompt: String(number / 1e8), completion: String(number / 1e7) },
    architecture: { input_modalities: number % 10 ? ["text"] : ["text", "image"], output_modalities: ["text"] },
    supported_parameters: number % 4 ? ["tools"] : ["tools", "reasoning"],
  }));
  provider.answers["/router/models"] = () => ({ data });
  await api.ok("PUT", "/providers/openrouter", {
    preset: "openrouter",
    baseUrl: `${provider.url}/router`,
    apiKey: "k",
  });
}

test("a model is found among 300 by what it can do, and a favourite and a recent one come first", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await addRouter(app);
  await chat.button("Model: alpha").click();
  await expect(page.getByRole("group", { name: "OpenRouter · borealis" }).getByRole("option")).toHaveCount(100);
  await page.getByRole("combobox").fill("vision reasoning cobalt <$9");
  await expect(page.getByRole("option")).toHaveText([
    "Cobalt: Model 20128K$0.20 / $2",
    "Cobalt: Model 80128K$0.80 / $8",
  ]);
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole("option", { name: /Model 80/ }).hover();
  await page
    .getByRole("option", { name: /Model 80/ })
    .locator(".star")
    .click();
  await expect(chat.button("Remove Cobalt: Model 80 from favourites")).toBeVisible();
  await page.getByRole("combobox").fill(">500k vision");
  await page.keyboard.press("Enter");
  await chat.send("Hello");
  await chat.finished();
  await expect(chat.replies.locator("footer")).toContainText(/Cobalt: Model 290.*\$0\.00023/);
  await expect(page.getByText(/This chat has cost \$0\.000\d/)).toBeVisible();

  await page.reload();
  await chat.button("Model: Cobalt: Model 290").click();
  await expect(page.getByRole("group", { name: "Favourites" })).toContainText("Model 80");
  await expect(page.getByRole("group", { name: "Recent" })).toContainText("Model 290");
});

test("an admin hides, renames and prices models, and picks the default", async ({ chat, app }) => {
  const { page } = chat;
  await addRouter(app);
  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("link", { name: "Models" }).click();
  await page.getByRole("link", { name: "All models" }).click();
  await page.getByLabel("Search models").fill("openrouter");
  await chat.button("Hide these").click();
  await chat.button("Show Acme: Model 0").click();
  await page.getByLabel("Search models").fill("beta");
  await chat.button("Edit beta").click();
  await page.getByLabel("Name", { exact: true }).fill("House model");
  await page.getByLabel("Window, in tokens").fill("32000");
  await page.getByLabel("$ for a million tokens in").fill("1");
  await page.getByLabel("$ for a million tokens out").fill("2.5");
  await page.getByLabel("Sees images").selectOption("Yes");
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("listitem", { name: "House model" })).toContainText("32K$1 / $2.50");
  await page.getByLabel("Model for new chats").selectOption("OpenAI · House model");
  await chat.button("Save").click();
  await expect(page.getByText("Saved")).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);

  await page.getByRole("link", { name: "New chat" }).click();
  await chat.button("Model: House model").click();
  await expect(page.getByRole("option")).toHaveText([/^alpha/, /^House model/, /^Acme: Model 0.*Free/]);
});

test("a chat's model that the workspace no longer allows gives way", async ({ chat, app }) => {
  await chat.send("Hello");
  await chat.finished();
  await app.api.ok("PATCH", "/workspaces/default", { policy: { models: ["openai/b*"] } });
  await chat.page.reload();
  await expect(chat.button("Model: beta")).toBeVisible();
  await chat.send("Again");
  await expect(chat.replies.last()).toContainText("You said: Again");
  expect(app.provider.requests.at(-1).body.model).toBe("beta");
});

test("a reply's image and web sources are shown, in the chat and to whoever has its link", async ({ chat, app }) => {
  const { page } = chat;
  const png = await sharp({ create: { width: 400, height: 300, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
  const exchange = await chat.ask(app.provider, "Draw a bee");
  const search_results = [
    { url: "https://example.com/bees", title: "All about bees" },
    { url: "javascript:alert(1)", title: "A trap" },
  ];
  exchange.write({ search_results, choices: [] }).say("Bees dance.[1][2][3] See [this](https://example.com/bees)");
  exchange.delta({ images: [{ image_url: { url: `data:image/png;base64,${png.toString("base64")}` } }] }).finish();
  await chat.finished();
  await page.getByText("2 web sources").click();
  expect(await seriousFindings(page)).toEqual([]);

  async function expectBoth() {
    await expect(page.getByRole("img", { name: "image-1.png" })).toHaveJSProperty("naturalWidth", 400);
    await expect(chat.answer).toHaveText("Bees dance.1[2][3] See this1");
    await expect(chat.replies.getByRole("link").filter({ hasText: /./ })).toHaveText([
      "1",
      "this",
      "1",
      "All about bees",
    ]);
    await expect(chat.answer.getByRole("link").first()).toHaveAttribute("href", "https://example.com/bees");
  }
  await expectBoth();
  const { url } = await app.api.ok("POST", `/conversations/${chat.conversationId}/shares`);
  await page.goto(url);
  await page.context().clearCookies();
  await page.reload();
  await expectBoth();
});

test("in a long imported chat, the rest is summarized on request, and what was sent says what was reused", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/gpt-4o"], contextSize: 4096 });
  const texts = Array.from({ length: 200 }, (_, number) => prose(number, 300));
  await app.api.ok("POST", "/import", JSON.stringify([chatGptConversation("long", "Long", texts)]));
  const [{ id }] = (await app.api.ok("GET", "/conversations")).items;
  await app.api.ok("POST", "/generate", { conversationId: id, model: "openai/gpt-4o", prompt: "Go on" });
  await page.goto(`${app.parlor.url}/c/${id}`);
  await chat.button("Open the summary").click();
  await expect(page.getByText(/old messages are not in the summary.*calls.*costs about \$0\.\d/)).toBeVisible();
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Summarize the rest").click();
  await expect(page.getByRole("dialog").getByRole("button", { name: /Summarize the rest|Stop/ })).toBeHidden();
  await page.keyboard.press("Escape");

  for (const text of ["One", "Two"]) {
    await chat.send(text);
    await expect(chat.replies.last()).toContainText(`You said: ${text}`);
    await chat.finished();
  }
  await chat.replies.last().getByRole("button", { name: "What was sent" }).click();
  await expect(page.getByText(/About 9\d% of this prompt is the same.*It only adds to the last request/)).toBeVisible();
});
