import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { FakeMedia, picture } from "@/testing/fakes/fake-media";
import { calls, says } from "@/testing/fakes/tool-scripts";
import { test as base } from "@/testing/harness/browser-test";

const test = base.extend({
  async media({ app }, use) {
    const media = await new FakeMedia().start();
    await media.addTo(app.api, { model: "openai/alpha", imageModel: "media/gpt-image-1" });
    await use(media);
    media.stop();
  },
});

const draws = (values = {}) => [calls(["make_image", { prompt: "A boat", ...values }]), says("There.")];
const placeholder = ({ page }) => page.getByRole("img", { name: "The picture is being made" });

test("a picture has a placeholder, a larger view and a download, and can be changed", async ({ app, chat, media }) => {
  const { page } = chat;
  const held = Promise.withResolvers();
  media.intercept = (_, answer) => held.resolve(answer);
  app.provider.next(...draws({ shape: "landscape" }));
  await chat.send("Draw a boat");
  await expect(placeholder(chat)).toBeVisible();
  await (
    await held.promise
  )();
  await chat.finished();
  await expect(placeholder(chat)).toBeHidden();

  const small = chat.replies.getByRole("img", { name: "image-1.png" });
  await expect(small).toHaveJSProperty("naturalWidth", 1536);
  const { width } = await small.boundingBox();
  await small.click();
  expect((await page.getByRole("dialog").getByRole("img").boundingBox()).width).toBeGreaterThan(width);
  const downloading = page.waitForEvent("download");
  await page.getByRole("dialog").getByRole("link", { name: "Download" }).click();
  expect(readFileSync(await (await downloading).path())).toEqual(await picture("teal", 1536, 1024));
  await page.keyboard.press("Escape");

  media.intercept = undefined;
  app.provider.next(...draws({ prompt: "Make it orange", edit: true }));
  await chat.send("Orange, please");
  await expect(chat.replies.last()).toContainText("Changed the picture: Make it orange");
  await expect(chat.replies.last().getByRole("img", { name: "image-1.png" })).toBeVisible();
});

test("a refused picture says why, and one that hangs can be stopped", async ({ app, chat, media }) => {
  media.intercept = (visit) => visit.send({ error: { message: "Rejected by the safety system" } }, 400);
  app.provider.next(...draws());
  await chat.send("Draw a boat");
  await chat.finished();
  await expect(chat.replies.last()).toContainText("Rejected by the safety system");

  media.intercept = () => undefined;
  app.provider.next(...draws());
  await chat.send("Again");
  await expect(placeholder(chat)).toBeVisible();
  await chat.button("Stop").click();
  await expect(placeholder(chat)).toBeHidden();
});

test("a temporary chat shows and changes its picture without storing it", async ({ app, chat, media }) => {
  await chat.open(`${app.parlor.url}/temporary`);
  app.provider.next(...draws());
  await chat.send("Draw a boat");
  await expect(chat.page.getByRole("link", { name: "Download image-1.png" })).toHaveAttribute(
    "href",
    /^data:image\/png/,
  );
  await chat.finished();
  app.provider.next(...draws({ prompt: "Make it orange", edit: true }));
  await chat.send("Orange, please");
  await expect(chat.replies.last()).toContainText("Changed the picture: Make it orange");
  await expect(chat.replies.last().getByRole("img", { name: "image-1.png" })).toBeVisible();
  // Nothing says that this model can see.
  expect(JSON.stringify(app.provider.requests.at(-1).body)).not.toContain("base64");
  expect([media.taken.length, (await app.api.ok("GET", "/files")).items]).toEqual([2, []]);
});
