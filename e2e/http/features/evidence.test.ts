import { expect, test } from "vitest";
import { says } from "@/testing/fakes/tool-scripts";
import { pdfOf, pdfPage, readDocument, scannedPage } from "@/testing/fixtures/documents";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));

const object = (properties) => ({ type: "object", properties, additionalProperties: false });
const text = { type: "string" };
const number = { type: "number" };
const gives = (value) => says(JSON.stringify(value));
const extract = (input) => app.api.ok("POST", "/extract", input);
const download = async (id, query) => (await app.api.fetch("GET", `/extractions/${id}/export?${query}`)).text();

test("each text, number and date gets its place or is marked, with no further call", async () => {
  const source = "😀 North\nLtd asks for 1.234,50 € by 2 March 2026.";
  const schema = object({
    "who/what": text,
    total: number,
    due: text,
    city: text,
    paid: { type: "boolean" },
    mood: { enum: ["calm"] },
  });
  app.provider.next(
    gives({ "who/what": "North Ltd", total: 1234.5, due: "2026-03-02", city: "Oslo", paid: false, mood: "calm" }),
  );
  expect(await extract({ text: source, schema })).toMatchObject({
    attempts: 1,
    evidence: [
      { path: "/who~1what", found: true, start: 3, end: 12 },
      { path: "/total", found: true, start: 22, end: 30 },
      { path: "/due", found: true, start: 36, end: 48 },
      { path: "/city", found: false },
      { path: "/mood", found: false, expected: false },
    ],
  });
});

test("a value that stands in the text several times is found beside the others of its item", async () => {
  const source = "Tea 2\nJam 2\nTea 2";
  app.provider.next(gives({ items: ["Tea", "Jam", "Tea"].map((name) => ({ name, count: 2 })) }));
  const { evidence } = await extract({
    text: source,
    schema: { type: "array", items: object({ name: text, count: number }) },
  });
  expect(evidence.map(({ start }) => start)).toEqual([0, 4, 6, 10, 12, 16]);
});

test("a value of a file has its page, also in a scan that was still being recognized", async () => {
  const schema = object({ berth: number });
  for (const last of [pdfPage(["Berth 17 is free"]), await scannedPage("Berth 17 is free")]) {
    const { id: fileId } = await app.api.addFile("berths.pdf", pdfOf([pdfPage(["Harbour"]), last]));
    app.provider.next(gives({ berth: 17 }));
    const [{ start, end, page }] = (await extract({ fileId, schema })).evidence;
    expect([(await (await app.api.fetch("GET", `/files/${fileId}/text`)).text()).slice(start, end), page]).toEqual([
      "17",
      2,
    ]);
  }
});

test("a picture's values are looked for in its recognized text, which is all that a model without eyes gets", async () => {
  const { id: fileId } = await app.api.addFile("sign.png", readDocument("sign.png"));
  await app.api.ok("PATCH", "/models/settings", { models: ["openai/beta"], vision: false });
  const sent = [];
  for (const model of ["openai/alpha", "openai/beta"]) {
    app.provider.next(gives({ time: "07:45" }));
    const { evidence, recognizedText } = await extract({ fileId, model, schema: object({ time: text }) });
    expect(recognizedText.slice(evidence[0].start, evidence[0].end)).toBe("7:45");
    sent.push(app.provider.requests.at(-1).body.messages[1].content);
  }
  expect(sent).toMatchObject([[{ type: "image_url" }, { type: "text" }], expect.stringContaining("ferry")]);
});

test("what a file's reader left out is said to the model and in the warnings", async () => {
  const { id: fileId } = await app.api.addFile("report.docx", readDocument("report.docx"));
  app.provider.next(gives({}));
  const { warnings } = await extract({ fileId, schema: object({ name: text }) });
  expect([warnings[0].message, app.provider.requests.at(-1).body.messages[0].content]).toEqual(
    Array(2).fill(expect.stringContaining("report.docx: Hidden text was left out.")),
  );
});

test("a schema that demands evidence has a miss asked again, and fails if it stays", async () => {
  const schema = { ...object({ name: text, gist: { ...text, "x-evidence": false } }), "x-evidence": true };
  app.provider.next(gives({ name: "Byron", gist: "A greeting" }), gives({ name: "Ada", gist: "A greeting" }));
  expect(await extract({ text: "Hello, Ada", schema })).toMatchObject({ attempts: 2, data: { name: "Ada" } });
  const { body } = app.provider.requests.at(-1);
  expect([body.messages.at(-1).content, JSON.stringify(body).includes("x-evidence")]).toEqual([
    expect.stringContaining("/name is not in the text"),
    false,
  ]);
  app.provider.next(gives({ name: "Byron" }));
  expect((await app.api.call("POST", "/extract", { text: "Hello, Ada", schema, maxAttempts: 1 })).body).toMatchObject({
    code: "EXTRACTION_FAILED",
    details: { errors: [{ path: "/name", keyword: "evidence" }] },
  });
});

