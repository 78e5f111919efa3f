import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { decodeText } from "@/lib/base/text/decode-text";
import { readTable } from "./read-table";
import { csvLines } from "./write-csv";

const columns = ["id", "text", "price"];
const rows = [
  ["1", "Café, très bon; merci", "4,50"],
  ["2", 'She said "no"\nand left', "3"],
  ["3", "Grüße", ""],
];
const quoted = (cell, separator) =>
  cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
const csv = (separator, between = "\n") =>
  [columns, ...rows].map((row) => row.map((cell) => quoted(cell, separator)).join(separator)).join(between);
const read = (saved, mediaType = "text/csv", headerRow = undefined) =>
  decodeText(Buffer.from(saved)).then(({ text }) => readTable({ text, mediaType }, headerRow));

test.each([
  ["commas", csv(",")],
  ["semicolons", csv(";")],
  ["tabs", csv("\t")],
  ["a byte-order mark and Windows line ends", `\ufeff${csv(",").replaceAll("\n", "\r\n")}\r\n`],
  ["UTF-16", Buffer.from(`\ufeff${csv("\t")}`, "utf16le")],
  ["UTF-16 with no mark, big end first", Buffer.from(csv(";"), "utf16le").swap16()],
  ["Windows-1252", Buffer.from(csv(";"), "latin1")],
  ["a title row", `Reviews, March 2026\n${csv(";")}`],
  ["a title row that Excel padded", `Reviews,,\n,,\n${csv(",")}`],
  ["a title and a date", `Reviews\nExported,2026-03-01\n\n${csv(",")}`],
  ["empty rows", `\n${csv(";", "\n;;\n\n")}\n ; ; \n`],
  ["a Markdown fence", "```csv\n" + csv(",") + "\n```\n"],
  ["a sep= line", `sep=;\n${csv(";")}`],
  ["a separator after each row", `${csv(",", ",\n")},`],
  ["JSON Lines", rows.map(([id, text, price]) => JSON.stringify({ id: +id, text, price })).join("\n\n")],
  [
    "a JSON list",
    JSON.stringify(
      rows.map(([id, text, price]) => ({ id, text, price })),
      null,
      2,
    ),
  ],
])("a file with %s gives the same rows", async (_, saved) => {
  expect(await read(saved)).toMatchObject({ columns, rows });
});

test.each([
  ["text\nLate, and cold\nFine, thanks\nGood", ["text"], [["Late, and cold"], ["Fine, thanks"], ["Good"]]],
  ["Reviews of March\ntext\nIt came late\nIt was fine", ["text"], [["It came late"], ["It was fine"]]],
  ["The parcel came two days late.\nIt was fine", ["Column 1"], [["The parcel came two days late."], ["It was fine"]]],
  [
    ",text\n0,Late\n1,Fine",
    ["Column 1", "text"],
    [
      ["0", "Late"],
      ["1", "Fine"],
    ],
  ],
  [
    "1,Late\n2,Fine",
    ["Column 1", "Column 2"],
    [
      ["1", "Late"],
      ["2", "Fine"],
    ],
  ],
  ["Reviews;\nid;text\n1;Late", ["id", "text"], [["1", "Late"]]],
  ["Customer feedback\nGreat\nIt was slow.", ["Customer feedback"], [["Great"], ["It was slow."]]],
  ["评论\n很好,下次再来\n太慢,不推荐", ["评论"], [["很好,下次再来"], ["太慢,不推荐"]]],
  ['id, text\n1, "Good, but slow"', ["id", "text"], [["1", "Good, but slow"]]],
  ["Report,March\nid,text,score\n1,Late,2", ["id", "text", "score"], [["1", "Late", "2"]]],
  ["When,Why? Be specific.\n2026-01-05,Late", ["When", "Why? Be specific."], [["2026-01-05", "Late"]]],
  ["name,2023,2024\nAda,1,2", ["name", "2023", "2024"], [["Ada", "1", "2"]]],
  ['{"data":[{"a":1},{"a":2}]}', ["a"], [["1"], ["2"]]],
  ["a,A\n1,2", ["a", "A (2)"], [["1", "2"]]],
  ['{"id":12345678901234567890}', ["id"], [["12345678901234567890"]]],
])("%j loses no row and no digit", async (saved, columns, rows) => {
  expect(await read(saved)).toMatchObject({ columns, rows });
});

test("the header can be named where it cannot be told from the rows", async () => {
  expect((await read("Late\nFine", "text/csv", 0)).rows).toEqual([["Late"], ["Fine"]]);
});

test.each([
  ['id,text\n1,fine\n2,"never closed\n3,lost', /quotation mark after line 2/],
  ["id,text\n1,fine\n2,late, and cold\n3,good", /Line 3 has 3 cells/],
  ["id,text\n1,Good, but slow\n2,Bad, really\n3,Fine", /Line 2 has 3 cells/],
  ['id,text\n1,"Great\n2,Bad\n3,He said "no"\n4,ok', /after line 1 is not closed/],
  ['id\ttext\n1\t"Unbelievable\n2\tA screen of 15"\n3\tok', /after line 1 is not closed/],
  ["id,text\n", /no rows/],
  ['{"a":1}\n{"a":', /Line 2 is not valid JSON/],
  [`text\n${"a b\n".repeat(100_001)}`, /over 100,000 rows/],
])("a file that cannot be read gets a message (%#)", async (saved, message) => {
  await expect(read(saved)).rejects.toThrow(message);
});

test("no cell that is written can run as a formula, and numbers stay numbers", () => {
  const cells = ["=1+1", " +A1", "-2+3", "@SUM(A1)", "\t=1", ["=1", "b"], "a;=1", "007", -2.5];
  expect(parse(csvLines([cells], ","))).toEqual([
    ["'=1+1", "' +A1", "'-2+3", "'@SUM(A1)", "'\t=1", "'=1; b", "a;=1", "\t007", "-2.5"],
  ]);
  expect(csvLines([["a;=1"], ["é", -2.5]], ";")).toBe('"a;=1"\r\né;"-2,5"\r\n');
});
