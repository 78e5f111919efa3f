import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { suggestedModels } from "@/lib/models/local/suggested-models";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { ChatScreen, test as base } from "@/testing/harness/browser-test";
import { testModels } from "@/testing/models/cache";
import { Hub } from "@/testing/models/hub";
import { embeddingPuppet, puppet, rambling, saying } from "@/testing/models/puppet";
import { addModel, createWithEngine, fileWith } from "@/testing/models/with-engine";

const { chat: trainedFile, isTrained } = testModels();
const [small, , , embedder] = suggestedModels.map(({ repository, file }) => `${repository}/${file}`);

/** A new installation with no provider, and a hub that serves whatever a test puts under a suggested model's name. */
const test = base.extend({
  async fresh({ page, context }, use) {
    const hub = await new Hub().start();
    const parlor = await createWithEngine({ HF_ENDPOINT: hub.site.url, PARLOR_LOCAL_MEMORY_MB: "4000" });
    await parlor.start();
    await page.goto(parlor.url);
    const chat = new ChatScreen(page);
    await chat.button("Just me").click();
    await expect(page.getByRole("heading", { name: "Choose a model to chat with" })).toBeVisible();
    await use({ hub, parlor, chat });
    await context.close();
    await parlor.server.stop();
    hub.stop();
    expect(parlor.faults()).toEqual([]);
  },
});

test("a download shows its progress, can be cancelled, outlives a reload, and ends in the composer", async ({
  page,
  fresh: { hub, chat },
}) => {
  const bytes = puppet(saying("Hello."));
  hub.files.set(small, bytes);
  hub.stallAt = bytes.length / 2;
  const card = page.getByRole("region", { name: "Run a model on this computer" });
  await expect(card).toContainText("1.3 GB to download · Apache 2.0");
  await chat.button("Download and start").click();
  await expect(card.getByRole("progressbar")).toHaveJSProperty("position", 0.5);
  await chat.button("Cancel").click();
  await chat.button("Download and start").click();
  await expect(card.getByRole("progressbar")).toHaveJSProperty("position", 0.5);
  await page.reload();
  await expect(card.getByRole("progressbar")).toHaveJSProperty("position", 0.5);
  expect(await seriousFindings(page)).toEqual([]);

  hub.stallAt = Infinity;
  hub.storage.visits.at(-1).response.destroy();
  await expect(chat.button("Model: qwen3.5-2b")).toBeVisible();
  await expect(chat.composer).toBeFocused();
  await chat.send("Hi");
  await expect(chat.answer).toHaveText("Hello.");

  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByRole("link", { name: "Models" }).click();
  await expect(page.getByRole("group", { name: "Qwen 3.5 2B" })).toContainText("Ready");
  expect(await seriousFindings(page)).toEqual([]);
  page.once("dialog", (dialog) => dialog.accept());
  await chat.button("Remove Qwen 3.5 2B").click();
  await expect(chat.button("Download Qwen 3.5 2B")).toBeVisible();
});

test("a file on the disk is added from the first run, and a reply says when it has to wait", async ({
  page,
  fresh: { parlor, chat },
}) => {
  await chat.button("Other models, or a file you have").click();
  await page.getByLabel("Another model").fill(fileWith("notes.gguf", "Buy milk"));
  await chat.button("Add").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("it is not a GGUF file");
  await page.getByLabel("Another model").fill(fileWith("rambler.gguf", puppet(rambling(), { contextSize: 16_384 })));
  await chat.button("Add").click();
  await expect(chat.button("Model: rambler")).toBeVisible();
  await expect(page.getByRole("switch", { name: "Think" })).toHaveAttribute("aria-disabled", "true");
  await expect(chat.composer).toBeFocused();

  const api = await parlor.client();
  const endless = await Promise.all([1, 2].map(() => api.stream({ prompt: "Go" })));
  const runIds = await Promise.all(endless.map((reader) => reader.runId()));
  await page.getByRole("link", { name: "Temporary chat" }).click();
  await expect(page.getByRole("heading", { name: "Temporary chat" })).toBeVisible();
  await chat.send("Hi");
  await expect(chat.replies.getByRole("status")).toHaveText(/^Waiting for (2 other replies|another reply)/);
  await page.getByRole("link", { name: "New chat" }).first().click();
  await expect(page.getByRole("heading", { name: "What is on your mind?" })).toBeVisible();
  await chat.send("Hi");
  await expect(chat.replies.getByRole("status")).toHaveText(/^Waiting for/);
  for (const runId of runIds) await api.ok("DELETE", `/runs/${runId}`);
  await expect(chat.answer).toContainText("river");
  await expect(chat.replies.getByText(/^Waiting for/)).toBeHidden();
});

test("a first collection offers to search by meaning, in one click", async ({ page, fresh: { hub, parlor, chat } }) => {
  hub.files.set(embedder, embeddingPuppet(["kitten"]));
  await addModel(await parlor.client(), fileWith("chat.gguf", puppet({})));
  await page.goto(`${parlor.url}/library?tab=knowledge`);
  await chat.button("New collection").click();
  await page.getByLabel("Name").fill("Handbook");
  await chat.button("Create").click();
  await expect(page.getByRole("group", { name: "Search by meaning too" })).toContainText("334 MB to download");
  await chat.button("Turn on").click();
  await expect(page.getByRole("dialog")).toContainText("searched by keyword and with embeddinggemma-300m");
  await expect(page.getByRole("group", { name: "Search by meaning too" })).toBeHidden();
});

if (isTrained)
  test("with a trained model: the first run, an answer, a second turn, Stop and Continue", async ({
    page,
    fresh: { hub, parlor, chat },
  }) => {
    hub.files.set(small, readFileSync(trainedFile));
    await chat.button("Download and start").click();
    await expect(chat.button("Model: qwen3.5-2b")).toBeVisible({ timeout: 120_000 });
    await (await parlor.client()).ok("PATCH", "/preferences", { options: { temperature: 0 } });
    const slowly = { timeout: 120_000 };
    await chat.send("What is the capital of France?");
    await expect(chat.answer).toContainText("Paris", slowly);
    await chat.finished();
    await chat.send("And of Italy?");
    await expect(chat.answer).toContainText("Rome", slowly);
    await chat.finished();

    await chat.send("Write a very long story about a journey between those two cities.");
    await expect(chat.replies).toHaveCount(3);
    await expect(chat.answer).toHaveText(/^[^]{40}/, slowly);
    await page.keyboard.press("Escape");
    await expect(chat.replies.getByText("Stopped.")).toBeVisible();
    const stopped = (await chat.answer.textContent()).trim();
    await chat.button("Continue").click();
    await expect
      .poll(async () => (await chat.answer.textContent()).length, slowly)
      .toBeGreaterThan(stopped.length + 40);
    expect((await chat.answer.textContent()).split(stopped)).toEqual(["", expect.any(String)]);
  });
