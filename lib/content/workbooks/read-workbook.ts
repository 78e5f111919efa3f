import { type CellObject, read, set_cptable, utils, type WorkBook, type WorkSheet } from "@e965/xlsx";
import { unzipSync } from "fflate";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { LeftOut } from "@/lib/base/text/left-out";
import { type CellValue, cellValue, currencyOf } from "./cell-value";
import { type Hidden, hiddenInOds } from "./hidden-in-ods";
import { hasPrintHeaders } from "./print-headers";

export interface Sheet {
  name: string;
  /** The rows that are shown and not empty, each with its number. All have the same length. */
  rows: { number: number; cells: CellValue[] }[];
  comments: { cell: string; author?: string; text: string }[];
  links: { cell: string; url: string }[];
  /** For each column's letter, the currencies that its numbers are shown in. */
  currencies: Map<string, Set<string>>;
  errorCount: number;
}

const MAX_CELLS = 20_000_000;
const DRAWINGS = /^(xl\/(media|charts|diagrams|embeddings)\/|Pictures\/|Object \d+\/)/;
/** How the old format begins a chart, and the objects of the types chart, text box and picture. */
const OLD_DRAWINGS = ["0908100000062000", "150012000500", "150012000600", "150012000800"];

const SHOWS_NOTHING = ";;;";
/** What SheetJS puts in place of an empty name. */
const NO_AUTHOR = "sheetjsghost";

const refuse = (cause: string, message: string): ParlorError =>
  new ParlorError("INVALID_FILE_FORMAT", message, { cause });

/** What SheetJS passes over: an OpenDocument file's hidden parts and styles, and whether there are drawings. */
function survey(bytes: Buffer): { hidden?: Map<string, Hidden>; styles?: string; hasDrawings: boolean } {
  if (bytes.toString("latin1", 0, 2) !== "PK")
    return { hasDrawings: OLD_DRAWINGS.some((start) => bytes.includes(start, 0, "hex")) };
  let hasDrawings = false;
  const parts = unzipSync(bytes, {
    filter({ name }) {
      hasDrawings ||= DRAWINGS.test(name);
      return /^(content|styles|META-INF\/manifest|xl\/drawings\/[^/]+)\.xml$/.test(name);
    },
  });
  const textOf = (path: string): string => new TextDecoder().decode(parts[path]);
  if (textOf("META-INF/manifest.xml").includes("encryption-data")) throw new Error("password");
  hasDrawings ||= Object.keys(parts).some(
    (path) => path !== "styles.xml" && /<a:t>|<draw:(text-box|custom-shape)/.test(textOf(path)),
  );
  return {
    hidden: parts["content.xml"] && hiddenInOds(textOf("content.xml")),
    styles: textOf("styles.xml"),
    hasDrawings,
  };
}

function hiddenIn(workbook: WorkBook, index: number, sheet: WorkSheet): Hidden {
  return {
    isSheet: Boolean(workbook.Workbook?.Sheets?.[index]?.Hidden),
    isRow: (row) => sheet["!rows"]?.[row]?.hidden ?? false,
    isColumn: (column) => sheet["!cols"]?.[column]?.hidden ?? false,
  };
}

