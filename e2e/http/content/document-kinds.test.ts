import { utils, write } from "@e965/xlsx";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { compoundFileOf, pdfOf, readDocument } from "@/testing/fixtures/documents";
import { zipOf } from "@/testing/fixtures/zips";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MODEL: "openai/alpha" }));

async function read(name, bytes = readDocument(name)) {
  const file = await app.api.addFile(name, bytes);
  return { ...file, text: await (await app.api.fetch("GET", `/files/${file.id}/text`)).text() };
}
const folded = (text) => text.replace(/\s+/g, " ");
const xml = (name, body) =>
  `<w:${name} xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">${body}</w:${name}>`;
const HIDDEN = "Hidden text was left out.";

test.each(["docx", "odt", "rtf", "doc"])(
  "a .%s keeps its numbers, notes and marks, and says what it leaves out",
  async (type) => {
    const { kind, text, leftOut } = await read(`report.${type}`);
    for (const wanted of [
      "Harbour works, draft]",
      "# 1 Dredging We moved 10^6 tonnes of sand.[^1]",
      "[^1]: Measured when wet.",
      "## 1.1 Costs The café costs ~~90~~ 75 €.",
      "Check this price.]",
      "a) Survey b) Dig Then, in 東京(とうきょう) too: c) Inspect",
      "| North | | 40 | | South | 25 | |",
    ])
      expect(folded(text)).toContain(wanted);
    expect(text).not.toMatch(/narwhal|beluga|walrus/);
    expect([kind, ...leftOut.slice(0, 3)]).toEqual([
      "word",
      HIDDEN,
      "Text that tracked changes have deleted was left out.",
      "Pictures were left out: 1.",
    ]);
    if (type === "doc") expect(leftOut[3]).toContain("old equations");
    else expect(text).toContain(String.raw`The area is $\frac{a}{b}$ in all.`);
  },
);

test("Word's lists count as Word counts them, and its ticked boxes and embedded HTML are read", async () => {
  const level = (depth, format, text) =>
    `<w:lvl w:ilvl="${depth}"><w:start w:val="1"/><w:numFmt w:val="${format}"/><w:lvlText w:val="${text}"/></w:lvl>`;
  const item = (list, depth, text) =>
    `<w:p><w:pPr><w:numPr><w:ilvl w:val="${depth}"/><w:numId w:val="${list}"/></w:numPr></w:pPr><w:r><w:t>${text}</w:t></w:r></w:p>`;
  const box = (checked, text) =>
    `<w:p><w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:checkBox><w:default w:val="${checked}"/></w:checkBox></w:ffData></w:fldChar></w:r><w:r><w:instrText>FORMCHECKBOX</w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r><w:r><w:t>${text}</w:t></w:r></w:p>`;
  const body = [item(1, 0, "One"), item(1, 1, "Two"), item(2, 0, "Three"), item(2, 1, "Four"), item(3, 0, "Five")];
  const relation = 'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/aFChunk"';
  const bytes = await zipOf({
    "word/document.xml": xml(
      "document",
      `<w:body>${body.join("")}${box(1, "Tea")}${box(0, "Milk")}<w:altChunk r:id="a"/></w:body>`,
    ),
    "word/numbering.xml": xml(
      "numbering",
      `<w:abstractNum w:abstractNumId="0">${level(0, "chineseCounting", "第%1条")}${level(1, "lowerRoman", "(%2)")}</w:abstractNum>
      <w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num><w:num w:numId="2"><w:abstractNumId w:val="0"/></w:num>
      <w:num w:numId="3"><w:abstractNumId w:val="0"/><w:lvlOverride w:ilvl="0"><w:startOverride w:val="12"/></w:lvlOverride></w:num>`,
    ),
    "word/_rels/document.xml.rels": `<Relationships><Relationship Id="a" ${relation} Target="chunk.html"/></Relationships>`,
    "word/chunk.html": '<html><body><p>Pasted in<span style="display:none"> narwhal</span></p></body></html>',
  });
  const { text, leftOut } = await read("terms.docx", bytes);
  expect(folded(text)).toMatch(/^第一条 One \(i\) Two 第二条 Three \(i\) Four 第十二条 Five ☒ ?Tea ☐ ?Milk Pasted in$/);
  expect(leftOut).toEqual([HIDDEN]);
});

