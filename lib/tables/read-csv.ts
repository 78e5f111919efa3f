import { setImmediate as breathe } from "node:timers/promises";
import { type CsvError, type Options, parse } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import { requireSize, type Table, unreadable } from "./table";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LENGTH = 200_000;
const SAMPLE_ROWS = 200;
const MAX_TITLE_ROWS = 10;
const PIECE_BYTES = 65_536;

const options: Options = {
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: "\n",
  skip_empty_lines: true,
};

const filled = (row: string[]): string[] => row.filter(Boolean);
const tidy = (row: string[]): string[] => row.map((cell) => cell.trim());
const usedWidth = (row: string[]): number => row.findLastIndex(Boolean) + 1;

/** Names of columns are short, differ from each other, and are neither sentences nor numbers. */
function looksLikeHeader(row: string[]): boolean {
  const names = filled(row);
  const isData = (cell: string): boolean =>
    /^[\d\s.,:/+%-]+$|[!。！，\n]|\s.*\.$|@/.test(cell.slice(0, 200)) || cell.length > 80;
  const odd = names.filter(isData).length;
  return names.length > 0 && (odd === 0 || (names.length > 2 && odd * 4 <= names.length));
}

/** How many rows at the top are a title, and how many cells a row has. */
function layoutOf(rows: string[][]): { titles: number; width: number } {
  const counts = [...Map.groupBy(rows, (row) => row.length)];
  const [width = 1] =
    counts.sort((first, second) => second[1].length - first[1].length || second[0] - first[0])[0] ?? [];
  const top = rows.slice(0, MAX_TITLE_ROWS + 1);
  const used = Math.min(width, Math.max(...rows.map(usedWidth)));
  if (used === 1) {
    const isWord = ([cell = ""]: string[]): boolean => cell.length <= 30 && !/\s/.test(cell) && looksLikeHeader([cell]);
    const [first = [], second = [], third = []] = top;
    return { titles: !isWord(first) && isWord(second) && !isWord(third) && rows.length > 2 ? 1 : 0, width };
  }
  // A title fills a cell or two at the left. A header may lack a name at the left, over an index.
  const start = top.findIndex((row) => filled(row).length * 2 > used || (!row[0] && usedWidth(row) >= used));
  const [row = [], next = []] = top.slice(Math.max(0, start));
  const isSubtitle = usedWidth(row) < used && !looksLikeHeader(row) && usedWidth(next) >= used && looksLikeHeader(next);
  return { titles: Math.max(0, start) + Number(isSubtitle), width };
}

/** The one that gives the most rows the width of a header. With none, each line is one cell. */
function delimiterOf(text: string): string | undefined {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const scored = DELIMITERS.flatMap((delimiter) => {
    const parsed = parseAtOnce(sample, { ...options, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true });
    const raw = parsed.filter((row) => usedWidth(tidy(row)) > 0);
    const rows = raw.map(tidy);
    const { titles, width } = layoutOf(rows);
    const [header = [], ...body] = rows.slice(titles);
    const share = [header, ...body].filter((row) => row.length === width).length / (body.length + 1);
    // Below a lone name, a comma with a space after it is a sentence's.
    if (titles > 0 && raw[titles]?.[1]?.startsWith(" ")) return [];
    const isNamed = header.length > 1 && looksLikeHeader(header);
    const isTable = isNamed ? titles === 0 || share > 0.6 : header.length > 1 && titles === 0 && share === 1;
    return isTable ? { delimiter, score: share + Number(isNamed) + Math.min(width, 50) / 1000 } : [];
  });
  return scored.sort((first, second) => second.score - first.score)[0]?.delimiter;
}

async function readRows(text: string, delimiter: string): Promise<{ cells: string[]; line: number }[]> {
  const rows: { cells: string[]; line: number }[] = [];
  const bytes = Buffer.from(text);
  const parser = parse({
    ...options,
    delimiter,
    on_record(record: string[], { lines }) {
      const cells = tidy(record);
      if (cells.some(Boolean)) rows.push({ cells: cells.slice(0, usedWidth(cells)), line: lines });
      return null;
    },
  });
  const ended = new Promise<CsvError | void>((resolve) => parser.on("error", resolve).on("end", resolve).resume());
  for (let start = 0; start < bytes.length && !parser.destroyed; start += PIECE_BYTES) {
    parser.write(bytes.subarray(start, start + PIECE_BYTES));
    requireSize(rows.length - MAX_TITLE_ROWS - 1, rows.at(-1)?.cells.length ?? 0);
    await breathe();
  }
  parser.end();
  if (await ended) throw unreadable(`A quotation mark after line ${rows.at(-1)?.line ?? 0} is never closed.`);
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
  // The line stays, empty, so that messages count lines as an editor does.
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
  const hasHeader = headerRow === undefined ? looksLikeHeader(first) && !isPhrase : headerRow > 0;
  const body = all.slice(titles + Number(hasHeader));
  const long = hasHeader ? body.filter(({ cells }) => cells.length > first.length) : [];
  // A column with no name has many cells. A few stray ones come from a separator inside a text.
  if (long[0] && long.length * 2 <= body.length)
    throw unreadable(
      `Line ${long[0].line} has ${long[0].cells.length} cells, and the header has ${first.length}. Put quotation marks around a cell that holds the separator, or give every column a name.`,
    );
  return {
    columns: namesOf(hasHeader ? first : [], widest),
    rows: body.map(({ cells }) => Array.from({ length: widest }, (_, at) => cells[at] ?? "")),
    skipped: all.slice(0, titles).map(({ cells }) => filled(cells).join(" ").slice(0, 200)),
  };
}
