import { parse } from "csv-parse/sync";
import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MAX_FILE_MB: "1" }));
const schema = { type: "object", properties: { word: { type: "string" } }, required: ["word"] };
const textOf = (exchange) => exchange.body.messages[1].content;
const echo = (exchange) => exchange.say(JSON.stringify({ word: textOf(exchange) })).finish();
const words = Array.from({ length: 10 }, (_, index) => `word ${index + 1}`);

async function start(texts = words, input = {}) {
  const csv = `Export of March\r\nID;Text\r\n\r\n${texts.map((text, index) => `${index};${text}`).join("\r\n")}`;
  const { id: fileId } = await app.api.addFile("März.csv", Buffer.from(`\ufeff${csv}`, "utf16le"));
  return (
    await app.api.ok("POST", "/extractions", { fileId, schema, batch: { column: "text" }, maxAttempts: 1, ...input })
  ).id;
}
const reaches = (id, state) => expect.poll(() => app.api.ok("GET", `/extractions/${id}`)).toMatchObject(state);
const downloaded = async (id, query) =>
  Buffer.from(await (await app.api.fetch("GET", `/extractions/${id}/export?${query}`)).arrayBuffer()).toString();

test("a file keeps its name, and its text is read in the encoding that it has", async () => {
  const file = await app.api.addFile("菜谱 café.txt", Buffer.from("Gr\xfc\xdfe \x80 5", "latin1"));
  expect(file).toMatchObject({ name: "菜谱 café.txt", size: 9, mediaType: "text/plain" });
  expect(await (await app.api.fetch("GET", `/files/${file.id}/text`)).text()).toBe("Grüße € 5");
  app.provider.next(echo);
  expect((await app.api.ok("POST", "/extract", { fileId: file.id, schema })).data).toEqual({ word: "Grüße € 5" });
  await app.api.ok("DELETE", `/files/${file.id}`);
});

test("an upload that cannot be read is refused whole, with the cause", async () => {
  const before = await app.api.ok("GET", "/files");
  const refusal = async (...files) => (await app.api.upload(...files)).body;
  expect([
    await refusal(["good.txt", "Fine"], ["noise.txt", Buffer.from([0, 1, 2, 0, 0, 0, 255, 0, 0, 7])]),
    await refusal(["empty.csv", ""]),
    await refusal(["large.txt", "a".repeat(1024 * 1024 + 1)]),
    await refusal(...Array(11).fill(["a.txt", "a"])),
    await refusal(),
    (await app.api.call("POST", "/files", { file: "a" })).body,
  ]).toMatchObject([
    { code: "INVALID_FILE_FORMAT", message: expect.stringMatching(/^noise\.txt/) },
    { code: "INVALID_FILE_FORMAT", message: expect.stringContaining("empty") },
    { code: "FILE_TOO_LARGE", message: expect.stringContaining("1 MB") },
    { message: expect.stringContaining("at most 10 files") },
    { message: expect.stringContaining("-F file=@") },
    { message: expect.stringContaining("-F file=@") },
  ]);
  expect(await app.api.ok("GET", "/files")).toEqual(before);
});

test("a batch goes on after kill -9 without redoing a finished row", async () => {
  app.provider.fallback = (exchange) => words.indexOf(textOf(exchange)) < 4 && echo(exchange);
  const id = await start();
  await reaches(id, { status: "processing", succeeded: 4, total: 10, columns: ["ID", "Text"] });
  await app.parlor.server.stop("SIGKILL");
  app.provider.reset();
  app.provider.fallback = echo;
  await app.parlor.start();
  await reaches(id, { status: "completed", succeeded: 10 });
  expect(app.provider.requests.map(textOf).sort()).toEqual(words.slice(4).sort());
  expect((await app.api.ok("GET", `/extractions/${id}/rows`)).items.map(({ data }) => data.word)).toEqual(words);
});

test("a retry asks only for the rows that failed", async () => {
  app.provider.fallback = (exchange) =>
    /[37]/.test(textOf(exchange)) ? exchange.say("Pardon?").finish() : echo(exchange);
  const id = await start();
  await reaches(id, { status: "completed", succeeded: 8, failed: 2 });
  expect((await app.api.ok("GET", `/extractions/${id}/rows?status=failed`)).items).toMatchObject([
    { number: 3, error: { code: "EXTRACTION_FAILED" }, calls: [{ reply: "Pardon?" }] },
    { number: 7 },
  ]);
  app.provider.reset();
  app.provider.fallback = echo;
  await app.api.ok("POST", `/extractions/${id}/retry`);
  await reaches(id, { status: "completed", succeeded: 10, failed: 0 });
  expect(app.provider.requests.map(textOf).sort()).toEqual(["word 3", "word 7"]);
});

test("cancelling closes the provider's connections and keeps the finished rows", async () => {
  app.provider.fallback = (exchange) => textOf(exchange) === "word 1" && echo(exchange);
  const id = await start();
  await reaches(id, { succeeded: 1 });
  expect((await app.api.call("POST", `/extractions/${id}/retry`)).status).toBe(409);
  expect(await app.api.ok("POST", `/extractions/${id}/cancel`)).toMatchObject({
    status: "cancelled",
    succeeded: 1,
    failed: 0,
  });
  await expect.poll(() => app.provider.requests.every(({ closed }) => closed)).toBe(true);
  app.provider.fallback = echo;
  await app.api.ok("POST", `/extractions/${id}/retry`);
  await reaches(id, { status: "completed", succeeded: 10 });
});

test("a provider that fails every row halts the batch, and a column that is not there is named", async () => {
  await app.isolate();
  app.provider.fallback = (exchange) => exchange.answer(401, { error: { message: "Incorrect API key" } });
  const id = await start([...words, ...words]);
  await reaches(id, { status: "failed", error: { details: { cause: "bad-key" } } });
  expect(app.provider.requests.length).toBeLessThan(10);
  await expect(start(words, { batch: { column: "body" } })).rejects.toThrow(/no column .*body.* It has: ID, Text/);
});

test("each download holds every row, and hostile text stays text", async () => {
  const data = { word: "=cmd|' /C calc'!A0", "a b": { 价格: -1.5 }, tags: ["<b>", "&\u0001"] };
  app.provider.fallback = (exchange) =>
    exchange.say(textOf(exchange) === "@good" ? JSON.stringify(data) : "No").finish();
  const id = await start(["@good", "bad"]);
  await reaches(id, { status: "completed" });
  const records = [
    { row: 1, status: "completed", input: { ID: "0", Text: "@good" }, data },
    { row: 2, status: "failed", input: { ID: "1", Text: "bad" }, error: expect.stringContaining("no JSON") },
  ];
  expect(JSON.parse(await downloaded(id, "format=json"))).toEqual(records);
  expect(
    (await downloaded(id, "format=jsonl"))
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(records);

  const { document } = new JSDOM(await downloaded(id, "format=xml"), { contentType: "application/xml" }).window;
  expect(
    [...document.querySelectorAll('tags item, field[name="a b"] > *')].map(({ textContent }) => textContent),
  ).toEqual(["-1.5", "<b>", "&\ufffd"]);

  const csv = await downloaded(id, "format=csv");
  expect(csv[0]).toBe("\ufeff");
  expect(parse(csv, { bom: true, columns: true })).toMatchObject([
    { "input.Text": "'@good", word: `'${data.word}`, "a b.价格": "-1.5", "row.status": "completed" },
    { word: "", "row.status": "failed" },
  ]);
});