test("a batch is filtered to its doubtful rows, corrected by hand, and downloaded with its evidence", async () => {
  const { id: fileId } = await app.api.addFile(
    "notes.csv",
    "note,change\nTea costs 4,-12.5\nJam costs 7,3\nOil is dear,=1+1\n",
  );
  const answer = (exchange) => gives({ price: exchange.transcript[1].includes("Tea") ? 4 : 9 })(exchange);
  app.provider.next(answer, answer, answer);
  const { id } = await app.api.ok("POST", "/extractions", {
    fileId,
    batch: { column: "note" },
    schema: object({ price: number }),
  });
  const status = () => app.api.ok("GET", `/extractions/${id}`);
  const doubtful = async () =>
    (await app.api.ok("GET", `/extractions/${id}/rows?doubtful=true`)).items.map((row) => row.number);
  const correct = (row, body) => app.api.call("PATCH", `/extractions/${id}/rows/${row}`, body);
  await expect.poll(status).toMatchObject({ status: "completed", doubtful: 2 });
  expect(await doubtful()).toEqual([2, 3]);

  expect((await correct(2, { path: "/price", value: "seven" })).body.message).toContain("/price must be number");
  expect((await correct(2, { path: "/price/x/y", value: 1 })).body.message).toContain("no such place");
  expect((await correct(2, { path: "/price", value: 7 })).body).toMatchObject({
    data: { price: 7 },
    original: { price: 9 },
    evidence: [{ found: true, start: 10, corrected: true }],
  });
  expect([await doubtful(), (await status()).doubtful]).toEqual([[3], 1]);
  expect((await download(id, "format=csv&evidence=true")).trim().split("\r\n")).toEqual([
    "row,input.note,input.change,price,price.evidence,row.status,row.notes",
    "1,Tea costs 4,-12.5,4,Tea costs «4»,completed,",
    '2,Jam costs 7,3,7,"checked by hand; Jam costs «7»",completed,',
    "3,Oil is dear,'=1+1,9,NOT IN THE TEXT,completed,",
  ]);
  expect(JSON.parse(await download(id, "format=json&evidence=true"))[0].evidence).toMatchObject([
    { path: "/price", quote: "4" },
  ]);

  await correct(3, { path: "/price", value: 9 });
  expect([await doubtful(), (await correct(1, { path: "/price" })).body.data]).toEqual([[], {}]);
});

test("a confirmed item that is removed does not pass its mark to the next", async () => {
  app.provider.next(gives({ counts: [99, 99, 2] }));
  const schema = object({ counts: { type: "array", items: number } });
  const { id } = await app.api.ok("POST", "/extractions", { text: "Ann 1, Bob 2", schema });
  await expect.poll(async () => (await app.api.ok("GET", `/extractions/${id}`)).status).toBe("completed");
  await app.api.ok("PATCH", `/extractions/${id}/rows/1`, { path: "/counts/0", value: 99 });
  const { evidence } = await app.api.ok("PATCH", `/extractions/${id}/rows/1`, { path: "/counts/0" });
  expect(evidence[0]).toEqual({ path: "/counts/0", found: false });
  expect(await download(id, "format=csv&evidence=true")).toContain("/counts/0: NOT IN THE TEXT");
});

test("a schema is drafted from a list of columns under the user's own names, or from a description", async () => {
  const draft = async (columns) => (await app.api.ok("POST", "/schemas/draft", { columns })).schema;
  app.provider.next(gives({ Supplier: "text", 总额: "number", "due date": "date" }));
  expect(await draft("Supplier, 总额 and due date")).toEqual(
    object({ Supplier: text, 总额: number, "due date": { ...text, format: "date" } }),
  );
  const columns = [
    { name: "size", type: "text", choices: ["S", "L"] },
    { name: "gist", type: "summary" },
  ];
  app.provider.next(gives({ columns, severalRows: true }));
  expect(await draft("For each shirt in the order, its size (S or L) and what is said of it")).toEqual({
    type: "array",
    items: object({ size: { ...text, enum: ["S", "L"] }, gist: { ...text, "x-evidence": false } }),
  });
});
