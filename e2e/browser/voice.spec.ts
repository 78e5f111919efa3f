import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import jsQR from "jsqr";
import sharp from "sharp";
import { FakeMedia } from "@/testing/fakes/fake-media";
import { says } from "@/testing/fakes/tool-scripts";
import { tone } from "@/testing/fixtures/sounds";
import { ChatScreen, signIn, test as base } from "@/testing/harness/browser-test";
import { hasSpoken, plugInMicrophone } from "@/testing/harness/microphone";

const test = base.extend({
  async media({ browserName: _ }, use) {
    const media = await new FakeMedia().start();
    await use(media);
    media.stop();
  },
});

const MODELS = { model: "openai/alpha", transcriptionModel: "media/whisper-1", speechModel: "media/tts-1" };
const bar = ({ page }) => page.getByRole("group", { name: "Dictation" });
const reading = ({ page }) => page.getByRole("group", { name: "Reading aloud" });

async function speak(chat) {
  await plugInMicrophone(chat.page, tone(0.5));
  await chat.button("Dictate").click();
  await hasSpoken(chat.page);
}

/** The Web Speech API, which no test browser can reach a service for. The test drives `window.recognition`. */
function fakeRecognition(page, availability) {
  return page.evaluate((availability) => {
    window.SpeechRecognition = class {
      static available = async () => availability;
      start = () => void (window.recognition = this);
      stop = () => this.onend();
      hear = (transcript, isFinal) =>
        this.onresult({ resultIndex: 0, results: [Object.assign([{ transcript }], { isFinal })] });
    };
  }, availability);
}

function fakeVoices(page, voices) {
  return page.evaluate((voices) => {
    window.said = [];
    window.SpeechSynthesisUtterance = class {
      constructor(text) {
        this.text = text;
      }
    };
    Object.assign(speechSynthesis, {
      getVoices: () => voices.map((voice) => ({ default: false, ...voice })),
      speak: (utterance) => window.said.push(utterance),
      cancel: () => (window.wasCancelled = true),
    });
  }, voices);
}

const said = (page) => page.evaluate(() => window.said.map(({ text, voice }) => `${voice.name}: ${text}`));
const endUtterance = (page) => page.evaluate(() => window.said.at(-1).onend());

test("an admin picks an endpoint, and dictation goes to it as WAV and into the draft", async ({ app, chat, media }) => {
  const { page } = chat;
  await media.addTo(app.api, { model: "openai/alpha" });
  await page.goto(`${app.parlor.url}/settings?tab=media`);
  await page.getByLabel("Speech to text", { exact: true }).selectOption("media");
  await expect(page.getByLabel("Model for speech to text")).toHaveValue("whisper-1");
  await chat.button("Save").click();
  await expect(page.getByText("Saved")).toBeVisible();

  await chat.open(app.parlor.url);
  await chat.composer.fill("Note:");
  await speak(chat);
  await chat.button("Done").click();
  await expect(chat.composer).toHaveValue("Note: The ferry leaves at nine.");
  await expect(bar(chat)).toBeHidden();
  const wav = Buffer.from(await media.taken[0].file.arrayBuffer());
  const samples = new Int16Array(wav.buffer, 44);
  expect([wav.readUInt32LE(24), samples.some((sample) => sample > 4000)]).toEqual([16_000, true]);
  expect(await page.evaluate(() => window.microphone.active)).toBe(false);
});

test("Enter during dictation writes the speech down, and only the next Enter sends", async ({ app, chat, media }) => {
  await media.addTo(app.api, MODELS);
  await chat.composer.fill("Note:");
  await speak(chat);
  await chat.composer.press("Enter");
  await expect(chat.composer).toHaveValue("Note: The ferry leaves at nine.");
  await expect(bar(chat)).toBeHidden();
  await chat.composer.press("Enter");
  await chat.finished();
  expect(app.provider.requests[0].transcript).toEqual(["user: Note: The ferry leaves at nine."]);
});

test("a temporary chat says how long it keeps a recording", async ({ app, chat, media }) => {
  await media.addTo(app.api, MODELS);
  media.intercept = (visit) => visit.send("", 500);
  await chat.open(`${app.parlor.url}/temporary`);
  await speak(chat);
  await chat.button("Done").click();
  await expect(bar(chat)).toContainText("kept while this page is open");
  await chat.button("Dictate").click();
  await expect(chat.button("Try again")).toBeFocused();
});