test.each(["docx", "doc", "rtf", "odt"])(
  "symbols, merged cells and hidden paragraphs are read right in .%s",
  async (type) => {
    const { text, leftOut } = await read(`dose.${type}`);
    expect([folded(text), leftOut]).toEqual(["Take 5 μ g, not ~~7~~ Then rest | Both | | C | | A | B | C |", [HIDDEN]]);
  },
);

test("an OpenDocument form gives its ticks and values", async () => {
  const names = Object.entries({ office: "office", text: "text", draw: "drawing", form: "form" })
    .map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`)
    .join(" ");
  const bytes = await zipOf({
    mimetype: "application/vnd.oasis.opendocument.text",
    "content.xml": `<office:document-content ${names}><office:body><office:text><office:forms><form:form>
      <form:checkbox form:id="a" form:label="I agree" form:current-state="checked"/><form:text form:id="b" form:current-value="Ada"/>
      </form:form></office:forms><text:p><draw:control draw:control="a"/><draw:control draw:control="b"/></text:p>
      </office:text></office:body></office:document-content>`,
  });
  expect(folded((await read("consent.odt", bytes)).text)).toBe("☒ I agree Ada");
});

test.each(["xlsx", "xls", "ods"])(
  "a .%s gives dates, percentages, codes, errors and comments, and nothing hidden",
  async (type) => {
    const file = await read(`budget.${type}`);
    expect(file).toMatchObject({
      text: "# Budget\nItem,Share,Due,Code,Rate\nRope,15.5%,2026-03-02,00501,#DIV/0!\n绳索,7%,2026-12-31,10115,2.5\n\n## Notes on Budget\nA2: [Comment: Ask for a quote.]\n\n",
      leftOut: [
        "Hidden sheets were left out: Wages.",
        "Hidden or filtered rows were left out: 1.",
        "Hidden columns were left out: 1.",
      ],
    });
    expect(
      (await app.api.ok("POST", "/tables/query", { fileIds: [file.id], sql: "select * from budget" })).rows,
    ).toEqual([
      ["Rope", 15.5, "2026-03-02", "00501", null],
      ["绳索", 7, "2026-12-31", "10115", 2.5],
    ]);
    expect([file.tables.length, (await app.api.ok("GET", `/files/${file.id}/rows`)).total]).toEqual([1, 2]);
  },
);

test("a workbook that counts from 1904 has the right dates, and names its currencies and formulas without results", async () => {
  const row = [
    { t: "n", v: 1.5, z: "d mmm yy h:mm" },
    { t: "n", v: 4.256, z: "#,##0.00 [$€-407]" },
    { t: "n", f: "B1*2" },
  ];
  const workbook = { ...utils.book_new(utils.aoa_to_sheet([row]), "Old"), Workbook: { WBProps: { date1904: true } } };
  expect(await read("old.xlsx", write(workbook, { type: "buffer" }))).toMatchObject({
    text: "# Old\n1904-01-02 12:00:00,4.256,=B1*2\n\n## Notes on Old\nColumn B has amounts in €.\n\n",
    leftOut: [expect.stringContaining("without their results")],
  });
});

test.each(["pptx", "odp"])("a .%s gives each slide that is shown as a page, with its notes", async (type) => {
  const file = await read(`talk.${type}`);
  expect(file).toMatchObject({
    kind: "word",
    mediaType: expect.stringContaining("presentation"),
    pages: 3,
    leftOut: ["These slides are hidden, and were left out: 2."],
  });
  expect((await app.api.ok("GET", `/files/${file.id}/passages`)).items).toMatchObject([
    { page: 1, text: "The new quay\n\nIt opens in May.\n\nSpeaker's notes: Thank the pilots.\n\n" },
    { page: 3, text: "Questions\n\n" },
  ]);
});

test("an e-book is read with its style sheet", async () => {
  const { kind, text, leftOut } = await read("report.epub");
  expect([kind, leftOut[0]]).toEqual(["word", HIDDEN]);
  expect(text).toMatch(/We moved 10\^6 tonnes of[^]*東京\(とうきょう\)[^]*\| North \| \| 40 \|/);
  expect(text).not.toMatch(/narwhal|beluga/);
});

test("white text in Word is hidden, unless a colour may lie behind it", async () => {
  const shading = '<w:shd w:val="clear" w:fill="1F3864"/>';
  const white = (text, ofRun = "", ofParagraph = "") =>
    `<w:p><w:pPr>${ofParagraph}</w:pPr><w:r><w:rPr><w:color w:val="FFFFFF"/>${ofRun}</w:rPr><w:t>${text}</w:t></w:r></w:p>`;
  const table = `<w:tbl><w:tr><w:tc>${white("Cell")}</w:tc></w:tr></w:tbl>`;
  const body = `<w:body>${white("narwhal")}${white("Run", shading)}${white("Band", "", shading)}${white("Hollow", "<w:outline/>")}${table}</w:body>`;
  const readWith = async (page) => read("cv.docx", await zipOf({ "word/document.xml": xml("document", page + body) }));
  const onPaper = await readWith("");
  expect([folded(onPaper.text), onPaper.leftOut]).toEqual(["Run Band Hollow | Cell |", [HIDDEN]]);
  const onBlack = await readWith('<w:background w:color="000000"/>');
  expect([folded(onBlack.text), onBlack.leftOut]).toEqual(["narwhal Run Band Hollow | Cell |", undefined]);
});

test("text of no size is hidden, but not what a layout puts inside such a box", async () => {
  const body = `<span style="font-size:0">narwhal <b>beluga</b></span><p style="font-size: 1px">orca</p>
    <div style="font-size:0px"> <div class=column>One</div> <span style="font-size:14px">Two</span></div>
    <style>.tags{font-size:0} .tags.open{font-size:14px}</style><div class="tags open">Three</div>`;
  const { text, leftOut } = await read("offer.html", `<html>${body}`);
  expect([folded(text), leftOut]).toEqual(["One Two Three", [HIDDEN]]);
});

const swapped = (bytes, from, to) => Buffer.from(Buffer.from(bytes).toString("latin1").replaceAll(from, to), "latin1");
const inParts = (bytes, change) =>
  zipOf(
    Object.fromEntries(Object.entries(unzipSync(bytes)).map(([path, part]) => [path, change(Buffer.from(part), path)])),
  );

function xlsbOf(change) {
  const workbook = utils.book_new(utils.aoa_to_sheet([["Rope", 2]]), "Stock");
  return inParts(write(workbook, { bookType: "xlsb", type: "buffer" }), change);
}

test("a header for printing is named as left out, unless it only numbers the pages", async () => {
  const draft = (bytes) => swapped(swapped(bytes, "Page ", "Draft"), "P\0a\0g\0e\0 \0", "D\0r\0a\0f\0t\0");
  const withHeader = (text) => (part, path) => {
    const strings = [Buffer.from([text.length, 0, 0, 0]), Buffer.from(text, "utf16le"), Buffer.alloc(20, 0xff)];
    const record = Buffer.concat([Buffer.from([0xdf, 3, 26 + 2 * text.length, 0, 0]), ...strings]);
    return path.endsWith("sheet1.bin") ? Buffer.concat([part, record]) : part;
  };
  const isNamed = async ([type, bytes]) =>
    (await read(`book.${type}`, bytes)).leftOut?.includes("Headers or footers for printing were left out.") ?? false;
  const files = [
    ["xlsx", await inParts(readDocument("budget.xlsx"), draft)],
    ["ods", await inParts(readDocument("budget.ods"), draft)],
    ["xls", draft(readDocument("budget.xls"))],
    ["xlsb", await xlsbOf(withHeader("&CDraft &P"))],
    ["xlsb", await xlsbOf(withHeader("&CPage &P of &N"))],
  ];
  const named = [];
  for (const file of files) named.push(await isNamed(file));
  expect(named).toEqual([true, true, true, true, false]);
});

test("a workbook whose sheet has a garbled name is refused", async () => {
  const bytes = await xlsbOf((part) => swapped(part, "S\0t\0o\0", "S\0\0\0o\0"));
  await expect(read("book.xlsb", bytes)).rejects.toThrow(/spreadsheet is damaged/);
});

test("a web page gives its formulas and ticks, and leaves out what no screen shows", async () => {
  const css = ".gone{display:none} .tab{display:none} .tab.open{display:block} @media print{.wide{display:none}}";
  const body = `<p class=gone>narwhal</p><p hidden>beluga</p><p class="tab open">Tab</p><p class=wide>Wide</p>
    <input type=checkbox checked> Tea <math><msup><mi>x</mi><mn>2</mn></msup></math>`;
  const { text, leftOut } = await read("page.html", `<html><style>${css}</style>${body}`);
  expect([folded(text), leftOut]).toEqual(["Tab Wide ☒ Tea $x^{2}$", [HIDDEN]]);
});

const at = (x, y, text, before = "") => `q BT ${before} /F 10 Tf ${x} ${y} Td (${text}) Tj ET Q `;

test("a PDF's table keeps its empty cells, whichever way its columns are aligned", async () => {
  const rows = [
    at(50, 700, "Item"),
    at(200, 700, "Debit"),
    at(300, 700, "Credit"),
    at(50, 685, "Rope"),
    at(380, 685, "40"),
    at(50, 670, "Tar"),
    at(280, 670, "25"),
  ];
  expect((await read("account.pdf", pdfOf([rows.join("")]))).text).toBe(
    "| Item | Debit | Credit |\n| Rope | | 40 |\n| Tar | 25 | |\n\n",
  );
  expect((await read("report.pdf")).text).toContain("| North | | 40 |\n| South | 25 | |\nThe area is");
});

test("a PDF's overprinted letters count once, and text that cannot be seen is left out", async () => {
  const bold = [..."Hello"].map((letter, index) =>
    [0, 0.3].map((shift) => at(50 + [0, 7.2, 12.8, 15, 17.2][index] + shift, 700, letter)).join(""),
  );
  const hidden = [at(50, 650, "narwhal", "1 g"), at(50, 630, "beluga", "3 Tr"), at(900, 610, "walrus")];
  hidden.push(`${at(50, 550, "orca")} 45 545 60 16 re f `);
  const whiteOnBlack = `40 590 100 20 re f ${at(50, 595, "Banner", "1 g")}`;
  expect(await read("sign.pdf", pdfOf([[...bold, ...hidden, whiteOnBlack].join("")]))).toMatchObject({
    text: "Hello\nBanner\n\n",
    leftOut: [HIDDEN],
  });
});

test.each(["", "/AcroForm << /Fields [] >>"])(
  "a PDF gives its form's values, its comments and what is highlighted %s",
  async (catalog) => {
    const annotations = [
      "/Subtype /Widget /FT /Tx /T (Name) /V (Ada) /Rect [50 600 150 620]",
      "/Subtype /Widget /FT /Btn /T (Member) /V /Yes /AS /Yes /AP << /N << /Yes 5 0 R >> >> /Rect [50 570 60 580]",
      "/Subtype /Highlight /T (Editor) /Contents (Too late) /QuadPoints [49 710 76 710 49 697 76 697] /Rect [49 697 76 710]",
    ];
    const more = `/Annots [${annotations.map((each) => `<< /Type /Annot ${each} >>`).join(" ")}]`;
    expect((await read("form.pdf", pdfOf([at(50, 700, "Friday at noon")], undefined, more, catalog))).text).toBe(
      "Friday at noon\n\n[Form fields]\nName: Ada\n☒ Member\n[Highlighted: Friday]\n[Comment by Editor: Too late]\n\n",
    );
  },
);

test("an Arabic ligature keeps the order of its letters, and a number in Arabic text that of its digits", async () => {
  const letters = "/Encoding << /Differences [66 /uni0645 /uniFEFB /uni0633] >>";
  const { text } = await read(
    "greeting.pdf",
    pdfOf(
      [at(50, 700, "12 BCD")],
      `/Subtype /Type1 /BaseFont /Helvetica /FirstChar 32 /LastChar 68 /Widths [${"500 ".repeat(37)}] ${letters}`,
    ),
  );
  expect(text.trim()).toBe("سلام 12");
});

const mail = (parts) =>
  [
    "From: =?UTF-8?B?5ZGo5LqU?= <a@example.com>\r\nTo: b@example.com\r\nSubject: =?ISO-8859-1?Q?Gr=FC=DFe?=",
    'MIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary="cut"\r\n',
    "--cut\r\nContent-Type: text/plain; charset=windows-1251\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n=C4=E0",
    ...parts.map(
      (name) =>
        `--cut\r\nContent-Type: application/octet-stream\r\nContent-Disposition: attachment; filename="${name}"\r\nContent-Transfer-Encoding: base64\r\n\r\n${readDocument(name).toString("base64")}`,
    ),
    "--cut--\r\n",
  ].join("\r\n");

test("a mail gives its headers, its text and its attachments, and names those that it cannot read", async () => {
  const { kind, text, leftOut } = await read("saved.txt", mail(["report.docx", "sign.png", "locked.pdf"]));
  expect(text).toMatch(
    /^From: 周五 <a@example.com>\nTo: b@example.com\nSubject: Grüße\n\nДа\n\n# Attachment: report.docx\n[^]*10\^6 tonnes/,
  );
  expect([kind, ...leftOut.slice(0, 2)]).toEqual([
    "text",
    "Attached files were left out: sign.png, locked.pdf.",
    `report.docx: ${HIDDEN}`,
  ]);
});

test("a mail whose lines end in carriage returns reads the same", async () => {
  const { text } = await read("saved.eml", mail([]));
  expect((await read("old.eml", mail([]).replaceAll("\r\n", "\r"))).text).toBe(text);
});

test("a kind that the admin forbids does not come in as a mail's attachment", async () => {
  await app.api.ok("PATCH", "/defaults", { fileKinds: ["text"] });
  const { leftOut } = await read("saved.eml", mail(["report.docx"]));
  await app.api.ok("PATCH", "/defaults", { fileKinds: null });
  expect(leftOut).toEqual(["Attached files were left out: report.docx."]);
});

test("a message of Outlook's gives its text and its attachments", async () => {
  const wide = (text) => Buffer.from(text, "utf16le");
  const attachment = "__attach_version1.0_#00000000/__substg1.0_";
  const bytes = compoundFileOf({
    "__properties_version1.0": Buffer.alloc(32),
    "__substg1.0_0037001F": wide("周末计划"),
    "__substg1.0_1000001F": wide("See the budget."),
    [`${attachment}3707001F`]: wide("budget.xls"),
    [`${attachment}37010102`]: readDocument("budget.xls"),
  });
  expect((await read("plan.msg", bytes)).text).toMatch(
    /^Subject: 周末计划\n\nSee the budget.\n\n# Attachment: budget.xls\n[^]*Rope,15.5%/,
  );
});

test.each([
  ["heic", "image/jpeg"],
  ["bmp", "image/png"],
])("a .%s goes to the model as %s", async (type, mediaType) => {
  const file = await read(`sign.${type}`);
  await app.api.ok("POST", "/generate", { fileIds: [file.id] });
  expect(app.provider.requests.at(-1).body.messages[0].content[0].image_url.url).toContain(`data:${mediaType};`);
  expect(file).toMatchObject({ width: 720, height: 160, text: expect.stringContaining("ferry") });
});

test("the model is told what was left out, in a chat, of a collection and on the OpenAI route", async () => {
  const { id } = await read("report.docx");
  const sent = () => JSON.stringify(app.provider.requests.at(-1).body.messages);
  await app.api.ok("POST", "/generate", { prompt: "Read", fileIds: [id] });
  expect(sent()).toContain(`<file name=\\"report.docx\\" note=\\"${HIDDEN}`);
  const collection = await app.api.ok("POST", "/collections", { name: "Works", fileIds: [id] });
  await expect.poll(async () => (await app.api.ok("GET", `/collections/${collection.id}`)).status).toBe("ready");
  await app.api.ok("POST", "/generate", { prompt: "Dredging costs?", collectionIds: [collection.id] });
  expect(sent().split(HIDDEN)).toHaveLength(2);
  const file = {
    filename: "a.docx",
    file_data: `data:application/zip;base64,${readDocument("report.docx").toString("base64")}`,
  };
  await app.api.ok("POST", "/v1/chat/completions", {
    model: "openai/alpha",
    messages: [{ role: "user", content: [{ type: "file", file }] }],
  });
  expect(sent()).toContain(`<file name=\\"a.docx\\" note=\\"${HIDDEN}`);
});
