import { setImmediate as nextTurn } from "node:timers/promises";
import { type CsvError, type Options, parse } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import { mapYielding } from "@/lib/base/process/yielding";
import { requireSize, type Table, unreadable } from "./table";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LENGTH = 200_000;
const SAMPLE_ROWS = 200;
const MAX_TITLE_ROWS = 10;
const PIECE_BYTES = 65_536;

const USUAL_NAME =
  /^(id|name|title|(text|content|message|review|comment|description|note|ticket|question|answer)s?|body|feedback|avis|texte|文本|内容|评论|评价|描述|备注|问题|编号|名称|姓名)$/i;

const options: Options = {
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: "\n",
  skip_empty_lines: true,
};

interface Line {
  /** Trailing empty cells are dropped from `cells`, but are counted in `width`. */
  cells: string[];
  width: number;
  line: number;
}

const filled = (row: string[]): string[] => row.filter(Boolean);
const tidy = (row: string[]): string[] => row.map((cell) => cell.trim());
const usedWidth = (row: string[]): number => row.findLastIndex(Boolean) + 1;

const isNumeric = (cell: string): boolean => /^[\d\s.,:/+%-]+$|^\d{4}-\d\d-\d\dT/.test(cell.slice(0, 200));
const isUsualName = (cell: string): boolean => USUAL_NAME.test(cell);

/** Names of columns are short, and are neither sentences nor numbers other than years. */
function looksLikeHeader(row: string[]): boolean {
  const names = filled(row);
  const years = names.filter((cell) => /^(19|20)\d\d$/.test(cell));
  const isYearColumn = (cell: string): boolean => years.length > 1 && years.includes(cell);
  const isNumber = (cell: string): boolean => isNumeric(cell) && !isYearColumn(cell);
  const isData = (cell: string): boolean => cell.length > 80 || isNumber(cell) || /[!。！，\n]|\s.*\.$|@/.test(cell);
  const dataCells = names.filter(isData).length;
  const hasFewDataCells = names.length > 2 && dataCells * 4 <= names.length;
  return names.length > 0 && (dataCells === 0 || hasFewDataCells);
}

/** Whether some text cell of the row sits above a numeric column. That makes the row a header by itself. */
function headsNumbers(row: string[], body: string[][]): boolean {
  return (
    body.length > 0 &&
    row.some((cell, index) => cell && !isNumeric(cell) && body.every((below) => isNumeric(below[index] ?? "")))
  );
}

/** How many rows at the top are a title, and how many cells a row has. */
function layoutOf(rows: string[][]): { titles: number; width: number } {
  const counts = [...Map.groupBy(rows, (row) => row.length)];
  const [width = 1] =
    counts.sort((first, second) => second[1].length - first[1].length || second[0] - first[0])[0] ?? [];
  const top = rows.slice(0, MAX_TITLE_ROWS + 1);
  const used = Math.min(width, Math.max(...rows.map(usedWidth)));
  // With a single column, a title is recognized only when the row below it has a usual column name.
  if (used === 1) {
    const hasTitle = !isUsualName(top[0]?.[0] ?? "") && isUsualName(top[1]?.[0] ?? "");
    return { titles: hasTitle ? 1 : 0, width };
  }
  // A title fills only a cell or two at the left. A header fills most cells, or reaches the last column with its first
  // cell empty, above an index column.
  const isMostlyFilled = (row: string[]): boolean => filled(row).length * 2 > used;
  const isIndexHeader = (row: string[]): boolean => !row[0] && usedWidth(row) >= used;
  const firstWide = top.findIndex((row) => isMostlyFilled(row) || isIndexHeader(row));
  const start = Math.max(0, firstWide);
  const [row = [], next = [], ...below] = rows.slice(start);
  const isNextHeader =
    looksLikeHeader(next) && (!looksLikeHeader(row) || next.some(isUsualName) || headsNumbers(next, below));
  const isOneMoreTitle = usedWidth(row) < used && usedWidth(next) >= used && isNextHeader;
  return { titles: start + Number(isOneMoreTitle), width };
}

/** The delimiter under which the most rows are as wide as the header. Undefined if each line is a single cell. */
function delimiterOf(text: string): string | undefined {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const scored = DELIMITERS.flatMap((delimiter) => {
    const parsed = parseAtOnce(sample, { ...options, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true });
    const raw = parsed.filter((row) => usedWidth(tidy(row)) > 0);
    const rows = raw.map(tidy);
    const { titles, width } = layoutOf(rows);
    const [header = [], ...body] = rows.slice(titles);
    const share = [header, ...body].filter((row) => row.length === width).length / (body.length + 1);
    // If the first line is a single column's name, commas in the lines below are punctuation, not delimiters.
    const isProse = raw[titles]?.[1]?.startsWith(" ") || isUsualName(rows[0]?.[0] ?? "");
    const startsWithOneCell = titles > 0 && raw[0]?.length === 1;
    const isOneColumn = startsWithOneCell && isProse && !header.some(isUsualName) && !headsNumbers(header, body);
    if (isOneColumn || header.length <= 1) return [];
    const isNamed = looksLikeHeader(header) || headsNumbers(header, body);
    const isTable = isNamed ? titles === 0 || share > 0.6 : titles === 0 && share === 1;
    return isTable ? { delimiter, score: share + Number(isNamed) + Math.min(width, 50) / 1000 } : [];
  });
  return scored.sort((first, second) => second.score - first.score)[0]?.delimiter;
}

