import sharp from "sharp";
import { expect, test } from "vitest";
import { pdfOf, pdfPage, readDocument, scannedPage } from "@/testing/fixtures/documents";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(({ url }) => ({
  PARLOR_MODEL: "openai/alpha",
  ANTHROPIC_API_KEY: "key",
  ANTHROPIC_BASE_URL: `${url}/v1`,
}));

const ask = (input) => app.api.ok("POST", "/generate", input);
const lastSent = () => app.provider.requests.at(-1).body.messages[0].content;
const fileOf = ({ id }) => app.api.ok("GET", `/files/${id}`);
const berths = async (count) =>
  pdfOf(await Promise.all(Array.from({ length: count }, (_, index) => scannedPage(`Berth ${index + 1} is free`))));

test("scanned pages among others are recognized, upside down too, and a reply waits for them and marks them", async () => {
  const pages = [
    await scannedPage("The ferry leaves on Friday"),
    pdfPage(["Typed words"]),
    await scannedPage("Bring your own lunch", 180),
  ];
  const file = await app.api.addFile("mixed.pdf", pdfOf(pages));
  expect(file).toMatchObject({ scannedPages: [1, 3], recognition: { status: "running", done: 0, total: 2 } });
  await ask({ prompt: "When?", fileIds: [file.id] });
  const mark = "recognized from a picture, so it may have errors";
  expect(lastSent()).toContain(
    `[Page 1, ${mark}]\nThe ferry leaves on Friday\n\n[Page 2]\nTyped words\n\n[Page 3, ${mark}]\nBring your own lunch\n</file>`,
  );
  const { scannedPages, recognition } = await fileOf(file);
  expect([scannedPages, recognition]).toEqual([undefined, { status: "done", done: 2, total: 2 }]);
});

test("a scanner's stamp does not hide a scan, and a page with no text on it says so", async () => {
  const stamped = pdfOf([`q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID ff> EI Q`]);
  const file = await app.api.addFile("blank.pdf", stamped);
  expect(await (await app.api.fetch("GET", `/files/${file.id}/text`)).text()).toContain("no text was recognized");
  const withStamp = pdfOf([
    `q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID ff> EI Q ${pdfPage(["Scanned with an app"])}`,
  ]);
  expect((await app.api.addFile("stamped.pdf", withStamp)).scannedPages).toEqual([1]);
});

test("recognition can be stopped, keeps what it has, and goes on when asked, after a restart too", async () => {
  const file = await app.api.addFile("berths.pdf", await berths(15));
  await expect.poll(async () => (await fileOf(file)).recognition.done).toBeGreaterThan(0);
  const { recognition, scannedPages } = await app.api.ok("DELETE", `/files/${file.id}/recognition`);
  expect([recognition.status, recognition.done + scannedPages.length]).toEqual(["stopped", 15]);
  await ask({ prompt: "Which?", fileIds: [file.id] });
  expect(lastSent()).toMatch(/These pages are pictures, and were not read: [\d, ]*15\.[^]*Berth 1 is free/);

  await app.api.ok("POST", `/files/${file.id}/recognition`);
  await app.parlor.server.stop();
  await app.parlor.start();
  const text = await (await app.api.fetch("GET", `/files/${file.id}/text`)).text();
  expect(text.match(/Berth \d+/g)).toEqual(Array.from({ length: 15 }, (_, index) => `Berth ${index + 1}`));
});

test("a collection is ready only when its scans can be searched", async () => {
  const file = await app.api.addFile("scan.pdf", await berths(4));
  const { id, status } = await app.api.ok("POST", "/collections", { name: "Scans", fileIds: [file.id] });
  expect(status).toBe("indexing");
  await expect.poll(async () => (await app.api.ok("GET", `/collections/${id}`)).status).toBe("ready");
  expect((await app.api.ok("GET", `/collections/${id}/search?q=berth 4`)).items[0]).toMatchObject({
    page: 4,
    recognized: true,
  });
});

test("a model that cannot see gets a picture's English and Chinese text, and one that can still gets the picture", async () => {
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/beta"], vision: false });
  const fileIds = [(await app.api.addFile("sign.png", readDocument("sign.png"))).id];
  const { warnings } = await ask({ model: "openai/beta", prompt: "When?", fileIds });
  expect(lastSent()).toContain(
    "[Text, recognized from a picture, so it may have errors]\nThe ferry leaves at 7:45\n财务部每周五统一打款",
  );
  expect(warnings).toMatchObject([{ code: "FILE_AS_TEXT" }]);
  await ask({ prompt: "When?", fileIds });
  expect(lastSent().map(({ type }) => type)).toEqual(["image_url", "text"]);

  const plain = await sharp({ create: { width: 50, height: 50, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
  const refused = await app.api.call("POST", "/generate", {
    model: "openai/beta",
    fileIds: [(await app.api.addFile("teal.png", plain)).id],
  });
  expect(refused.body.message).toContain("does not take images");
});

test("a PDF goes as it is where the user wants that and the model takes it, and else as text with a warning", async () => {
  const bytes = readDocument("handbook.pdf");
  const { id } = await app.api.addFile("handbook.pdf", bytes);
  await app.api.ok("PATCH", `/files/${id}`, { sendsPages: true });
  app.provider.next((exchange) => exchange.answer(400, { error: { message: "Enough" } }));
  await app.api.call("POST", "/generate", { model: "anthropic/claude-sonnet-4-5", prompt: "Read", fileIds: [id] });
  expect(lastSent()).toMatchObject([
    { type: "document", source: { media_type: "application/pdf", data: bytes.toString("base64") } },
    { type: "text", text: "Read" },
  ]);
  expect((await ask({ prompt: "Read", fileIds: [id] })).warnings).toMatchObject([
    { code: "FILE_AS_TEXT", message: expect.stringContaining("takes no PDF") },
  ]);
  expect(lastSent()).toContain("28 days");
});
