import { expect } from "@playwright/test";
import sharp from "sharp";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { says } from "@/testing/fakes/tool-scripts";
import { readDocument } from "@/testing/fixtures/documents";
import { test } from "@/testing/harness/browser-test";

const file = (name, buffer = readDocument(name)) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(buffer),
});
const pick = (scope, ...files) => scope.locator("input[type=file]").setInputFiles(files);
const tray = (page) => page.getByRole("list", { name: "Attached files" }).getByRole("listitem");

function deliver(chat, type, { name, buffer }) {
  return chat.composer.evaluate(
    (element, [type, name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name));
      const options = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
      element.dispatchEvent(type === "paste" ? new ClipboardEvent(type, options) : new DragEvent(type, options));
    },
    [type, name, [...buffer]],
  );
}

test("files are picked, dropped and pasted, survive a reload, show what was read, and go with no text", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  await pick(page, file("handbook.pdf"), file("locked.pdf"));
  await expect(page.getByRole("alert").filter({ hasText: "locked.pdf" })).toContainText("password");
  await expect(tray(page)).toHaveCount(1);
  await deliver(chat, "drop", file("菜谱.txt", "番茄炒蛋"));
  await expect(tray(page)).toHaveCount(2);
  await deliver(
    chat,
    "paste",
    file(
      "image.png",
      await sharp({ create: { width: 9, height: 9, channels: 3, background: "red" } })
        .png()
        .toBuffer(),
    ),
  );
  await expect(tray(page)).toHaveCount(3);
  await page.reload();
  await page.getByRole("button", { name: /^handbook\.pdf/ }).click();
  await expect(page.getByRole("region", { name: "What was read" })).toContainText(/Page 3\s*报销规定/);
  expect(await seriousFindings(page)).toEqual([]);
  await chat.button("Close").click();
  await chat.button("Remove handbook.pdf").click();

  app.provider.next(says("A recipe."));
  await chat.button("Send").click();
  await expect(chat.answer).toHaveText("A recipe.");
  expect(app.provider.requests[0].body.messages.at(-1).content).toMatchObject([
    { type: "image_url" },
    { text: '<file name="菜谱.txt">\n番茄炒蛋\n</file>' },
  ]);
  await expect(chat.questions.locator("img")).toHaveJSProperty("naturalWidth", 9);
  await expect(tray(page)).toHaveCount(0);
  await pick(page, file("stock.xlsx"), file("quick.txt", "Quick"));
  await expect(tray(page)).toHaveText([/^stock/, /^quick/]);
  expect(await seriousFindings(page)).toEqual([]);
});

test("an upload holds the message back until it ends or is cancelled, and so does a file that the model cannot take", async ({
  chat,
}) => {
  const { page } = chat;
  await chat.composer.fill("Listen");
  await page.route("**/api/v1/files", () => undefined, { times: 1 });
  await pick(page, file("slow.txt", "Slow"));
  await expect(page.getByRole("progressbar", { name: /slow\.txt/ })).toBeVisible();
  await expect(chat.button("Send")).toBeDisabled();
  await chat.button("Cancel the upload of slow.txt").click();
  await expect(chat.button("Send")).toBeEnabled();

  await chat.button(/^Model: /).click();
  await page.getByRole("combobox").fill("demo");
  await page.getByRole("option", { name: /demo/i }).click();
  await pick(
    page,
    file("note.wav", Buffer.concat([Buffer.from("RIFF\x24\0\0\0WAVEfmt ", "latin1"), Buffer.alloc(99)])),
  );
  await expect(page.getByText("does not take audio")).toBeVisible();
  await expect(chat.button("Send")).toBeDisabled();
  await chat.button("Remove note.wav").click();
  await expect(chat.button("Send")).toBeEnabled();
});

test("a collection is made and tried, and a reply's citation opens its passage with its file and page", async ({
  chat,
  app,
}) => {
  const { page } = chat;
  const dialog = page.getByRole("dialog");
  await page.goto(`${app.parlor.url}/library?tab=knowledge`);
  await chat.button("New collection").click();
  await dialog.getByLabel("Name").fill("Handbook");
  await chat.button("Create").click();
  await expect(chat.button("Add documents")).toBeVisible();
  await pick(dialog, file("handbook.pdf"), file("stock.xlsx"));
  await expect(dialog).toContainText(/Ready 2 documents/);
  await dialog.getByText("Try a question").click();
  await dialog.getByLabel("Question").fill("茉莉花茶多少钱");
  await dialog.getByRole("button", { name: "Search" }).click();
  await expect(dialog.locator("blockquote")).toContainText("13.5");
  expect(await seriousFindings(page)).toEqual([]);

  await chat.open(app.parlor.url);
  await chat.add("Chat settings");
  await dialog.locator("summary", { hasText: "Knowledge" }).click();
  await dialog.getByRole("checkbox", { name: /^Handbook/ }).check();
  await chat.button("Save").click();
  app.provider.next(says("Within two weeks [1], not [7] or `a[1]`."));
  await chat.send("When are receipts due?");
  await chat.finished();
  await expect(chat.answer.getByRole("button")).toHaveText(["1"]);
  await chat.answer.getByRole("button").click();
  await expect(dialog).toContainText(/handbook\.pdf.*Page 2.*within two weeks/s);
  await chat.button("Close").click();
  await chat.button("What was sent").click();
  await expect(dialog.getByText(/\[1\] handbook\.pdf · Page 2 · score 1 · keyword \d/)).toBeAttached();
  await chat.button("Close").click();
  await chat.send("Who painted the Mona Lisa?");
  await expect(chat.replies.last()).toContainText("Nothing relevant was found in your collections");
});

test("files that come while the page still loads its scripts are all kept, and Send waits for them", async ({
  chat,
}) => {
  const released = Promise.withResolvers();
  await chat.page.route("**/_next/static/**", (route) => released.promise.then(() => route.continue()));
  await chat.composer.fill("Compare these.");
  await deliver(chat, "paste", file("first.txt", "One"));
  await deliver(chat, "paste", file("second.txt", "Two"));
  await expect(chat.button("Send")).toBeDisabled();
  released.resolve();
  await expect(tray(chat.page)).toHaveText([/first\.txt/, /second\.txt/]);
  await expect(chat.button("Send")).toBeEnabled();
});