async function readRows(text: string, delimiter: string): Promise<Line[]> {
  const rows: Line[] = [];
  await nextTurn();
  const bytes = Buffer.from(text);
  await nextTurn();
  const runaways = new Set<number>();
  const parser = parse({
    ...options,
    delimiter,
    ltrim: delimiter !== "\t",
    raw: true,
    on_record(given: unknown, { lines }) {
      const { record, raw } = given as { record: string[]; raw: string };
      const cells = tidy(record);
      // Detect a stray quotation mark, which swallows every line up to the next quotation mark into one cell.
      const swallowsTab = (cell: string): boolean => delimiter === "\t" && cell.includes("\t");
      const isWellQuoted = (cell: string): boolean => raw.includes(cell.replaceAll('"', '""'));
      const isRunaway = (cell: string): boolean => cell.includes("\n") && (swallowsTab(cell) || !isWellQuoted(cell));
      if (record.some(isRunaway)) runaways.add(lines);
      if (cells.some(Boolean)) rows.push({ cells: cells.slice(0, usedWidth(cells)), width: cells.length, line: lines });
      return null;
    },
  });
  const ended = new Promise<CsvError | void>((resolve) => parser.on("error", resolve).on("end", resolve).resume());
  for (let start = 0; start < bytes.length && !parser.destroyed; start += PIECE_BYTES) {
    parser.write(bytes.subarray(start, start + PIECE_BYTES));
    requireSize(rows.length - MAX_TITLE_ROWS - 1, rows.at(-1)?.cells.length ?? 0);
    await nextTurn();
  }
  parser.end();
  if (await ended) throw unreadable(`A quotation mark after line ${rows.at(-1)?.line ?? 0} is never closed.`);
  const runaway = rows.findIndex(({ line }) => runaways.has(line));
  if (runaway >= 0)
    throw unreadable(
      `A quotation mark after line ${rows[runaway - 1]?.line ?? 0} is not closed in its cell, and takes in the rows below. Remove it, or save the file from a spreadsheet.`,
    );
  return rows;
}

function namesOf(header: string[], width: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, index) => {
    const given = header[index] || `Column ${index + 1}`;
    const name = taken.has(given.toLowerCase()) ? `${given} (${index + 1})` : given;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** `headerRow` counts the rows that are not empty, from 1. Zero says that there is no header. */
export async function readCsv(given: string, headerRow?: number): Promise<Table> {
  const [hint = "", stated] = /^"?sep=([,;\t|])"?[,;\t|]*\n/i.exec(given) ?? [];
  // Keep the newline of the "sep=" line, so that line numbers in errors match those in an editor.
  const text = hint ? given.slice(hint.length - 1) : given;
  const delimiter = stated ?? delimiterOf(text);
  const all = await readRows(text, delimiter ?? "\0");
  const widest = all.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  requireSize(0, widest);
  const sample = all
    .slice(0, SAMPLE_ROWS)
    .map(({ cells }) => Array.from({ length: widest }, (_, at) => cells[at] ?? ""));
  const titles = headerRow === undefined ? layoutOf(sample).titles : Math.max(0, headerRow - 1);
  const first = all[titles]?.cells ?? [];
  const isPhrase = widest === 1 && (first[0] ?? "").split(/\s+/).length > 3;
  const detectHeader = (): boolean =>
    (looksLikeHeader(first) && !isPhrase) || headsNumbers(first, sample.slice(titles + 1));
  const hasHeader = headerRow === undefined ? detectHeader() : headerRow > 0;
  const body = all.slice(titles + Number(hasHeader));
  const long = hasHeader ? body.filter(({ cells }) => cells.length > (all[titles]?.width ?? 0)) : [];
  if (long[0])
    throw unreadable(
      `Line ${long[0].line} has ${long[0].cells.length} cells, and the header has ${first.length}. Put quotation marks around a cell that holds the separator, or give every column a name.`,
    );
  return {
    columns: namesOf(hasHeader ? first : [], widest),
    rows: await mapYielding(body, ({ cells }) => Array.from({ length: widest }, (_, at) => cells[at] ?? "")),
    skipped: all.slice(0, titles).map(({ cells }) => filled(cells).join(" ").slice(0, 200)),
  };
}