test("a recording outlasts a failing endpoint, a hanging one and a reload", async ({ app, chat, media }) => {
  const { page } = chat;
  await media.addTo(app.api, MODELS);
  media.intercept = (visit) => visit.send({ error: { message: "Out of memory" } }, 500);
  await speak(chat);
  await chat.button("Dictate").click();
  await expect(bar(chat)).toContainText(/Out of memory[^]*Your recording is kept/);
  const downloading = page.waitForEvent("download");
  await chat.button("Download the recording").click();
  expect(readFileSync(await (await downloading).path()).length).toBeGreaterThan(1000);

  media.intercept = () => undefined;
  await chat.button("Try again").click();
  await chat.button("Stop waiting").click();
  await page.reload();
  await expect(bar(chat)).toContainText("has not been written down yet");
  media.intercept = undefined;
  await chat.button("Try again").click();
  await expect(chat.composer).toHaveValue("The ferry leaves at nine.");
  await expect(bar(chat)).toBeHidden();
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain("recording");
});

test("leaving the chat while dictating keeps the recording, and Cancel sends nothing", async ({ app, chat, media }) => {
  await media.addTo(app.api, MODELS);
  await speak(chat);
  await chat.button("Cancel dictation").click();
  await expect(bar(chat)).toBeHidden();
  await speak(chat);
  await chat.sidebar.getByRole("link", { name: "Settings" }).click();
  await expect.poll(() => chat.page.evaluate(() => Object.keys(localStorage).join())).toContain("recording");
  await chat.sidebar.getByRole("link", { name: "New chat" }).click();
  await expect(bar(chat)).toContainText("Your recording is kept");
  expect(media.taken).toEqual([]);
});

test("the browser's own recognition says first that the sound goes to its maker", async ({ chat }) => {
  const { page } = chat;
  await fakeRecognition(page, "unavailable");
  await plugInMicrophone(page, tone(0.5));
  await chat.button("Dictate").click();
  await expect(bar(chat)).toContainText("sending the sound to its maker");
  expect(await page.evaluate(() => [window.recognition, window.microphone])).toEqual([undefined, undefined]);
  await chat.button("Dictate anyway").click();
  await hasSpoken(page);
  await page.evaluate(() => [window.recognition.hear("Good morning", true), window.recognition.hear("to yo", false)]);
  await expect(bar(chat)).toContainText("to yoThe sound goes to your browser’s maker.");
  await page.evaluate(() => [window.recognition.onerror({ error: "network" }), window.recognition.onend()]);
  await expect(bar(chat)).toContainText(/recognition failed[^]*Your recording is kept/);
  await expect(chat.composer).toHaveValue("Good morning to yo");
});

test("recognition on the device needs no warning", async ({ chat }) => {
  await fakeRecognition(chat.page, "available");
  await speak(chat);
  await expect(bar(chat)).toContainText("Listening…");
  await expect(bar(chat)).not.toContainText("maker");
  expect(
    await chat.page.evaluate(() => [window.recognition.hear("Hello", true), window.recognition.processLocally][1]),
  ).toBe(true);
  await chat.button("Done").click();
  await expect(bar(chat)).toBeHidden();
  await expect(chat.composer).toHaveValue("Hello");
});