function readSheet(
  name: string,
  data: (CellObject | undefined)[][],
  hidden: Hidden,
  startsIn1904: boolean,
  leftOut: LeftOut,
): Sheet {
  const sheet: Sheet = { name, rows: [], comments: [], links: [], currencies: new Map(), errorCount: 0 };
  const hiddenRows = new Set<number>();
  const hiddenColumns = new Set<number>();
  let width = 0;
  // Both arrays have holes, which forEach skips.
  data.forEach((row, rowIndex) => {
    const cells: CellValue[] = [];
    row.forEach((cell, column) => {
      const value = cell ? cellValue(cell, startsIn1904) : "";
      if (!cell || (value === "" && !cell.c)) return;
      if (hidden.isRow(rowIndex)) return void hiddenRows.add(rowIndex);
      if (hidden.isColumn(column)) return void hiddenColumns.add(column);
      if (cell.z === SHOWS_NOTHING) return leftOut.count("hiddenText");
      if (value !== "") cells[column] = value;
      if (cell.t === "e" && cell.v !== undefined) sheet.errorCount++;
      if (cell.f && value === `=${cell.f}`) leftOut.count("results");
      for (const { a: author, t: text } of cell.c ?? [])
        sheet.comments.push({
          cell: utils.encode_cell({ r: rowIndex, c: column }),
          author: author === NO_AUTHOR ? "" : author,
          text,
        });
      if (cell.l && /^https?:/i.test(cell.l.Target) && cell.l.Target !== value)
        sheet.links.push({ cell: utils.encode_cell({ r: rowIndex, c: column }), url: cell.l.Target });
      const currency = currencyOf(cell);
      const letter = currency && utils.encode_col(column);
      if (letter) sheet.currencies.set(letter, (sheet.currencies.get(letter) ?? new Set<string>()).add(currency));
    });
    if (cells.length > 0) sheet.rows.push({ number: rowIndex + 1, cells });
    width = Math.max(width, cells.length);
  });
  if (width * sheet.rows.length > MAX_CELLS)
    throw refuse("too-complex", "A sheet of this workbook has over 20 million cells. Split it.");
  const shown = Array.from({ length: width }, (_, column) => column).filter((column) => !hidden.isColumn(column));
  for (const row of sheet.rows) row.cells = shown.map((column) => row.cells[column] ?? "");
  leftOut.count("hiddenRows", hiddenRows.size);
  leftOut.count("hiddenColumns", hiddenColumns.size);
  return sheet;
}

async function open(bytes: Buffer): Promise<{ workbook: WorkBook } & ReturnType<typeof survey>> {
  // Excel 95 has no Unicode.
  if (bytes.toString("latin1", 0, 2) !== "PK") set_cptable(await import("@e965/xlsx/dist/cpexcel.full.mjs"));
  try {
    // Only with `cellStyles` does it read which rows and columns are hidden.
    const options = { dense: true, cellNF: true, cellStyles: true, cellHTML: false, sheetStubs: true, bookFiles: true };
    const opened = { ...survey(bytes), workbook: read(bytes, options) };
    // SheetJS reads on where it has lost its place in a binary file, and then takes anything for a name.
    if (opened.workbook.SheetNames.some((name) => name.includes("\0"))) throw new Error("misread");
    return opened;
  } catch (error) {
    throw /password|encrypt/i.test(String(error))
      ? refuse("locked", "This Office file is locked with a password. Save a copy without one.")
      : refuse("damaged", "This spreadsheet is damaged or cut off. Save or download it again.");
  }
}

/** The sheets of an Excel or OpenDocument workbook that are shown and not empty. */
export async function readWorkbook(bytes: Buffer): Promise<{ sheets: Sheet[]; leftOut: LeftOut }> {
  const { workbook, hidden: hiddenByName, styles = "", hasDrawings } = await open(bytes);
  const leftOut = new LeftOut();
  if (hasDrawings) leftOut.count("drawings");
  if (hasPrintHeaders(workbook, styles)) leftOut.count("printHeaders");
  const startsIn1904 = workbook.Workbook?.WBProps?.date1904 ?? false;
  const sheets = workbook.SheetNames.flatMap((name, index) => {
    const sheet = workbook.Sheets[name];
    if (!sheet) leftOut.count("brokenParts");
    if (!sheet || sheet["!type"] === "chart") return [];
    const hidden = hiddenByName?.get(name) ?? hiddenIn(workbook, index, sheet);
    if (hidden.isSheet && sheet["!ref"]) leftOut.name("hiddenSheets", name);
    return hidden.isSheet ? [] : readSheet(name, sheet["!data"] ?? [], hidden, startsIn1904, leftOut);
  });
  return { sheets: sheets.filter(({ rows, comments }) => rows.length + comments.length > 0), leftOut };
}
