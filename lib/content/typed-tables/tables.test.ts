import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDocument } from "@/testing/fixtures/documents";
import { csvOf, revenueBy, sales } from "@/testing/fixtures/sales";
import { unzip, zipOf } from "@/testing/fixtures/zips";
import { plainNumber } from "./numbers";
import { createTableJob } from "./table-job";
import { distinctStems } from "./table-names";

async function load(content, format = "csv") {
  const job = createTableJob(() => Buffer.from(content));
  const { tables, tableProblem } = await job({ format, stem: "t" });
  return { ...tables[0], tables, tableProblem, job, ask: (sql) => job({ sql }).rows };
}

/** Reads cells as the second column of a table. */
async function column(cells, { name = "v", separator = "," } = {}) {
  const rows = cells.map((cell, index) => [`item${index}`, cell]);
  const { columns, notes, ask } = await load(csvOf([["name", name], ...rows], separator));
  return { ...columns[1], notes, values: ask(`select "${name}" from t`).flat() };
}

describe("a table as people save it", () => {
  // More rows than are surveyed at first.
  const all = sales(1500);
  const header = Object.keys(all[0]);
  const rows = all.map(Object.values);
  const total = revenueBy(all, () => "")[0][1];
  const changed = (name, change) => all.map((sale) => Object.values({ ...sale, [name]: change(sale[name]) }));
  const inLocale = (locale) => changed("revenue", (value) => value.toLocaleString(locale));
  const dates = (write) => changed("date", (date) => write(...date.split("-")));
  const clean = csvOf([header, ...rows]);

  test.each([
    ["clean", clean, []],
    ["with Windows line ends and a byte order mark", `\ufeff${clean.replaceAll("\n", "\r\n")}`, []],
    ["in UTF-16", Buffer.from(`\ufeff${csvOf([header, ...rows], "\t")}`, "utf16le"), []],
    ["in Windows-1252", Buffer.from(clean, "latin1"), []],
    ["with a stray NUL", clean.replace("North", "North\0"), []],
    ["with separate accents", clean.normalize("NFD"), []],
    ["with a space after each comma", csvOf([header, ...rows], ", "), []],
    ["in a code fence", `\`\`\`csv\n${clean}\`\`\`\n`, []],
    ["with German numbers", csvOf([header, ...inLocale("de")], ";"), []],
    ["with French numbers", csvOf([header, ...inLocale("fr")], ";"), []],
    ["with Swiss numbers", csvOf([header, ...inLocale("de-CH")], ";"), []],
    ["with American numbers", csvOf([header, ...inLocale("en")]), []],
    ["with an accountant's numbers", csvOf([header, ...changed("revenue", (v) => (v < 0 ? `($${-v})` : `$${v}`))]), []],
    ["with the day first", csvOf([header, ...dates((year, month, day) => `${day}/${month}/${year}`)]), []],
    ["with the month first", csvOf([header, ...dates((year, month, day) => `${+month}/${+day}/${year.slice(2)}`)]), []],
    ["with Chinese dates", csvOf([header, ...dates((year, month, day) => `${year}年${+month}月${+day}日`)]), []],
    [
      "with serial dates",
      csvOf([header, ...changed("date", (date) => Date.parse(date) / 864e5 + 25_569)]),
      [/count of days/],
    ],
    ["below a title", `Sales report\nExported,2026-01-01\n\n${clean}`, [/Row 1 .*above/, /Row 2 .*above/]],
    ["with a row of units", csvOf([header, ["", "", "", "", "", "pcs", "EUR", ""], ...rows]), [/Row 2 .*units/]],
    ["with a total", `${clean}Total,,,,,,${total},\n`, [/Row 1502 .*totals/]],
    ["with a total that has no label", `${clean},,,,,,${total},\n`, [/Row 1502 .*totals/]],
    ["with a total and a remark", `${clean}Summe,,,,,,1,\n\nSource: the shop\n`, [/totals/, /Row 1504 .*remark/]],
    ["made of two files", csvOf([header, ...rows.slice(0, 9), header, ...rows.slice(9)]), [/Row 11 repeats/]],
    ["with an empty margin", csvOf([header, ...rows].map((row) => ["", ...row, ""])), []],
  ])("%s gives the right totals", async (_, content, notes) => {
    const table = await load(content);
    expect(table.notes).toEqual(notes.map((note) => expect.stringMatching(note)));
    expect(table.columns.map(({ type }) => type).join()).toBe("integer,date,text,text,text,integer,number,boolean");
    expect(table.ask("select region, sum(revenue) from t group by 1")).toEqual(revenueBy(all, ({ region }) => region));
    expect(table.ask("select strftime('%Y-%m', date), sum(revenue) from t where paid group by 1")).toEqual(
      revenueBy(
        all.filter(({ paid }) => paid),
        ({ date }) => date.slice(0, 7),
      ),
    );
  });

  test("JSON Lines may have comments, trailing commas, NaN and fields that come late", async () => {
    const table = await load('// x\n{"a": 1, "s": "NaN,]"}\n\n{"a": NaN,},\n{"a": 2.5, "b": {"c": 7}}', "json-lines");
    expect(table.ask("select a, s, b ->> 'c' from t")).toEqual([
      [1, "NaN,]", null],
      [null, null, null],
      [2.5, null, 7],
    ]);
    await expect(load('{"a": 1}\n{"a": ', "json-lines")).rejects.toThrow("Line 2 is not valid JSON");
    expect((await load('{"name": "app", "list": [1]}', "json")).tables).toEqual([]);
  });

  test("a further sheet is named after the file and the sheet", async () => {
    const { tables, ask } = await load(readDocument("stock.xlsx"), "excel");
    expect(ask("select name from sqlite_schema").flat()).toEqual(["t", `t_${tables[1].sheet}`]);
    expect(tables[0].columns.map(({ type }) => type)).toEqual(["text", "number", "date"]);
  });

  test("a spreadsheet's error cells are counted in a note", async () => {
    const files = await unzip(readDocument("stock.xlsx"));
    const path = "xl/worksheets/sheet1.xml";
    files[path] = files[path].replace(/t="n"><v>[^<]*/, 't="e"><v>#DIV/0!');
    expect((await load(await zipOf(files), "excel")).notes).toContainEqual(expect.stringMatching(/#DIV.*empty: 1\./));
  });

  test("a row that has shifted, or an open quotation mark, is refused with its place", async () => {
    await expect(load(`${clean}1,2024-01-01,North,C1,Desk, oak,2,3,true\n`)).rejects.toThrow("Line 1502 has 9 cells");
    await expect(load('a,b\n1,"open\n2,x\n')).rejects.toThrow("quotation mark after line 1");
  });

  test("quoted line breaks and quotation marks survive", async () => {
    const table = await load(`n,text\n${Array.from({ length: 4 }, (_, n) => `${n},"a ""b""\nc"\n`).join("")}`);
    expect(table.ask("select text, count(*) from t group by 1")).toEqual([['a "b"\nc', 4]]);
  });

  test("names repeated below their groups get the group's name, and a table without names gets numbers", async () => {
    const grouped = await load(",Plan,,Actual,\nregion,Q1,Q2,Q1,Q2\nN,1,2,3,4\nS,5,6,7,8\n");
    expect(grouped.columns.map(({ name }) => name)).toEqual(["region", "Plan Q1", "Plan Q2", "Actual Q1", "Actual Q2"]);
    expect(await load("north,east,a,1\nsouth,west,b,2\n")).toMatchObject({
      rowCount: 2,
      notes: [expect.stringMatching(/numbered/)],
    });
    expect(await load("region,2024-01,2024-02\nN,1,2\nS,3,4\n")).toMatchObject({ rowCount: 2, notes: [] });
    expect(await load("region,2023,2024\nN,1,2\nS,3,4\n")).toMatchObject({ rowCount: 2, notes: [] });
  });
});

describe("totals", () => {
  test("subtotals are left out, and a firm called Total is not", async () => {
    const nested = await load("region,city,n\nN,a,1\nN,b,2\nN Total,,3\nS,c,4\nS Total,,4\nGrand Total,,7\n");
    expect([nested.ask("select sum(n) from t"), nested.notes]).toEqual([[[7]], [expect.stringMatching(/in all: 3/)]]);
    const firms = await load("firm,n\nShell,5\nTotal,3\nBP,4\nTotal Energies,2\n");
    expect([firms.ask("select sum(n) from t"), firms.notes]).toEqual([
      [[14]],
      [expect.stringMatching(/counts as data/)],
    ]);
  });

  test.each([
    ["in a later column", "region,city,n\nN,a,10\nN,b,20\nN,Total,30\nS,c,11\nS,Total,11\n"],
    ["beside a date", "day,what,n\n2024-01-01,a,10\n2024-01-02,b,31\n2024-01-31,Total,41\n"],
    [
      "in three levels",
      "a,b,n\nN,x,10\n,x Total,10\nN,y,20\n,y Total,20\nN Total,,30\nS,z,5\n,z Total,5\nS,w,6\n,w Total,6\nS Total,,11\n",
    ],
    ["in German", "a;b;n\nNord;x;10\nNord;y;20\nNord Ergebnis;;30\nSüd;z;11\nSüd Ergebnis;;11\nGesamtergebnis;;41\n"],
    ["in Chinese", "地区,城市,n\n华北,北京,10\n华北,天津,20\n华北小计,,30\n华南,广州,11\n合 计,,41\n"],
    ["without labels", "a,b,n\nN,x,10\nN,y,20\n,,30\nS,z,5\nS,w,6\n,,11\n,,41\n"],
    ["with an average", "a,n\nx,10\ny,31\nTotal,41\nAverage,20.5\n"],
    ["as pandas writes it", "a,n\nx,10\ny,31\nAll,41\n"],
  ])("a summary %s is not data", async (_, text) => {
    const { ask, notes } = await load(text);
    expect([ask("select sum(n) from t"), notes]).toEqual([[[41]], [expect.stringMatching(/holds totals/)]]);
  });

  test("rows that only look like totals or units are data", async () => {
    expect(await load("name,n\na,1\nb,2\nc,3\nd,6\n")).toMatchObject({
      rowCount: 4,
      notes: [expect.stringMatching(/equals the sum/)],
    });
    expect((await load("firm,shops,n\nAcme,1,100\nTotal Wine,1,55\nBeta,2,7\n")).rowCount).toBe(3);
    expect((await load("name,state,a,b\nAnn,new,tbd,tbd\nBo,old,1,2\nCy,old,5,7\nDi,old,3,4\n")).rowCount).toBe(4);
    expect((await load("name,n\nAnn,4\nMax,7\nBo,1\nMin,9\n")).rowCount).toBe(4);
  });
});

describe("what stands around a table", () => {
  test.each([
    ["Account,12345\nPeriod,2024\n\ndate,n\n2024-01-01,10\n2024-01-02,31\n", /Row 2 .*above/],
    ["Konto;DE123\nSaldo;1.000,00\n\nDatum;Text;n\n01.02.2024;Tee;10,00\n03.02.2024;Miete;31,00\n", /Row 2 .*above/],
    ["name,n\na,10\nb,31\n\ncity,people\nx,500\n", /Another table begins at row 5/],
    ["name,kind,n\na,x,10\nb,y,31\n\nCities\ncity,land,people,area\nx,y,500,3\n", /Another table begins at row 5/],
    ["region,city,n\nN,a,10\n,b,20\nS,c,5\n,d,6\n", /“region” is empty in 2 of the rows/],
  ])("%j", async (text, note) => {
    const { ask, notes } = await load(text);
    expect([ask("select sum(n) from t"), notes.at(-1)]).toEqual([[[41]], expect.stringMatching(note)]);
  });
});

describe("columns", () => {
  test.each([
    [["1.200,-", "50,- €", "20,-"], "integer", [1200, 50, 20]],
    [["12345678901234567890", "1"], "text", ["12345678901234567890", "1"]],
    [["NA", "DE", ""], "text", ["NA", "DE", null]],
    [["1.0", "2e1", "−3", "4-", "５"], "integer", [1, 20, -3, -4, 5]],
    [["12 kg", "1.5 kg"], "number", [12, 1.5]],
    [["1,23,456.5", ".5"], "number", [123_456.5, 0.5]],
    [["TRUE", "False"], "boolean", [1, 0]],
    [
      ["31 Jan 2024", "1. März 2024", "Sept 3, 2024", "04-Feb-24"],
      "date",
      ["2024-01-31", "2024-03-01", "2024-09-03", "2024-02-04"],
    ],
    [["1/31/2024 12:05 AM", "2024-02-01T13:00:07Z"], "datetime", ["2024-01-31 00:05:00", "2024-02-01 13:00:07"]],
    [["1.2.10", "2.0.1"], "text", ["1.2.10", "2.0.1"]],
  ])("%j is %s", async (cells, type, values) => {
    expect(await column(cells)).toMatchObject({ type, values, notes: [] });
  });

  test.each([
    [["01/02/2024", "03/04/2024"], ",", ["01/02/2024", "03/04/2024"], /day or the month first/],
    [["1,234", "5"], ",", [1234, 5], /1,234 is read as 1234/],
    [["1.234", "5"], ";", [1234, 5], /1.234 is read as 1234/],
    [["1.200 €", "800 €"], ",", [1.2, 800], /1.200 € is read as 1.2/],
    [["007", "12", "13", "14"], ",", ["007", "12", "13", "14"], /has codes/],
    [["1,200.00", "1,200.00", "1,200.00", "12k"], ",", [1200, 1200, 1200, null], /holds “12k”/],
    [["$1", "€2"], ",", ["$1", "€2"], /different units/],
    [["1", "2", "a few"], ",", ["1", "2", "a few"], /mixes numbers/],
    [["1", "#DIV/0!", "n/a"], ",", [1, null, null], /row 3 holds “#DIV\/0!”.*in all: 2/],
  ])("%j is read with a note", async (cells, separator, values, note) => {
    expect(await column(cells, { separator })).toMatchObject({ values, notes: [expect.stringMatching(note)] });
  });

  test("what a late row proves holds for the rows before it", async () => {
    const late = async (early, last, how) => (await column([...Array(1200).fill(early), last], how)).values.slice(-2);
    expect(await late("01/02/2024", "1/31/2024")).toEqual(["2024-01-02", "2024-01-31"]);
    expect(await late("01/01/2024", "1/31/2024")).toEqual(["2024-01-01", "2024-01-31"]);
    expect(await late("1.234", "1.234,5")).toEqual([1234, 1234.5]);
    expect(await late("1", "1.5")).toEqual([1, 1.5]);
    expect(await late("1", "007", { name: "zip" })).toEqual(["1", "007"]);
    expect(await late("1", "C53", { name: "InvoiceNo" })).toEqual(["1", "C53"]);
    expect(await late("", "5")).toEqual([null, 5]);
  });

  test("a cell that is no number counts as empty, and is kept in a column beside it", async () => {
    const table = await load(`name,n\n${"a,1\n".repeat(1200)}b,about 12\nc,2\n`);
    expect(table.ask("select sum(n), max(n), max(n_text), count(*) from t")).toEqual([[1202, 2, "about 12", 1202]]);
    expect(table.notes).toEqual([expect.stringMatching(/row 1202 holds “about 12”/)]);
  });

  test("the quick reading of a number agrees with Number", () => {
    const agrees = (text) => [undefined, Number(text) || 0].includes(plainNumber(text, 46));
    fc.assert(fc.property(fc.stringMatching(/^-?\d{1,9}(\.\d{1,7})?$/), agrees), { seed: 1, numRuns: 2000 });
    expect(["-12.5", "007", "1.", "-", "1.2.3"].map((text) => plainNumber(text, 46))).toEqual([
      -12.5,
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe("queries", () => {
  test("a long result is cut and says so, and large integers stay exact", async () => {
    const { job, ask } = await load("a\n1\n");
    const many = job({ sql: "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n" });
    expect([many.rows.length, many.truncated]).toEqual([10_000, true]);
    expect(ask("/* a */ -- b\nselect 9007199254740993, 0.1 + 0.2, x'00ff';")).toEqual([
      ["9007199254740993", 0.3, "00ff"],
    ]);
  });

  test("no two tables have one name", () => {
    const sheets = (...names) => names.map((sheet) => ({ sheet }));
    const files = [
      ["a.xlsx", sheets("x", "2")],
      ["A.csv", sheets("")],
      ["sqlite_schema.csv", sheets("")],
    ];
    expect(distinctStems(files.map(([name, tables]) => ({ name, tables })))).toEqual(["a", "A_3", "_sqlite_schema"]);
  });
});