test("a browser that cannot dictate, or blocks the microphone, says what to do @main", async ({ app, chat, media }) => {
  await chat.page.evaluate(
    () => Object.assign(window, { SpeechRecognition: undefined, webkitSpeechRecognition: undefined }) && 0,
  );
  await chat.button("Dictate").click();
  await expect(bar(chat).getByRole("link", { name: "Pick a model for speech to text" })).toBeVisible();
  await chat.button("Dismiss").click();
  await media.addTo(app.api, MODELS);
  await chat.page.evaluate(
    () => void (navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotAllowedError"))),
  );
  await chat.button("Dictate").click();
  await expect(bar(chat)).toContainText("The microphone is blocked");
});

test("a reply is read through the endpoint, its first sentence alone and its code never", async ({
  app,
  chat,
  media,
}) => {
  await media.addTo(app.api, MODELS);
  app.provider.next(says("It is **six**. Run this:\n\n```sh\ntides --now\n```\n\nThen wait."));
  await chat.send("When?");
  await chat.finished();
  await chat.button("Read aloud").click();
  await expect.poll(() => media.taken.map(({ input }) => input)).toEqual(["It is six.", "Run this:\nThen wait."]);
  await expect(reading(chat)).toBeHidden();

  media.intercept = (visit) => visit.send({ error: { message: "No" } }, 401);
  await chat.button("Read aloud").click();
  await expect(reading(chat)).toContainText("refused the API key");
  await chat.button("Dismiss").click();
  const held = Promise.withResolvers();
  media.intercept = held.resolve;
  await chat.button("Read aloud").click();
  const visit = await held.promise;
  await chat.button("Stop reading").click();
  await expect.poll(() => visit.closed).toBe(true);
});

test("the browser reads a reply while it is written, and says when its voice is remote", async ({ app, chat }) => {
  const { page } = chat;
  await page.goto(`${app.parlor.url}/settings`);
  await page.getByLabel("Read each reply aloud as it arrives").check();
  await chat.open(app.parlor.url);
  await fakeVoices(page, [
    { name: "Cloud", lang: "en-US", localService: false, default: true },
    { name: "Device", lang: "en-GB", localService: true },
    { name: "Cloud Chinese", lang: "zh-CN", localService: false },
  ]);
  const exchange = await chat.ask(app.provider, "When?");
  exchange.say("It is six. The fer");
  await expect.poll(() => said(page)).toEqual(["Device: It is six."]);
  await expect(reading(chat)).not.toContainText("maker");
  exchange.say("ry waits.\n\n今天涨潮。").finish();
  await endUtterance(page);
  await expect.poll(() => said(page)).toContain("Device: The ferry waits.");
  await endUtterance(page);
  await expect(reading(chat)).toContainText("the text goes to your browser’s maker");
  await chat.button("Stop reading").click();
  expect(await page.evaluate(() => window.wasCancelled)).toBe(true);
});

test("an attached recording is transcribed, and the composer says so first", async ({ app, chat, media }) => {
  await media.addTo(app.api, MODELS);
  await chat.page
    .locator("input[type=file]")
    .setInputFiles({ name: "memo.wav", mimeType: "audio/wav", buffer: tone(1) });
  await expect(chat.page.getByText("it will be given a transcript")).toBeVisible();
  const held = Promise.withResolvers();
  media.intercept = (_, answer) => held.resolve(answer);
  await chat.send("What is said?");
  await expect(chat.replies.last()).toContainText("Transcribing the recording…");
  await (
    await held.promise
  )();
  await expect(chat.answer).toContainText("The ferry leaves at nine.");
  await chat.button(/^memo.wav/).click();
  await expect(chat.page.getByRole("dialog")).toContainText("The ferry leaves at nine.");
});

test("on loopback the phone's dialog gives advice; on a network its QR code signs in once", async ({
  app,
  browser,
  chat,
  context,
}) => {
  await chat.page.goto(`${app.parlor.url}/settings?tab=account`);
  await chat.button("Sign in on your phone").click();
  await expect(chat.page.getByRole("dialog")).toContainText("--host 0.0.0.0");
  await expect(chat.page.getByRole("img", { name: /QR code/ })).toHaveCount(0);

  const origin = app.parlor.url.replace("127.0.0.1", "parlor.test");
  const desktop = await signIn(context, app.parlor, origin);
  await desktop.page.goto(`${origin}/settings?tab=account`);
  await desktop.button("Sign in on your phone").click();
  await expect(desktop.page.getByRole("dialog")).toContainText("won’t allow the microphone");
  const shot = await desktop.page.getByRole("img", { name: /QR code/ }).screenshot();
  const { data, info } = await sharp(shot).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const link = jsQR(new Uint8ClampedArray(data), info.width, info.height).data;

  const phone = await new ChatScreen(await browser.newPage()).open(link);
  await phone.button("Dictate").click();
  await expect(bar(phone)).toContainText("only over HTTPS");
  const other = await browser.newPage();
  await other.goto(link);
  await expect(other.getByText("has been used already")).toBeVisible();
});
